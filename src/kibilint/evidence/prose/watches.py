"""Ties the number that a `watch` comment points to.

An idle worker stops after 15 minutes. <!-- kibilint: watch[app.conf.IDLE_SECONDS] -->
"""

import re
from collections.abc import Iterator

from kibilint.analysis.dimensions import COUNT
from kibilint.evidence.defaults.claims import Claim
from kibilint.evidence.defaults.ties import Unwatched, settle
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, Round, provider
from kibilint.model.defaults import CheckedDefault
from kibilint.model.quantity import Role, Span, WatchComment
from kibilint.readers.directives import Directive
from kibilint.readers.offsets import line_around
from kibilint.readers.prose.defaults import StatedDefault, gloss_of, value_at
from kibilint.readers.prose.passage import Passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import Text
from kibilint.units.labels import Topic

# Markup, and what has digits that nobody reads as a number: comments, addresses and list marks.
_NO_TEXT = re.compile(
    r"(?s:<!--.*?(?:-->|\Z))|\]\([^()\s]*\)|<[^<>\n]*>|\bhttps?:\S+|(?m:^[ \t>]*[0-9]+[.)] )"
    r"|kibilint:.*|&nbsp;|\[\^\w+\]|(?<![0-9])\*+|\*+(?![*0-9])|`|(?<!\w)_+|_+(?!\w)"
)
_NUMBER_START = re.compile(r"(?<![\w.,^*])[0-9]")
_COMMENT_LINES = re.compile(r"(?:\n[ \t]*(?:#|//)[^\n]*)+")


@provider(Reading, in_round=Round.BY_HAND)
def watched_numbers(reading: Reading, file: File) -> Iterator[Link]:
    for watch in (each for each in reading.directives if each.verb == "watch"):
        name = watch.names[0] if len(watch.names) == 1 else ""
        try:
            yield from _links(file, watch, name)
        except Unwatched as broken:
            problem = f"{name or 'this comment'} {broken.fact}"
            file.broken_watches.append(WatchComment(watch.span, name, problem))
            row = CheckedDefault(watch.span, name or None, "unwatched", broken.fact, broken.advice)
            file.defaults.append(row)


def _links(file: File, watch: Directive, name: str) -> list[Link]:
    if not name:
        raise Unwatched("needs one name", "write `kibilint: watch[NAME]`")
    scan, stated = _number_of(file.reading, watch)
    claim = Claim(scan, stated, name, scan.text, is_watched=True)
    topics = scan.unit_filter.topics
    if claim.dimension is COUNT and Topic.COUNTS not in topics:
        raise Unwatched(
            "has no unit, so it needs the rule wrong-default",
            'set `extend-select = ["wrong-default"]`, or write the unit after the number',
        )
    span = scan.passage.locate(stated.occurrence.figure_start, stated.occurrence.figure_end)
    assert span
    file.watched.add(span)
    links, row = settle(file, claim, span)
    if claim.dimension.topic in topics:
        file.defaults.append(row)
    # This scan knows nothing of the text's markup, so it serves only to call the number wrong.
    stale = [link for link in links if link.stale_default]
    for link in stale:
        link.unit.is_tentative = True
        file.scans[link.unit] = scan
    for unit in scan.wanted:
        unit.is_tentative = True
    file.reading.texts.append(Text(scan))
    return stale


def _number_of(reading: Reading, watch: Directive) -> tuple[Scan, StatedDefault]:
    """The last number before the comment on its line, or else the only one in the next block."""
    source = reading.source
    line = line_around(source, watch.span.start)
    is_after_text = re.search(r"\w", source[line.start : watch.span.start]) is not None
    span = Span(line.start, watch.span.start)
    if not is_after_text:
        # In code, the next block is the rest of the comment, if there is any.
        comment = _COMMENT_LINES.match(source, line.end, watch.covers.end)
        span = Span(
            max(line.end, watch.covers.start), comment.end() if comment else watch.covers.end
        )
    text = _NO_TEXT.sub(lambda markup: " " * len(markup[0]), source[span.start : span.end])
    passage = Passage.of_source(source, span, Role.PROSE, text=text)
    scan = Scan(passage, reading.unit_filter, FileLanguage(source))
    numbers = _numbers_in(scan)
    if not numbers:
        place = "before it on its line" if is_after_text else "in the next block"
        raise Unwatched(f"is watched, but there is no number {place}", "write the number in digits")
    if len(numbers) > 1 and not is_after_text:
        advice = "put the comment right after the number that it means"
        raise Unwatched(f"is watched, but the next block has {len(numbers)} numbers", advice)
    return scan, numbers[-1]


def _numbers_in(scan: Scan) -> list[StatedDefault]:
    """In "3600 seconds (1 hour)", the gloss is part of the number before it."""
    found: list[StatedDefault] = []
    done = 0
    for digit in _NUMBER_START.finditer(scan.text):
        if digit.start() >= done and (number := value_at(scan, digit.start())):
            found.append(number)
            done = (gloss_of(scan, number) or number).occurrence.end
    return found
