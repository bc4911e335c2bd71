"""The logical lines of a Python file and how they nest, worked out only where needed."""

import re
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from functools import cache, lru_cache, partial

from kibilint.common.caching import cached_property
from kibilint.common.sequences import is_inside
from kibilint.model.quantity import Span
from kibilint.syntax import lexer

# `def` and `class` cannot be inside brackets, so lexing can start afresh at either.
_DEFINITION = re.compile(r"\n[ \t\f]*(?:async[ \t]+)?(?:def|class) +\w")
_KEYWORD = re.compile(r"(?:async\s+)?(@|\w+)")
_FUNCTION = re.compile(r"([ \t]*)(?:async[ \t]+)?def +\w+")
_STRIDE = 1500
_MAX_INDENT = 10_000
# After this many searches, an index of every word is cheaper than one more.
_SEARCHES_BEFORE_INDEX = 200
# A name as short as `n` is mostly found inside other words, which a pattern skips more quickly.
_SHORT_NAME = 3
# Dedents are listed for one page of the text at a time, since most searches end nearby.
_MIN_PAGE_SIZE = 8192
_MAX_PAGES = 32
# How many functions `function_end` goes back, looking for one that holds the others.
_MAX_NESTED_FUNCTIONS = 16


class Line:
    """A logical line: a statement, or the header of a compound one."""

    def __init__(self, outline: "Outline", chunk: "_Chunk", index: int) -> None:
        self.outline, self._chunk, self._index = outline, chunk, index
        self.start, self.end = chunk.spans[index]
        self.indent = _indent_at(outline.text, self.start)

    @property
    def source(self) -> str:
        return self.outline.text[self.start : self.end]

    @cached_property
    def keyword(self) -> str:
        """The line's first word."""
        return self.outline.keyword_at(self.start)

    @property
    def previous(self) -> "Line | None":
        if self._index:
            return self._chunk.line(self._index - 1)
        return self.outline.line_before(self._chunk.start)

    @property
    def next(self) -> "Line | None":
        if self._index + 1 < len(self._chunk.spans):
            return self._chunk.line(self._index + 1)
        return self.outline.line_after(self._chunk.end)

    @cached_property
    def parent(self) -> "Line | None":
        """The header of the block that this line is in."""
        if not self.indent:
            return None
        return self._chunk.parent_of(self._index) or self.outline.dedent_before(
            self._chunk.start, self.indent
        )

    @property
    def previous_sibling(self) -> "Line | None":
        """The line before this one in its block: for an `else`, the `if`."""
        earlier = self.outline.dedent_before(self.start, self.indent + 1)
        return earlier if earlier and earlier.indent == self.indent else None

    @property
    def decorator(self) -> "Line | None":
        """The decorator right above this line."""
        # Finding the line above means lexing the function above, so look for an `@` first.
        text = self.outline.text
        margin = text[text.rfind("\n", 0, self.start) + 1 : self.start]
        above_start = self.outline.definition_before(max(self.start - len(margin) - 1, 0))
        if text.find(f"{margin}@", above_start, self.start) < 0:
            return None
        above = self.previous
        return above if above and above.keyword == "@" and above.indent == self.indent else None

    @cached_property
    def block_end(self) -> int:
        """Where the next line that is indented no deeper starts."""
        return self.outline.dedent_after(self.end, self.indent + 1)


class _Chunk:
    """The code from one `def` or `class` to the next."""

    def __init__(self, outline: "Outline", start: int, end: int) -> None:
        self.start, self.end = start, end
        found = lexer.split(outline.text, start, end)
        self.comments = found.comments
        self.spans = found.lines
        self.starts = [span.start for span in found.lines]
        self._outline = outline
        self._lines: dict[int, Line] = {}
        self._parents: list[int | None] = []
        self._open_blocks: list[tuple[int, int]] = []  # the indent and index of each

    def line(self, index: int) -> Line:
        if index not in self._lines:
            self._lines[index] = Line(self._outline, self, index)
        return self._lines[index]

    def parent_of(self, index: int) -> Line | None:
        """None if the header of the line's block is not in this chunk."""
        open_blocks = self._open_blocks
        for later in range(len(self._parents), index + 1):
            indent = _indent_at(self._outline.text, self.starts[later])
            while open_blocks and open_blocks[-1][0] >= indent:
                open_blocks.pop()
            self._parents.append(open_blocks[-1][1] if open_blocks else None)
            open_blocks.append((indent, later))
        parent = self._parents[index]
        return None if parent is None else self.line(parent)


