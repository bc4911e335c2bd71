"""Takes a passage through each step of reading, and turns what is left into quantities."""

from collections.abc import Iterator

from kibilint.evidence.prose.equations import prove_equations
from kibilint.model.quantity import Quantity, Span
from kibilint.readers.prose.lookalikes import screen
from kibilint.readers.prose.mentions import mark_mentions
from kibilint.readers.prose.passage import Occurrence, Passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.prose.subjects import subject_of
from kibilint.units.filter import UnitFilter


def read_passage(passage: Passage, unit_filter: UnitFilter, language: FileLanguage) -> Scan:
    """Find a passage's units, and prove what its own words and numbers can."""
    scan = Scan(passage, unit_filter, language)
    screen(scan)
    if any(not occurrence.is_value for occurrence in scan.wanted):
        mark_mentions(scan)
        prove_equations(scan)
    return scan


def unproven(scan: Scan) -> list[Occurrence]:
    """The data units for which evidence from elsewhere in the file is worth seeking."""
    return [
        occurrence
        for occurrence in scan.wanted
        if occurrence.label
        and occurrence.label.is_data
        and not (occurrence.proof or occurrence.is_value or occurrence.is_mention)
    ]


def quantities(scan: Scan, source: str) -> Iterator[Quantity]:
    passage = scan.passage
    for occurrence in scan.wanted:
        label = occurrence.label
        if label is None or occurrence.is_value or occurrence.is_mention:
            continue
        if occurrence.is_tentative and occurrence.proof is None:
            continue
        # A label that markup or a line break runs through has no span of its own.
        span = _exact_span(scan, source, occurrence.start, occurrence.end)
        if span is None:
            continue
        figure_span = range_start = None
        if occurrence.is_counted:
            figure_span = passage.locate(occurrence.figure_start, occurrence.figure_end)
        low = occurrence.range_start
        if low and low.figure and (low_span := passage.locate(low.figure_start, low.figure_end)):
            range_start = low.figure, low_span
        yield Quantity(
            label,
            span,
            passage.role,
            scan.language,
            occurrence.figure,
            figure_span,
            range_start,
            has_field=occurrence.has_field,
            touches_figure=occurrence.is_counted and occurrence.figure_end == occurrence.start,
            proof=occurrence.proof,
            subject=subject_of(scan, occurrence) if label.is_data else None,
            sentence=scan.text[slice(*scan.sentence(occurrence))].strip(),
            in_python=passage.in_python,
            is_quoted=occurrence.is_quoted,
            is_fixable=passage.is_fixable,
            group=occurrence.group,
        )


def _exact_span(scan: Scan, source: str, start: int, end: int) -> Span | None:
    span = scan.passage.locate(start, end)
    return span if span and source[span.start : span.end] == scan.text[start:end] else None
