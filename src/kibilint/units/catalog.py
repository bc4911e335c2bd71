"""The units that kibilint knows. How they are spelled is in the language files."""

import math
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Unit:
    """A unit of measurement.

    Units of one `dimension` convert by their `size`. A rule's own unit lists its `spellings`:
    the words, in exact case, that mean it after a number.
    """

    symbol: str
    dimension: str
    size: Fraction | int = 1
    spellings: tuple[str, ...] = ()

    def __hash__(self) -> int:
        return hash(self.symbol)


BIT = Unit("bit", "information")
BYTE = Unit("B", "information", 8)

UNITS = {
    unit.symbol: unit
    for unit in (
        BIT,
        BYTE,
        Unit("Sh", "information"),
        Unit("Hart", "information", Fraction(math.log2(10))),
        Unit("nat", "information", Fraction(math.log2(math.e))),
        Unit("Bd", "modulation"),
        Unit("E", "traffic"),
        Unit("Hz", "frequency"),
        Unit("V", "voltage"),
        Unit("A", "current"),
        Unit("Ah", "charge"),
        Unit("Ω", "resistance"),
        Unit("F", "capacitance"),
        Unit("W", "power"),
        Unit("VA", "power"),
        Unit("J", "energy"),
        Unit("Wh", "energy", 3600),
        Unit("N", "force"),
        Unit("Pa", "pressure"),
        Unit("g", "mass"),
        Unit("m", "length"),
        Unit("s", "time"),
        Unit("min", "time", 60),
        Unit("h", "time", 3600),
        Unit("d", "time", 86400),
    )
}

# The dimensions of IEC 80000-13, whose equations are checked.
INFORMATION_SCIENCE = frozenset({"information", "modulation", "traffic"})
