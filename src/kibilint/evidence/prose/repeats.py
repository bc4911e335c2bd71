"""Passes the base of a proven size on to the places that repeat it."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from kibilint.evidence.judge import wording
from kibilint.evidence.link import Link, Restated, Size, Strength
from kibilint.evidence.providers import File, Round, provider
from kibilint.evidence.surroundings import statements_near
from kibilint.readers.prose.passage import Occurrence, binary_size, kind_of
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import Comment, Docstring, Prose, Text
from kibilint.units.verdicts import Closeness, Fit, Verdict

# A Markdown heading, or the line under a title. One in a code block only shortens the reach.
_HEADING = re.compile(r"\n {0,3}#{1,6}\s|\S\n([-=~^\"'*+#])\1\1+ *\n|<h[1-6]")
# In a document, the same size further away than this may be another thing's.
_REACH = 2000
# A shorter sentence, such as "The limit is 8 MB", may be said of anything.
_MIN_WORDS = 8
# A size is compared with this many of the proven ones in its function.
_MAX_SOURCES = 10


class _Size(NamedTuple):
    text: Text
    unit: Occurrence
    offset: int  # in the file


_offset = attrgetter("offset")


@provider(Reading, in_round=Round.PASS_ON)
def repeated_sizes(reading: Reading, file: File) -> Iterator[Link]:
    """`Default: 2621440 (2.5 MB)`, and `more than 2.5 MB` in the next paragraph."""
    for sizes in _equal_sizes(file, lambda text: text.whole):
        proven = [size for size in sizes if is_proven_binary(file, size.unit)]
        proven.sort(key=_offset)
        for size in sizes if proven else ():
            source = _nearest(proven, size.offset)
            is_in_code = not isinstance(size.text, Prose)
            if is_in_code or _share_a_section(file, source.offset, size.offset):
                if size.text is source.text or not _is_another_thing(file, source.unit, size.unit):
                    yield from _repeated(file, source.unit, size.unit)


@provider(Reading, in_round=Round.PASS_ON)
def twins(reading: Reading, file: File) -> Iterator[Link]:
    """`# Enforce the 20 KB cap` and `# 20 KB` in one function, or in the module's docstring."""
    if reading.program is None or not file.rulings:
        return
    from kibilint.evidence.python.echoes import function_around, is_module_docstring

    for sizes in _equal_sizes(file, lambda text: function_around(file, text) or text.whole):
        proven = [size for size in sizes if is_proven_binary(file, size.unit)]
        proven.sort(key=_offset)
        for size in sizes if proven else ():
            others = (each.unit for each in proven[:_MAX_SOURCES] if each is not size)
            same = (each for each in others if not _is_another_thing(file, each, size.unit))
            if source := next(same, None):
                yield from _as_twins(file, source, size.unit)
    for sizes in _equal_sizes(file, lambda text: None):
        ruled = [size.unit for size in sizes if size.unit in file.rulings]
        if not all(is_proven_binary(file, unit) for unit in ruled):
            continue
        for size in (each for each in sizes if is_module_docstring(file, each.text)):
            if size.text.scan.says("measured", size.unit):
                continue
            said = _sentence_words(file, size.unit)
            if named := next((each for each in ruled if _names_of(file, each) & said), None):
                yield from _as_twins(file, named, size.unit)


def _as_twins(file: File, proven: Occurrence, unit: Occurrence) -> Iterator[Link]:
    """Pass a proof on to `unit`. The proven size gets a link too, which puts both in one group."""
    yield from _repeated(file, proven, unit)
    yield from _repeated(file, proven, proven)


def _is_another_thing(file: File, proven: Occurrence, unit: Occurrence) -> bool:
    """True for "the 20 GB stick" after "it reserves 20 GB of swap", and false for "the 20 GB cap".

    The size must have a noun of its own, and neither sentence may speak of the other's thing.
    """
    nouns = wording.nouns_after(file.scans[unit], unit)
    names = _names_of(file, proven)
    if not nouns or not names:
        return False
    is_named_there = not nouns.isdisjoint(names | _sentence_words(file, proven))
    return not is_named_there and names.isdisjoint(_sentence_words(file, unit))


def _sentence_words(file: File, unit: Occurrence) -> set[str]:
    scan = file.scans[unit]
    return set(map(wording.singular, wording.words_in(scan, *scan.sentence(unit))))


@provider(Reading, in_round=Round.PASS_ON)
def same_things(reading: Reading, file: File) -> Iterator[Link]:
    """`SLAB = 47104  # 46 KB`, and `# fits the 46 KB slab` anywhere in the file."""
    for sizes in _equal_sizes(file, lambda text: None):
        ruled = [size.unit for size in sizes if size.unit in file.rulings]
        # A size that is decimal in one place may be either in another.
        if not all(is_proven_binary(file, unit) for unit in ruled):
            continue
        sources = {word: unit for unit in reversed(ruled) for word in _names_of(file, unit)}
        proven = sorted((size for size in sizes if size.unit in file.rulings), key=_offset)
        for size in sizes if proven else ():
            shared = sorted(wording.thing_words(size.text.scan, size.unit) & sources.keys())
            source = sources[shared[0]] if shared else _on_same_statement(file, proven, size)
            if source and size.unit not in file.rulings:
                yield from (
                    replace(each, group=None) for each in _repeated(file, source, size.unit)
                )


