"""Links the default that a manual gives for a setting to that setting's definition in Python."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import naming
from kibilint.analysis.dimensions import TIME
from kibilint.analysis.vocabulary import any_of
from kibilint.evidence.defaults.claims import Claim, name_beside, name_of_paragraph
from kibilint.evidence.defaults.page_signatures import definitions_on_page
from kibilint.evidence.defaults.ties import tie
from kibilint.evidence.duration_links import other_unit_link
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.model.quantity import Span, Step
from kibilint.readers.entries import entry_around
from kibilint.readers.prose.defaults import (
    StatedDefault,
    defaults_in,
    names_in,
    states_several_defaults,
    value_at,
    value_of_cell,
)
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.stated_units import stated_unit
from kibilint.readers.text_kinds import Prose, Signature, Table
from kibilint.units.labels import Topic

_DEFAULT_COLUMN = re.compile(r"\s*defaults?(?: values?)?\s*(?:\(\w+\))?\s*", re.IGNORECASE)
# `-t, --idle-time SECONDS`, `idle_time (int)`, or the name alone.
_NAME_CELL = re.compile(r"\s*(?:-\w,? +)?(-{0,2}[A-Za-z_][\w.-]*)(?:[ =][A-Z<\[(]\S*)?\s*")
_NAME_COLUMN = re.compile(rf"\s*(?:\w+ )?{any_of('name_column')}s?\s*", re.IGNORECASE)


@provider(Prose, needs_unit=False)
def documented_defaults(text: Prose, file: File) -> Iterator[Link]:
    """``### `SPOOL_LIMIT` ``, and below it `Default: 20 MiB`."""
    scan = text.scan
    for stated in defaults_in(scan):
        name, entry = _setting_of(scan, stated, file.reading.source)
        yield from tie(file, _on_page(file, Claim(scan, stated, name, entry)))


def _on_page(file: File, claim: Claim) -> Claim:
    """The claim, tied to a function's signature if the page shows one that has the name."""
    place = claim.scan.passage.locate(claim.stated.start, claim.stated.occurrence.end)
    if not (place and claim.name and claim.dimension.topic in claim.scan.unit_filter.topics):
        return claim
    return replace(claim, own=definitions_on_page(file, claim.name, place.start))


@provider(Signature, needs_unit=False)
def signature_defaults(text: Signature, file: File) -> Iterator[Link]:
    """`.. function:: serve(app, spill_bytes=1048576)`"""
    stated = value_at(text.scan, 0)
    if not (stated and stated.occurrence.figure and stated.occurrence.figure.value):
        return
    claim = Claim(text.scan, stated, text.parameter, "")
    if file.index.has_project and claim.dimension.topic in text.scan.unit_filter.topics:
        from kibilint.analysis.defaults.search import parameters_of

        own = parameters_of(file.index, text.function, text.parameter)
        # A function that the project lacks is another library's.
        name = f"{text.function}.{text.parameter}" if own is None else text.parameter
        yield from tie(file, replace(claim, name=name, own=own or ()))


def _setting_of(scan: Scan, stated: StatedDefault, source: str) -> tuple[str, str]:
    """The name that a default is given for, and the text that describes it."""
    place = scan.passage.locate(stated.occurrence.figure_start, stated.occurrence.figure_end)
    entry = entry_around(source, place.start) if place and not scan.passage.caption else None
    name = name_beside(scan, stated)
    if entry is None or place is None or name not in (None, entry.name):
        name = name_of_paragraph(scan, stated) if name is None else name
        return name, scan.text[slice(*scan.sentence(stated.occurrence))]
    described = source[slice(*entry.span)]
    if name is None:
        start, _ = scan.sentence(stated.occurrence)
        others = {each[0] for each in names_in(scan, start, stated.start)} - {entry.name}
        topic = name_of_paragraph(scan, stated)
        # A section may go on to other settings, and its title may be no setting at all.
        is_other = others or topic not in ("", entry.name) or len(naming.words(entry.name)) < 2
        if entry.is_heading and is_other:
            # A title of one word ties nothing, but it shows in `--show-defaults`.
            is_field = not (others or topic) and not scan.text[: stated.start].strip()
            return (entry.name, described) if is_field else (topic, scan.text)
        paragraph_end = source.find("\n\n", place.end, entry.span.end)
        so_far = (
            described[: paragraph_end - entry.span.start]
            if entry.is_heading and paragraph_end >= 0
            else described
        )
        if states_several_defaults(so_far):
            return "", ""
    return entry.name, described


@provider(Prose, needs_unit=False)
def documented_units(text: Prose, file: File) -> Iterator[Link]:
    """``- `pause_ms`: how long to wait, in seconds``"""
    scan = text.scan
    unit = stated_unit(scan, TIME) if Topic.DURATIONS in scan.unit_filter.topics else None
    place = scan.passage.locate(unit.start, unit.end) if unit else None
    entry = entry_around(file.reading.source, place.start) if place else None
    named = TIME.unit_named(entry.name) if entry else None
    if not (unit and unit.label and place and entry and named) or named.size == unit.label.size:
        return
    # Only the entry's first sentence surely describes it, and then only if it names nothing else.
    above = file.reading.source[entry.span.start : place.start]
    is_first = above.count("\n\n") <= entry.is_heading
    others = {each[0] for each in names_in(scan, 0, unit.start)} - {entry.name}
    if is_first and not others and not scan.passage.caption and entry.name in above:
        start = entry.span.start + above.index(entry.name)
        step = Step(Span(start, start + len(entry.name)), f"in {named.stem}")
        yield other_unit_link(file.add_occurrence(scan, unit), named.size, step)


@provider(Table)
def tables_of_defaults(table: Table, file: File) -> Iterator[Link]:
    """``| `IDLE_SECONDS` | 900 |``, where the second column is headed "Default"."""
    titles = [cell.text for cell in table.header]
    columns = [index for index, title in enumerate(titles) if _DEFAULT_COLUMN.fullmatch(title)]
    named = next((index for index, title in enumerate(titles) if _NAME_COLUMN.fullmatch(title)), 0)
    for row in table.rows:
        name = _NAME_CELL.fullmatch(row[named].text) if named < len(row) else None
        if name is None:
            continue
        description = ". ".join(cell.text for cell in row)
        if len(columns) == 1 and columns[0] < len(row):
            cell = row[columns[0]]
            if stated := value_of_cell(cell):
                description += f". {titles[columns[0]]}"
                claim = Claim(cell, stated, name[1], description, is_row=True)
                yield from tie(file, _on_page(file, claim))
        elif not columns:
            found = [(cell, stated) for cell in row for stated in defaults_in(cell)]
            if len(found) == 1 and name_beside(*found[0]) is None:
                claim = Claim(*found[0], name[1], description, is_row=True)
                yield from tie(file, _on_page(file, claim))
