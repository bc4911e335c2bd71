"""Proves the last term of a comment's own sum, when the other two are proven."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import combinations

from kibilint.evidence.link import Link, Restated, Strength
from kibilint.evidence.prose.repeats import is_proven_binary
from kibilint.evidence.providers import File, Round, provider
from kibilint.readers.prose.passage import Occurrence, binary_size, kind_of
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import Comment, Docstring
from kibilint.units.verdicts import Closeness, Fit, Verdict

# Among more sizes than this, some are the sum of two others by chance.
_MAX_SIZES = 8


@provider(Reading, in_round=Round.LAST)
def sums(reading: Reading, file: File) -> Iterator[Link]:
    """`# 12 GB free and 5 GB written, so 7 GB left`, where the code has the 12 and the 5."""
    found: dict[Hashable, list[Occurrence]] = defaultdict(list)
    for text in reading.texts if file.rulings else ():
        for unit in text.sizes if isinstance(text, Comment | Docstring) else ():
            found[text.whole, kind_of(unit)].append(unit)
    for units in found.values():
        if len(units) <= _MAX_SIZES:
            yield from _completed(file, units)


def _completed(file: File, units: list[Occurrence]) -> Iterator[Link]:
    proven = [unit for unit in units if is_proven_binary(file, unit)]
    for unit in units:
        size = binary_size(unit)
        for pair in combinations(proven, 2) if unit not in file.rulings else ():
            first, second = (file.rulings[each].proof for each in pair)
            if size in (first.amount + second.amount, abs(first.amount - second.amount)):
                value = Restated(Fit(Verdict.BINARY, Closeness.EXACT, size, first.unit))
                steps = tuple(dict.fromkeys(first.steps + second.steps))
                yield Link(unit, value, Strength.NEARBY, steps)