class Outline:
    """One Python file."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._long_strings = list(lexer.triple_quoted(text))
        self.in_long_string = partial(is_inside, self._long_strings)
        self._chunks: dict[int, _Chunk] = {}
        self._chunk_starts: list[int] = []
        self._page_size = max(len(text) // _MAX_PAGES, _MIN_PAGE_SIZE)
        self._dedents: dict[tuple[int, int], list[int]] = {}
        # The definitions found so far, each with an offset up to which no other follows it.
        self._definitions = [0]
        self._searched_to = {0: 0}
        self._function_bodies: dict[int, Span | None] = {}
        self._occurrences: dict[tuple[str, int, int], list[int]] = {}
        self._searches = 0

    @property
    def has_open_string(self) -> bool:
        """With three quotes left open, code and docstrings may have changed places."""
        if not self._long_strings:
            return False
        last = self.text[slice(*self._long_strings[-1])]
        return len(last) < 6 or not last.endswith(last[:3])

    def keyword_at(self, offset: int) -> str:
        """The first word of the line that starts at `offset`, or "@" for a decorator."""
        match = _KEYWORD.match(self.text, offset)
        return match[1] if match else ""

    def line_at(self, offset: int) -> Line | None:
        chunk = self._chunk_at(offset)
        index = bisect_right(chunk.starts, offset) - 1
        return chunk.line(index) if index >= 0 and offset < chunk.spans[index].end else None

    def line_before(self, offset: int) -> Line | None:
        """The last line that starts before `offset`."""
        while offset > 0:
            chunk = self._chunk_at(offset - 1)
            if index := bisect_left(chunk.starts, offset):
                return chunk.line(index - 1)
            offset = chunk.start
        return None

    def line_after(self, offset: int) -> Line | None:
        """The first line that starts at or after `offset`."""
        while offset < len(self.text):
            chunk = self._chunk_at(offset)
            if (index := bisect_left(chunk.starts, offset)) < len(chunk.spans):
                return chunk.line(index)
            offset = chunk.end
        return None

    def comment_at(self, offset: int) -> Span | None:
        comments = self._chunk_at(offset).comments
        index = bisect_left(comments, (offset + 1, 0)) - 1
        return comments[index] if index >= 0 and offset < comments[index].end else None

    def dedent_before(self, offset: int, indent: int) -> Line | None:
        """The last line before `offset` that is indented less than `indent`."""
        for page in range((offset - 1) // self._page_size, -1, -1):
            starts = self._dedented(indent, page)
            for index in range(bisect_left(starts, offset) - 1, -1, -1):
                if line := self._line_starting_at(starts[index]):
                    return line
        return None

    def dedent_after(self, offset: int, indent: int) -> int:
        """The start of the first line after `offset` that is indented less than `indent`."""
        for match in _dedent_pattern(indent).finditer(self.text, offset):
            if self.in_long_string(match.end()):
                continue
            if _DEFINITION.match(self.text, match.start()) or self._line_starting_at(match.end()):
                return match.end()
        return len(self.text)

    def function_around(self, offset: int) -> Span | None:
        """The outermost `def` that holds an offset, with its decorators' arguments left out."""
        found, line = None, self.line_before(offset + 1)
        while line:
            found = line if line.keyword == "def" else found
            line = line.parent
        return Span(found.start, found.block_end) if found else None

    @cached_property
    def functions(self) -> dict[str, list[int]]:
        """Where each `def` may be, by its name."""
        found = defaultdict(list)
        for header in re.finditer(r"def +(\w+)", self.text):
            found[header[1]].append(header.start())
        return found

    def function_end(self, offset: int) -> int | None:
        """If `offset` is plainly in a `def`, an offset up to which the text is too.

        This takes no lexing. None says nothing either way.
        """
        start = self.definition_before(offset)
        for _ in range(_MAX_NESTED_FUNCTIONS):
            if start not in self._function_bodies:
                self._function_bodies[start] = self._function_body(start)
            body = self._function_bodies[start]
            if body and body.start < offset < body.end:
                return body.end
            if body is None or start == 0 or self.text[start] not in " \t":
                break
            # This function may be nested in another, which goes on after it.
            start = self.definition_before(start - 1)
        return None

    def _function_body(self, start: int) -> Span | None:
        """From the name of the `def` at `start` to the first line that may be outside it."""
        header = _FUNCTION.match(self.text, start)
        if header is None:
            return None
        for dedent in _dedent_pattern(len(header[1]) + 1).finditer(self.text, header.end()):
            if not self.in_long_string(dedent.end()):
                return Span(header.end(), dedent.start())
        return Span(header.end(), len(self.text))

    def occurrences(self, name: str, start: int = 0, end: int | None = None) -> list[int]:
        """Where `name` occurs as a whole word, strings and comments included."""
        end = len(self.text) if end is None else end
        key = name, start, end
        if key not in self._occurrences:
            self._occurrences[key] = self._search(name, start, end)
        return list(self._occurrences[key])

    def _search(self, name: str, start: int, end: int) -> list[int]:
        self._searches += end - start > 20 * _STRIDE
        if self._searches <= _SEARCHES_BEFORE_INDEX or not name.isidentifier():
            return _whole_words(self.text, name, start, end)
        places = self._words.get(name, [])
        return places[bisect_left(places, start) : bisect_left(places, end)]

    @cached_property
    def _words(self) -> dict[str, list[int]]:
        index = defaultdict(list)
        for word in re.finditer(r"\w+", self.text):
            index[word[0]].append(word.start())
        return index

    def _dedented(self, indent: int, page: int) -> list[int]:
        """The lines that begin on a page and are indented less, each by the start of its code."""
        if (indent, page) not in self._dedents:
            size = self._page_size
            start = page * size
            # The pattern starts with the line feed before a line, which the first line lacks.
            before = self.text[start - 1] if start else "\n"
            lines = before + self.text[start : start + size + indent + 1]
            matches = _dedent_pattern(indent).finditer(lines)
            found = [start + match.end() - 1 for match in matches if match.start() < size]
            self._dedents[indent, page] = found
        return self._dedents[indent, page]

    def _line_starting_at(self, offset: int) -> Line | None:
        line = None if self.in_long_string(offset) else self.line_at(offset)
        return line if line and line.start == offset else None

    def _chunk_at(self, offset: int) -> _Chunk:
        index = bisect_right(self._chunk_starts, offset) - 1
        known = self._chunks[self._chunk_starts[index]] if index >= 0 else None
        if known and (offset < known.end or known.end == len(self.text)):
            return known
        start = max(self.definition_before(offset), known.end if known else 0)
        later = (match.start() + 1 for match in _DEFINITION.finditer(self.text, offset))
        end = next((place for place in later if not self.in_long_string(place)), len(self.text))
        insort(self._chunk_starts, start)
        chunk = self._chunks[start] = _Chunk(self, start, end)
        return chunk

    def definition_before(self, offset: int) -> int:
        """The start of the last `def` or `class` line up to `offset`, or else 0."""
        known = self._definitions[bisect_right(self._definitions, offset) - 1]
        if offset <= self._searched_to[known]:
            return known
        floor = self.text.rfind("\n", 0, self._searched_to[known]) + 1
        start = self._last_definition(floor, offset) or known
        if start != known:
            insort(self._definitions, start)
        self._searched_to[start] = offset
        return start

    def _last_definition(self, floor: int, offset: int) -> int | None:
        text, ceiling = self.text, lexer.line_end(self.text, offset)
        function = ceiling
        while True:
            function = text.rfind("def ", floor, ceiling) if function >= ceiling else function
            kind = text.rfind("class ", max(function, floor), ceiling)
            ceiling = max(function, kind)
            if ceiling < 0:
                return None
            line_feed = text.rfind("\n", max(ceiling - _STRIDE, 0), ceiling)
            if (
                line_feed >= 0
                and _DEFINITION.match(text, line_feed)
                and not self.in_long_string(line_feed + 1)
            ):
                return line_feed + 1


