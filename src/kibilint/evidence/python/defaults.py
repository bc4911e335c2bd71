"""Links a default or a unit of time in a docstring, a help text or a comment to its setting."""

import re
from collections.abc import Iterator

from kibilint.analysis.defaults import default_of
from kibilint.analysis.dimensions import TIME
from kibilint.common import limits
from kibilint.evidence.defaults import (
    default_links,
    dimension_of,
    named_default_links,
    only_name,
    own_subject,
)
from kibilint.evidence.durations import other_unit_link
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.described import Described
from kibilint.evidence.python.options import described_option
from kibilint.evidence.python.parameters import described_parameter
from kibilint.readers.prose.defaults import StatedDefault, defaults_in
from kibilint.readers.prose.durations import stated_unit
from kibilint.readers.text_kinds import Comment, Docstring, Message, Text

# A line that starts another parameter, in a docstring that has no "Args:" to tell so.
_NEXT_ENTRY = re.compile(
    r"\n\s*(?!(?i:defaults?|type)\b)\*{0,2}\w+\s*(?:\([^()]*\))?\s*(?::|--?)\s"
)


@provider(Docstring, Message, Comment, needs_unit=False)
def documented_defaults(text: Docstring | Message | Comment, file: File) -> Iterator[Link]:
    """`timeout: In seconds. Defaults to 20.`, `` # `IDLE_TIME` defaults to 5 minutes``"""
    scan = text.scan
    found = defaults_in(scan)
    own = _described(text, file) if found else None
    for stated in found:
        name = own_subject(scan, stated)
        if own and name in (None, own.name):
            if len(found) == 1 and _is_own(text, stated, own):
                yield from _own_links(text, file, stated, own)
        elif not isinstance(text, Message):
            if name is None and isinstance(text, Docstring) and text.paragraph.parameter:
                name = text.paragraph.parameter if len(found) == 1 else ""
            name = only_name(scan, stated) if name is None else name
            if entry := _entry_of(text, stated, name):
                yield from named_default_links(file, scan, stated, name, entry)


@provider(Docstring, Message, needs_unit=False)
def documented_units(text: Docstring | Message, file: File) -> Iterator[Link]:
    """`pause_ms: How long to wait, in seconds.`"""
    unit = stated_unit(text.scan)
    own = _described(text, file) if unit else None
    named = TIME.unit_named(own.name) if own else None
    if not (unit and unit.label and own and named) or named.size == unit.label.size:
        return
    # In a later sentence, the unit may be that of something else: "It is logged in seconds."
    is_in_first_sentence = text.scan.sentence_number(unit) == 1
    if is_in_first_sentence and not _NEXT_ENTRY.search(text.scan.text, 0, unit.start):
        step = file.program.step(own.declaration, f"in {named.stem}")
        yield other_unit_link(file.add_occurrence(text.scan, unit), named.size, step)


def _described(text: Text, file: File) -> Described | None:
    if isinstance(text, Docstring):
        return described_parameter(file.program, text)
    return described_option(file.program, text) if isinstance(text, Message) else None


def _is_own(text: Text, stated: StatedDefault, own: Described) -> bool:
    is_in_entry = not _NEXT_ENTRY.search(text.scan.text, 0, stated.start)
    return is_in_entry and stated.is_about(own.name) and len(own.defaults) == 1


def _own_links(text: Text, file: File, stated: StatedDefault, own: Described) -> Iterator[Link]:
    # `described.py` links the texts that have a prefixed size, since those can prove a base.
    entry = "" if text.units else _entry_of(text, stated, own.name)
    if entry and (default := default_of(file.program, own.defaults[0])):
        yield from default_links(file, text.scan, stated, own.name, entry, default)


def _entry_of(text: Text, stated: StatedDefault, name: str) -> str:
    """The words around a default. A bare number far into a long text may be that of anything."""
    start, reach = stated.start, limits.ENTRY_IN_CODE
    entry = text.scan.text[max(start - reach, 0) : start + reach]
    is_far = start > reach and not stated.written and not dimension_of(stated, "", entry)
    return "" if is_far and name not in entry else entry