def _on_same_statement(file: File, proven: list[_Size], size: _Size) -> Occurrence | None:
    """The same size in the comment beside a statement, for the comment above it."""
    nearest = _nearest(proven, size.offset)
    own, other = (statements_near(file, each.text)[:1] for each in (size, nearest))
    return nearest.unit if own and own == other else None


def _names_of(file: File, proven: Occurrence) -> set[str]:
    """What a proven size is called, in its text and in the code that proves it."""
    value = file.rulings[proven].link.value
    in_code = value.words if isinstance(value, Size) else ()
    return wording.thing_words(file.scans[proven], proven) | set(map(wording.singular, in_code))


@provider(Reading, in_round=Round.PASS_ON)
def repeated_units(reading: Reading, file: File) -> Iterator[Link]:
    """`Returns the size in MB`, and `rounded to the nearest MB` in the same docstring."""
    found: dict[Hashable, list[Occurrence]] = defaultdict(list)
    for text in reading.texts if file.rulings else ():
        # Each parameter may have a base of its own.
        if isinstance(text, Docstring) and not text.paragraph.parameter:
            for unit in text.units:
                if not (unit.is_counted or unit.is_tentative):
                    found[text.whole, kind_of(unit)].append(unit)
    for units in found.values():
        rulings = [file.rulings[unit] for unit in units if unit in file.rulings]
        if {ruling.proof.verdict for ruling in rulings} == {Verdict.BINARY}:
            for unit in units:
                if unit not in file.rulings:
                    link = rulings[0].link
                    yield replace(link, unit=unit, strength=Strength.STATED, can_refute=False)


def _nearest(ordered: list[_Size], offset: int) -> _Size:
    index = bisect_left(ordered, offset, key=_offset)
    neighbours = ordered[max(index - 1, 0) : index + 1]
    return min(neighbours, key=lambda size: abs(size.offset - offset))


def _equal_sizes(file: File, place: Callable[[Text], Hashable]) -> Iterator[list[_Size]]:
    """The sizes that are written more than once, in texts that have the same `place`."""
    found: dict[Hashable, list[_Size]] = defaultdict(list)
    for text in file.reading.texts if file.rulings else ():
        for unit in text.sizes:
            span = text.scan.passage.locate(unit.start, unit.end)
            if span and unit.label and unit.figure and not unit.is_tentative:
                label = unit.label
                kind = label.prefix, label.period, label.has_bare_b or label.unit
                found[place(text), unit.figure.value, kind].append(_Size(text, unit, span.start))
    return (sizes for sizes in found.values() if len(sizes) > 1)


def is_proven_binary(file: File, unit: Occurrence) -> bool:
    ruling = file.rulings.get(unit)
    if ruling is None or ruling.link.is_hearsay or ruling.link.is_definition:
        return False
    return ruling.proof.verdict is Verdict.BINARY and ruling.proof.is_of_figure


def _share_a_section(file: File, first: int, second: int) -> bool:
    start, end = sorted((first, second))
    return end - start <= _REACH and not _HEADING.search(file.reading.source, start, end)


def _repeated(file: File, source: Occurrence, unit: Occurrence) -> Iterator[Link]:
    proof = file.rulings[source].proof
    value = Restated(
        Fit(Verdict.BINARY, Closeness.EXACT, proof.amount, proof.unit),
        shows_amount=proof.shows_amount,
    )
    if unit in file.rulings:
        is_own = True
    elif _may_be_stale(file, unit):
        return
    else:
        is_own = not wording.is_anothers_limit(file.scans[unit], unit)
    group = source if is_own else None
    yield Link(
        unit,
        value,
        Strength.NEARBY,
        proof.steps,
        group=group,
        allows_safe_fix=proof.is_firm and is_own,
    )


def _may_be_stale(file: File, unit: Occurrence) -> bool:
    """As a copied "1 MB" may be above `10 * 1024 * 1024`, which its text does not account for."""
    assert unit.label
    said = {binary_size(each) for each in file.scans[unit].units if each.figure and each.label}
    beside = (link.value for link in file.links.get(unit, ()) if link.place)
    sizes = (value.number for value in beside if isinstance(value, Size) and value.is_whole)
    return any(size not in said and size % unit.label.prefix.binary.factor == 0 for size in sizes)


@provider(Reading, in_round=Round.PASS_ON)
def copied_sentences(reading: Reading, file: File) -> Iterator[Link]:
    """`The default value of chunk_size is 100 MB.`, once with its constant and once without."""
    copies: dict[Hashable, list[Occurrence]] = defaultdict(list)
    for text in reading.texts if file.rulings else ():
        for unit in text.sizes if isinstance(text, Comment | Docstring | Prose) else ():
            start, end = text.scan.sentence(unit)
            before = tuple(text.scan.text[start : unit.start].split())
            after = tuple(text.scan.text[unit.start : end].split())
            if len(before) + len(after) >= _MIN_WORDS:
                copies[before, after].append(unit)
    for units in copies.values():
        source = next((unit for unit in units if is_proven_binary(file, unit)), None)
        for unit in units if source and len(units) > 1 else ():
            assert source
            yield from _repeated(file, source, unit)
