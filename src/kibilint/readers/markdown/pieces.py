"""Cuts a Markdown file at places where a parser can start afresh and find the same blocks."""

import re
from collections.abc import Iterator, Sequence

from kibilint.common.scanning import advance
from kibilint.common.sequences import is_inside
from kibilint.readers.markdown.dialects import FRONT_MATTER_START, RAW_TAGS
from kibilint.readers.markdown.site_blocks import OPENING_TAG, closing_tag
from kibilint.readers.offsets import cut_before

# The blocks that go on past a blank line whatever the indentation after it.
_OPENER = re.compile(
    r"\n( {0,3})(?:(`{3,})(?![^\n]*`)|(~{3,})|(:{3,}(?= ?\{))|(\$\$)"
    rf"|(<!--|\{{/\*|<\?|<!\[CDATA\[|<![A-Za-z]|<(?i:{RAW_TAGS})\b))"
)
_HTML_ENDS = {"<!--": "-->", "{/*": "*/}", "<?": "?>", "<![CDATA[": "]]>"}
_FRONT_MATTER = re.compile(
    rf"{FRONT_MATTER_START.pattern}\n.*?\n(?:\1|\.\.\.)[ \t]*$", re.DOTALL | re.M
)
# An unindented line after a blank one, or an item of a top-level list. A rule or a row of pluses
# would pass for front matter at the start of a piece, and a colon continues a definition.
_START = re.compile(r"\n[ \t]*\n(?=[^\s:~])(?!---|\+\+\+)|\n(?= ?[-*] (?:[^\s*-]|\*\*\w))")
_SHORTCODE_OR_TABLE = re.compile(r"\{\{[<%]\s*/|<(?i:table)")
_INDENTED_BLOCK = re.compile(r"\n[ \t>]*\n[ >]*(?: {4}|\t)")
_HTML_LINE = re.compile(r"^ {0,3}<", re.MULTILINE)
_FENCE = re.compile("```|~~~")
_MAX_HTML_BLOCK_LENGTH = 8000  # characters


def pieces(text: str, hits: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The spans to parse so that every offset in `hits` is inside one."""
    # A site generator's block may start at any depth, and hide a fence or be hidden by one.
    if hits and any(closing_tag(text, tag, tag.end()) for tag in OPENING_TAG.finditer(text)):
        yield 0, len(text)
        return
    # Indented text may be prose, in a shortcode or a table that starts far above it.
    if hits and _SHORTCODE_OR_TABLE.search(text) and _INDENTED_BLOCK.search(text):
        yield 0, len(text)
        return
    cuts = _Cuts(text)
    done = 0
    for hit in hits:
        if hit >= done:
            start, done = cuts.before(hit, done), cuts.after(hit)
            yield start, done


class _Cuts:
    def __init__(self, text: str) -> None:
        self._text = text
        self._long_blocks = list(_long_blocks(text))

    def before(self, offset: int, floor: int) -> int:
        return cut_before(self._text, offset, _START, self._is_safe, floor=floor, look_ahead=3)

    def after(self, offset: int) -> int:
        for match in _START.finditer(self._text, offset):
            if self._is_safe(match.end()):
                return match.end()
        return len(self._text)

    def _is_safe(self, cut: int) -> bool:
        if is_inside(self._long_blocks, cut):
            return False
        if self._text[cut - 2 : cut] == "\n\n":
            return True
        # An HTML block swallows list items up to the next blank line.
        return not _in_html_block(self._text, cut)


def _in_html_block(text: str, offset: int) -> bool:
    """Whether a line since the last blank one starts with a tag."""
    floor = max(offset - _MAX_HTML_BLOCK_LENGTH, 0)
    start = max(text.rfind("\n\n", floor, offset + 1), floor)
    return text.find("<", start, offset) >= 0 and _HTML_LINE.search(text, start, offset) is not None


def _long_blocks(text: str) -> Iterator[tuple[int, int]]:
    """The spans not to cut in. Where a block's end is in doubt, it runs to the end of the file."""
    position = 0
    if front_matter := _FRONT_MATTER.match(text):
        position = front_matter.end()
        yield 0, position
    # The patterns start at a line feed, which is much quicker to search for than a line start.
    text = "\n" + text
    while opener := _OPENER.search(text, position):
        start, indent = opener.start(), len(opener[1])
        position = advance(position, _end_of(text, opener))
        in_html = not opener[6] and _in_html_block(text, start)
        # An indented opener may be in a list item, which a line further left would end first.
        ends_sooner = indent and re.compile(rf"\n {{0,{indent - 1}}}\S").search(
            text, start, position
        )
        # In HTML, `$$` and the like open nothing, so a fence between two of them is real.
        hides_fence = (
            not (opener[2] or opener[3])
            and _FENCE.search(text, opener.end(), position)
            and _in_html_block(text, start)
        )
        if ends_sooner or hides_fence or (in_html and "\n\n" in text[start:position]):
            position = len(text)
        yield start, position - 1


def _end_of(text: str, opener: re.Match[str]) -> int:
    if fence := opener[2] or opener[3] or opener[4]:
        indent = len(opener[1]) + 3
        closer = re.compile(rf"\n {{0,{indent}}}{fence}{fence[0]}*[ \t]*$", re.MULTILINE)
    elif opener[5]:
        closer = re.compile(r"\$\$")
    elif opener[6] in _HTML_ENDS:
        closer = re.compile(re.escape(_HTML_ENDS[opener[6]]))
    else:
        closer = re.compile(">" if opener[6][1] == "!" else f"(?i)</(?:{RAW_TAGS})>")
    end = closer.search(text, opener.end())
    return end.end() if end else len(text)