@cache
def _dedent_pattern(indent: int) -> re.Pattern[str]:
    return re.compile(rf"\n\f?[ \t]{{0,{indent - 1}}}(?=[^\s#)\]}}])")


@lru_cache(maxsize=1024)
def _whole_word_pattern(name: str) -> re.Pattern[str]:
    # The name comes first in the pattern, which makes the search quick.
    return re.compile(rf"{name}(?<!\w{name})(?!\w)")


def _whole_words(text: str, name: str, start: int, end: int) -> list[int]:
    if len(name) <= _SHORT_NAME and name.isidentifier():
        # One more character shows whether a word goes on past the end.
        matches = _whole_word_pattern(name).finditer(text, start, end + 1)
        return [match.start() for match in matches if match.end() <= end]
    found = []
    while name and (start := text.find(name, start, end)) >= 0:
        before = text[start - 1 : start]
        after = text[start + len(name) : start + len(name) + 1]
        if not (before == "_" or after == "_" or before.isalnum() or after.isalnum()):
            found.append(start)
        start += len(name)
    return found


def _indent_at(text: str, start: int) -> int:
    """The indent of the logical line that starts at `start`."""
    # A stray `):` at the margin is left from a half-typed header, and ends no block.
    if text[start] in ")]}":
        return _MAX_INDENT
    margin = text[text.rfind("\n", 0, start) + 1 : start]
    return len(margin.rpartition("\f")[2])
