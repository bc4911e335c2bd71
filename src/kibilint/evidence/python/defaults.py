"""Links a default in a docstring, a help text or a comment to its definition."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import naming
from kibilint.analysis.vocabulary import NAMES
from kibilint.common import limits
from kibilint.evidence.defaults.claims import Claim, name_beside, name_of_paragraph
from kibilint.evidence.defaults.sample_comments import claim_in_sample
from kibilint.evidence.defaults.ties import tie
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.described import Described
from kibilint.evidence.python.no_timeout import endless_default_links
from kibilint.evidence.python.subjects import subject_of
from kibilint.readers.entries import entry_around
from kibilint.readers.prose.defaults import Clarity, StatedDefault, defaults_in, names_in, value_at
from kibilint.readers.text_kinds import Comment, Docstring, Literal, Message, Text
from kibilint.syntax import nodes

# A line that starts another parameter, in a docstring that has no "Args:" to tell so.
NEXT_ENTRY = re.compile(r"\n\s*(?!(?i:defaults?|type)\b)\*{0,2}\w+\s*(?:\([^()]*\))?\s*(?::|--?)\s")
# "the largest frame in bytes (4 MiB)", which restates a default without saying so.
_IN_BYTES = re.compile(r"\bin bytes\s*\((?=[0-9][0-9.]* ?[kKMGT]i?B\)\.?\s*\Z)")


@provider(Docstring, Message, Comment, needs_unit=False)
def documented_defaults(text: Docstring | Message | Comment, file: File) -> Iterator[Link]:
    """`timeout: In seconds. Defaults to 20.`, `` # `IDLE_TIME` defaults to 5 minutes``"""
    found = defaults_in(text.scan) or _restated_in_help(text)
    for stated in found:
        start, reach = stated.start, limits.ENTRY_IN_CODE
        claim = Claim(text.scan, stated, "", text.scan.text[max(start - reach, 0) : start + reach])
        name, own = name_beside(text.scan, stated), subject_of(file, text)
        if own and _describes(text, stated, name, own):
            claim = replace(claim, name=own.name, own=own.definitions, find_reads=own.find_reads)
            if len(found) > 1:
                claim = replace(claim, stated=replace(stated, clarity=Clarity.QUALIFIED))
            if endless := list(endless_default_links(file, claim, own)):
                yield from endless
            elif own.definitions or not isinstance(text, Comment):
                yield from tie(file, claim)
            elif file.index.is_embedded:
                yield from tie(file, claim_in_sample(file.reading.source, text.scan, stated))
            else:
                yield from tie(file, replace(claim, name=""))
        elif entry := _name_of_entry(file, text, stated, len(found)) if name is None else None:
            # A function's docstring may tell of a local variable, which is no definition.
            is_entry = isinstance(text, Literal) and nodes.function_of(text.string) is None
            yield from tie(file, replace(claim, name=entry, is_entry=is_entry))
        # What a program prints about a default need not be that of a setting.
        elif not isinstance(text, Message):
            name = name_of_paragraph(text.scan, stated) if name is None else name
            yield from tie(file, replace(claim, name=name))


def _restated_in_help(text: Text) -> list[StatedDefault]:
    gloss = _IN_BYTES.search(text.scan.text) if isinstance(text, Message) else None
    return list(filter(None, [value_at(text.scan, gloss.end())])) if gloss else []


def _describes(text: Text, stated: StatedDefault, name: str | None, own: Described) -> bool:
    """Whether a statement is about the value that its text describes, and not about another."""
    names = [] if name is None else [name]
    if isinstance(text, Comment):
        if naming.has_word(own.name, "default") and _tells_of_replacing(text):
            return False
        # "`wait_time` is set by the library, with a default of 60" tells why ours is different.
        start, _ = text.scan.sentence(stated.occurrence)
        names += (each[0] for each in names_in(text.scan, start, stated.start))
    is_other = any(naming.words(each) != naming.words(own.name) for each in names)
    return not (is_other or NEXT_ENTRY.search(text.scan.text, 0, stated.start))


def _tells_of_replacing(text: Text) -> bool:
    """True for "its default of 60 is too low, so override it", above `OUR_DEFAULT_WAIT = 180`."""
    return not NAMES["replaces_default"].isdisjoint(naming.words(text.scan.text))


def _name_of_entry(file: File, text: Text, stated: StatedDefault, count: int) -> str | None:
    """The parameter or the term that a paragraph stands under, as `--wait=N` in a usage text."""
    if not isinstance(text, Literal) or count > 1:
        return None
    if isinstance(text, Docstring) and text.paragraph.parameter:
        return text.paragraph.parameter
    place = text.scan.passage.locate(stated.occurrence.figure_start, stated.occurrence.figure_end)
    start, end = nodes.span(text.string)
    entry = entry_around(file.reading.source[start:end], place.start - start) if place else None
    return entry.name if entry and entry.span.start and not entry.is_heading else None
