"""Applies a document's own definition of a unit to every use of that unit in it."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from kibilint.evidence.judge import Ruling
from kibilint.evidence.link import Link, Restated, Strength
from kibilint.evidence.providers import File, Round, provider
from kibilint.model.quantity import Role
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import Prose
from kibilint.units.catalog import Unit
from kibilint.units.labels import Flaw, Guard, Label, likely_unit
from kibilint.units.language import WORD
from kibilint.units.prefixes import Prefix
from kibilint.units.verdicts import Verdict, base_fit

_Key = tuple[Prefix, Unit]
_Use = tuple[Scan, Occurrence]


def _key(label: Label) -> _Key:
    """`MB`, `megabytes` and `mb` are one unit."""
    return label.prefix, likely_unit(label)


@provider(Reading, in_round=Round.PASS_ON)
def definitions(reading: Reading, file: File) -> Iterator[Link]:
    """`In this manual, 1 MB is 1,048,576 bytes.`"""
    if not any(map(_is_definition, file.rulings.values())):
        return
    uses = _uses_by_unit(file)
    written = None
    for key, found in uses.items():
        defined = [(scan, unit) for scan, unit in found if _is_definition(file.rulings.get(unit))]
        # How a program parses a suffix says nothing of how the document uses it.
        defined = [(scan, unit) for scan, unit in defined if unit.is_quoted or not unit.is_mention]
        # A document that defines a unit both ways is discussing it.
        if len({file.rulings[unit].proof.verdict for _, unit in defined}) == 1:
            written = written or _count_written(defined[0][0], file.reading.source)
            yield from _links(file, defined[0], found, in_values=written[key] > len(found))


def _is_definition(ruling: Ruling | None) -> bool:
    return ruling is not None and ruling.link.is_definition and not ruling.link.is_hearsay


def _uses_by_unit(file: File) -> dict[_Key, list[_Use]]:
    uses: dict[_Key, list[_Use]] = defaultdict(list)
    for text in file.reading.texts:
        for unit in text.scan.wanted if isinstance(text, Prose) else ():
            if unit.label and unit.label.flaw is not Flaw.BARE and not unit.is_value:
                uses[_key(unit.label)].append((text.scan, unit))
    return uses


def _count_written(scan: Scan, source: str) -> Counter[_Key]:
    """How often each unit is written in the source, code and front matter included."""
    counts: Counter[_Key] = Counter()
    for word in WORD.finditer(source):
        label = scan.unit_filter.lexicon.read(word[0])
        if label and label.flaw is not Flaw.BARE:
            is_counted = source[max(word.start() - 2, 0) : word.start()].strip()[-1:].isdigit()
            if is_counted or (
                label.guard is Guard.NONE and not label.flaw and not label.has_bare_b
            ):
                counts[_key(label)] += 1
    return counts


def _links(file: File, definition: _Use, uses: list[_Use], *, in_values: bool) -> Iterator[Link]:
    scan, defined = definition
    proof = file.rulings[defined].proof
    assert defined.label and proof.verdict in (Verdict.BINARY, Verdict.DECIMAL)
    value = Restated(base_fit(defined.label, proof.verdict, proof.unit), is_of_number=False)
    steps = scan.step(defined.figure_start, defined.end, "defined here") + proof.steps
    for use_scan, use in uses:
        if not (use.is_mention or use.is_tentative):
            # The definition also explains the values and headings, which no safe fix changes.
            is_plain_text = not in_values and use_scan.passage.role is not Role.HEADING
            # "2 MB (2,000,000 bytes)" overrides the definition, so this link is the weaker.
            yield Link(
                use, value, Strength.NEARBY, steps, group=defined, allows_safe_fix=is_plain_text
            )
