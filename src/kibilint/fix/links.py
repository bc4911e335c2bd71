"""Keeps the links in a file alive when a fix changes the heading or the name that they lead to."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import TYPE_CHECKING
from urllib.parse import quote, unquote

from kibilint.common.caching import cached_property
from kibilint.fix.realign import with_layout
from kibilint.fix.splicing import apply
from kibilint.model.finding import Edit, Lines
from kibilint.model.quantity import Span

# The parsers are imported only for a file with a link that a fix may concern.
if TYPE_CHECKING:
    from kibilint.fix.structure import markdown, rst

# The anchor in `[x](#anchor)`, `[x]: #anchor` or `href="#anchor"`. A notebook escapes the quotes.
_ANCHOR = re.compile(
    r"""(?:\]\(\s*<?|\]:\s*<?|\bhref\s*=\s*\\?["']?)#((?:[^\s"'<>()\\]|\([^\s"()\\]*\))+)"""
)
# The name in "`name`_", "`text <name_>`_", ":term:`name`" or ":ref:`text <name>`".
_NAME = re.compile(
    r"""<([^<>`]+)_>`_
      | :(?:term|ref):` (?: [^<>`]*<([^<>`]+)> | ([^<>`]+) ) `
      | (?<![\w`])`([^<>`\s][^<>`]*)`_(?!_)""",
    re.VERBOSE,
)
_MARKDOWN_HEADING = re.compile(r"# |<h[1-6]\b|\n[\s>\"]*(?:=+|-+)(?:\s*$|\\n|\")")
_WORD = re.compile(r"\S+")


class Links:
    """The links within one text, whose lines end in a line feed alone."""

    def __init__(self, text: str, file_type: str) -> None:
        self._text = text
        self._file_type = file_type
        self._lines = Lines(text)

    def updates(self, edits: Sequence[Edit]) -> list[Edit]:
        """The edits to links that must go with `edits`."""
        if self._file_type in ("markdown", "mdx", "jupyter"):
            is_concerned = self._anchors and any(map(self._may_be_in_heading, edits))
            changes = self._to_anchors(self._fixed(edits)) if is_concerned else ()
        elif self._file_type == "rst" and any(map(self._may_be_in_name, edits)):
            changes = self._to_names(self._fixed(edits))
        else:
            return []
        found = [Edit(self._lines.range(span), replacement) for span, replacement in changes]
        return [edit for edit in found if edit.range.line == edit.range.end_line]

    def _fixed(self, edits: Sequence[Edit]) -> str:
        return apply(self._text, with_layout(edits, self._lines.all, self._file_type))

    def _may_be_in_heading(self, edit: Edit) -> bool:
        line_and_next = self._lines.all[edit.range.line - 1 : edit.range.line + 1]
        return _MARKDOWN_HEADING.search("\n".join(line_and_next)) is not None

    @cached_property
    def _anchors(self) -> list[re.Match[str]]:
        """The anchors that are in links, and not in code that shows a link."""
        found = list(_ANCHOR.finditer(self._text))
        if not found:
            return []
        # Number them all, and see which numbers the parser gives back as addresses.
        numbers = iter(range(len(found)))
        numbered = _ANCHOR.sub(
            lambda match: f"{match[0].removesuffix(match[1])}{next(numbers)}", self._text
        )
        addresses = set(self._page(numbered).addresses)
        return [match for number, match in enumerate(found) if f"#{number}" in addresses]

    def _page(self, text: str) -> "markdown.Outline":
        from kibilint.fix.structure import jupyter, markdown

        try:
            texts = jupyter.markdown_cells(text) if self._file_type == "jupyter" else [text]
        except ValueError:
            texts = []  # the fix breaks the JSON, and will be withheld
        return markdown.Outline(texts, is_mdx=self._file_type == "mdx")

    @cached_property
    def _headings(self) -> dict[str, tuple[int, int]]:
        return self._page(self._text).anchors()

    def _to_anchors(self, fixed: str) -> Iterator[tuple[Span, str]]:
        page = self._page(fixed)
        styles = {style for style, _ in self._headings.values()}
        new_anchors = {
            (style, heading): anchor
            for style in styles
            for heading, anchor in enumerate(page.anchors_in(style))
        }
        for match in self._anchors:
            old = unquote(match[1])
            new = new_anchors.get(self._headings[old], old) if old in self._headings else old
            if new != old:
                yield Span(*match.span(1)), new if old == match[1] else quote(new)

    @cached_property
    def _names(self) -> list[tuple[int, str]]:
        """The offset and the text of each name in a reference."""
        matches = _NAME.finditer(self._text)
        return [(each.start(each.lastindex or 0), each[each.lastindex or 0]) for each in matches]

    @cached_property
    def _words_of_names(self) -> dict[str, set[str]]:
        """Each word that is in a name, with the names that it is in, all without spaces."""
        names: dict[str, set[str]] = {}
        for _, name in self._names:
            for word in re.findall(r"[^\W\d]+|\d+", name.lower()):
                names.setdefault(word, set()).add("".join(name.lower().split()))
        return names

    def _may_be_in_name(self, edit: Edit) -> bool:
        """Whether a name that is referred to has the edited word, and stands around the edit."""
        line, column, _, end_column = edit.range
        old = self._lines.all[line - 1][column - 1 : end_column - 1].lower()
        around = "".join(self._lines.all[max(line - 2, 0) : line + 1]).lower()
        around = re.sub(r"[\s*`]", "", around)
        words = re.findall(r"[^\W\d]+|\d+", old)
        return any(name in around for word in words for name in self._words_of_names.get(word, ()))

    @cached_property
    def _outline(self) -> "rst.Outline":
        from kibilint.fix.structure import rst

        return rst.Outline(self._text)

    def _to_names(self, fixed: str) -> Iterator[tuple[Span, str]]:
        from kibilint.fix.structure import rst

        before, after = self._outline, rst.Outline(fixed)
        if len(before.names) != len(after.names):
            return
        for start, name in self._names:
            index = before.index_of.get(" ".join(name.lower().split()))
            if index is not None and before.names[index] != after.names[index]:
                yield from _changed_words(start, name, before.names[index], after.names[index])


def _changed_words(start: int, written: str, old: str, new: str) -> Iterator[tuple[Span, str]]:
    """Change only the words that differ, since a reference has its own case and line breaks."""
    places = [word.span() for word in _WORD.finditer(written)]
    new_words = new.split()
    for tag, first, last, new_first, new_last in SequenceMatcher(
        None, old.split(), new_words, autojunk=False
    ).get_opcodes():
        if tag == "replace":
            span = Span(start + places[first][0], start + places[last - 1][1])
            yield span, " ".join(new_words[new_first:new_last])
