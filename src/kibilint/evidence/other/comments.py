"""Links the sizes in a comment to the constant arithmetic that it is beside or above."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from kibilint.analysis.other.constants import Written, sizes_in
from kibilint.analysis.other.usage import is_used_as_bytes
from kibilint.analysis.values import describe
from kibilint.evidence.constants import gives_one_size, only_size, size_of
from kibilint.evidence.link import Link, Place, Size, Strength
from kibilint.evidence.prose.stated import single_units
from kibilint.evidence.providers import File, provider
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence, binary_size
from kibilint.readers.text_kinds import OtherComment
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin

# `[N]`, `[0; N]`, `make([]int64, N)`, `with_capacity(N)` and `Float64Array(N)`
_AS_LENGTH = re.compile(r"(?:\[|;|\][\w.]+,(?: 0,)?|(?:capacity|Array)\() ?(\w+) ?[\])]")


@provider(OtherComment)
def commented_constants(text: OtherComment, file: File) -> Iterator[Link]:
    """`const maxBody = 4 << 20 // 4 MB`"""
    units = text.sizes + single_units(text)
    if not units:
        return
    code = text.code
    own = sizes_in(*code.own, code.dialect) if code.own else []
    adjacent = [found for each in code.adjacent for found in sizes_in(*each, code.dialect)]
    only = only_size(own)
    for found in own + adjacent:
        size = _size(found, text, file)
        if found is only and _is_too_few_bytes(found, units[0], file):
            size = replace(size, origin=Origin(BYTE))
        steps = (Step(found.span, describe(found.value)),)
        for unit in units:
            if found is only:
                place = Place.BESIDE if code.is_beside else Place.ABOVE
                can_refute = found.is_plain and gives_one_size(text, file)
                yield Link(unit, size, Strength.STATED, steps, place, can_refute)
            else:
                yield Link(unit, size, Strength.NEARBY, steps, Place.ADJACENT)


def _is_too_few_bytes(found: Written, unit: Occurrence, file: File) -> bool:
    """`maxAvatar = 5 * 1024 // 5 MB` may count KiB, unless the file uses it as bytes."""
    is_short = found.origin is None and 1000 * found.value.number <= binary_size(unit)
    name = found.names[0] if found.is_assigned and found.names else ""
    return is_short and bool(name) and is_used_as_bytes(name, file.reading.source)


def _size(found: Written, text: OtherComment, file: File) -> Size:
    has_arrays = found.is_plain and (
        text.code.dialect.is_low_level
        or not (found.is_assigned or found.is_compared)
        or not _lengths_in(file.reading.source).isdisjoint(found.names)
    )
    return size_of(
        found, is_compared=found.is_compared, is_fallback=found.is_fallback, has_arrays=has_arrays
    )


@lru_cache(maxsize=1)
def _lengths_in(source: str) -> frozenset[str]:
    """With `new long[SIZE]` in the file, `SIZE = 1 << 20 // 8 MB` is right."""
    return frozenset(_AS_LENGTH.findall(source))
