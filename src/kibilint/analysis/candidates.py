"""What the names and the number of a constant say of it as a size, in any language."""

from kibilint.analysis import naming
from kibilint.analysis.values import Constant
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin

# A smaller number is a size only if its name gives it a unit, as in `cache_mb = 20`.
SMALLEST_SIZE = 100


class Candidate:
    """A constant in some code, which may be a size. Each subclass adds where it is."""

    value: Constant
    names: tuple[str, ...]  # what it is passed as, compared with or assigned to, innermost first
    is_whole: bool  # false for a part of a larger expression

    @property
    def origin(self) -> Origin | None:
        """What the code says that it counts."""
        if self.value.is_length or self.names[:1] == ("bytes",):
            return Origin(BYTE)
        return (
            next(filter(None, map(naming.origin_of, self.names)), None) if self.is_whole else None
        )

    @property
    def is_no_size(self) -> bool:
        """Whether it is named as a number of items or as an address."""
        name = self.names[0] if self.names else ""
        # `BASE_OFFSET = 24 * 1024 * 1024` is spelled as a size, and `0x1800000` is not.
        is_spelled_as_size = len(self.value.factors) > 1 and bool(self.value.conversions)
        is_place = is_spelled_as_size and not naming.has_word(name, "bit_field")
        is_plain_address = self.is_address and not is_place
        return not self.value.is_length and (naming.counts_items(name) or is_plain_address)

    @property
    def is_address(self) -> bool:
        return bool(self.names) and not self.value.is_length and naming.is_address(self.names[0])

    @property
    def is_large_enough(self) -> bool:
        origin = self.origin
        has_prefix = origin is not None and origin.power > 0
        return self.value.number >= SMALLEST_SIZE or self.value.has_typo or has_prefix
