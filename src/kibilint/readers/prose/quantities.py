"""Takes a passage through each step of reading, and turns what is left into quantities."""

from collections.abc import Iterator

from kibilint.quantity import Quantity, Span
from kibilint.readers.prose.equations import prove_equations
from kibilint.readers.prose.lookalikes import screen
from kibilint.readers.prose.mentions import mark_mentions
from kibilint.readers.prose.passage import Passage, Sighting
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.prose.subjects import subject_of
from kibilint.sieve import Sieve


def read_passage(passage: Passage, sieve: Sieve, language: FileLanguage) -> Scan:
    """Find a passage's units, and prove what its own words and numbers can."""
    scan = Scan(passage, sieve, language)
    screen(scan)
    if any(not sighting.is_value for sighting in scan.wanted):
        mark_mentions(scan)
        prove_equations(scan)
    return scan


def unproven(scan: Scan) -> list[Sighting]:
    """The data units for which evidence from elsewhere in the file is worth seeking."""
    return [
        sighting
        for sighting in scan.wanted
        if sighting.label
        and sighting.label.is_data
        and not (sighting.proof or sighting.is_value or sighting.is_mention)
    ]


def quantities(scan: Scan, source: str) -> Iterator[Quantity]:
    passage = scan.passage
    for sighting in scan.wanted:
        label = sighting.label
        if label is None or sighting.is_value or sighting.is_mention:
            continue
        if sighting.is_tentative and sighting.proof is None:
            continue
        # A label that markup or a line break runs through has no span of its own.
        span = _exact_span(scan, source, sighting.start, sighting.end)
        if span is None:
            continue
        figure_span = range_start = None
        if sighting.is_counted:
            figure_span = passage.locate(sighting.figure_start, sighting.figure_end)
        low = sighting.range_start
        if low and low.figure and (low_span := passage.locate(low.figure_start, low.figure_end)):
            range_start = low.figure, low_span
        yield Quantity(
            label,
            span,
            passage.role,
            scan.language,
            sighting.figure,
            figure_span,
            range_start,
            has_field=sighting.has_field,
            touches_figure=sighting.is_counted and sighting.figure_end == sighting.start,
            proof=sighting.proof,
            subject=subject_of(scan, sighting) if label.is_data else None,
            sentence=scan.text[slice(*scan.sentence(sighting))].strip(),
            in_python=passage.in_python,
            is_quoted=sighting.is_quoted,
            is_fixable=passage.is_fixable,
            group=sighting.group,
        )


def _exact_span(scan: Scan, source: str, start: int, end: int) -> Span | None:
    span = scan.passage.locate(start, end)
    return span if span and source[span.start : span.end] == scan.text[start:end] else None
