"""The SI and binary prefixes."""

from dataclasses import dataclass
from fractions import Fraction

# fmt: off
_SI_EXPONENTS = {
    "q": -30, "r": -27, "y": -24, "z": -21, "a": -18, "f": -15, "p": -12, "n": -9, "µ": -6,
    "m": -3, "c": -2, "d": -1, "da": 1, "h": 2, "k": 3, "M": 6, "G": 9, "T": 12, "P": 15,
    "E": 18, "Z": 21, "Y": 24, "R": 27, "Q": 30,
}
# fmt: on
_BINARY_SYMBOLS = ("Ki", "Mi", "Gi", "Ti", "Pi", "Ei", "Zi", "Yi", "Ri", "Qi")


@dataclass(frozen=True, eq=False)
class Prefix:
    """A prefix. `power` is 1 for k and Ki, 2 for M and Mi, and 0 for everything below kilo."""

    symbol: str
    factor: Fraction
    power: int
    is_binary: bool = False

    @property
    def binary(self) -> "Prefix":
        """The binary prefix of the same power."""
        return BINARY[self.power]

    @property
    def decimal(self) -> "Prefix":
        """The SI prefix of the same power."""
        return DECIMAL[self.power]

    @property
    def larger(self) -> "Prefix | None":
        """The SI prefix of the next power."""
        return DECIMAL[self.power + 1] if self.power + 1 < len(DECIMAL) else None


NO_PREFIX = Prefix("", Fraction(1), 0)
_SI = [
    Prefix(symbol, Fraction(10) ** exponent, max(exponent, 0) // 3)
    for symbol, exponent in _SI_EXPONENTS.items()
]
# Both are indexed by power.
DECIMAL = (NO_PREFIX, *(prefix for prefix in _SI if prefix.power))
BINARY = (
    NO_PREFIX,
    *(
        Prefix(symbol, Fraction(1024**power), power, is_binary=True)
        for power, symbol in enumerate(_BINARY_SYMBOLS, 1)
    ),
)
PREFIXES = {prefix.symbol: prefix for prefix in (*_SI, *BINARY)}
