"""Finds comments with a grammar or a Pygments lexer, only as far into the file as is asked for."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from pygments.lexer import Lexer
from pygments.lexers import find_lexer_class, get_all_lexers

from kibilint.common.scanning import advance
from kibilint.model.quantity import Span
from kibilint.readers.comments.grammars import GRAMMARS, KNOWN_STRINGS
from kibilint.readers.comments.scanner import Grammar
from kibilint.readers.comments.syntaxes import Syntax
from kibilint.readers.comments.time_limit import TimeLimit
from kibilint.readers.offsets import line_around

_STEP = 512  # characters to lex ahead, so that the timer is seldom set
_TOKENS_BETWEEN_CHECKS = 64
_SPACE = re.compile(r"\s*")
# The most of a line that decides whether a comment may follow it.
_LOOK_BACK = 400
# By the start of a token type's name. The first that fits wins.
_ROLES = {
    "Token.Comment.Preproc": "directive",
    "Token.Comment.Hashbang": "code",
    "Token.Comment.": "comment",
    "Token.Literal.String.Doc.": "doc",
    "Token.Error.": "error",
}


class Lexeme(NamedTuple):
    """One comment, with its marks. A line comment ends before its line feed."""

    start: int
    end: int
    inside: Span  # without the marks


@cache
def _role(kind: object) -> str:
    name = f"{kind}."
    return next((role for start, role in _ROLES.items() if name.startswith(start)), "code")


class Comments:
    """The comments of one file, in order."""

    def __init__(self, text: str, language: str, syntax: Syntax) -> None:
        self.text = text
        self.syntax = syntax
        self._found: list[Lexeme] = []
        self._limit = TimeLimit(language)
        self.knows_strings = language in KNOWN_STRINGS
        grammar = GRAMMARS.get(language)
        self._steps = self._scan(grammar) if grammar else self._lex(lexer_for(language))
        self._done = 0  # every comment that starts before this offset has been found

    def between(self, start: int, end: int) -> list[Lexeme]:
        """The comments that overlap a span."""
        if self._done < min(end, len(self.text)):
            self._advance(end + _STEP)
        first = bisect_right(self._found, start, key=lambda comment: comment.end)
        last = bisect_left(self._found, end, key=lambda comment: comment.start)
        return self._found[first:last]

    def code(self, span: Span) -> str:
        """Some of the text, with spaces in place of its comments."""
        pieces, done = [], span.start
        for comment in self.between(*span):
            start, end = max(comment.start, span.start), min(comment.end, span.end)
            pieces += [self.text[done:start], " " * (end - start)]
            done = end
        return "".join(pieces) + self.text[done : span.end]

    def _advance(self, offset: int) -> None:
        with self._limit.running():
            for done in self._steps:
                if done >= offset:
                    self._done = done
                    return
        self._done = len(self.text)

    def _scan(self, grammar: Grammar) -> Iterator[int]:
        """Collect the comments. After each match, yield how far that is complete."""
        for count, (span, is_comment) in enumerate(grammar.scan(self.text)):
            if count % _TOKENS_BETWEEN_CHECKS == 0:
                self._limit.check()
            is_shebang = span.start == 0 and self.text.startswith("#!")
            if is_comment and not is_shebang:
                self._add_run(*span, unsure_from=-1)
            yield span.end

    def _lex(self, lexer: Lexer | None) -> Iterator[int]:
        """Collect the comments. After each token, yield how far that is complete."""
        run = None  # the start of the latest comment tokens; one comment may be several
        # The latest directive or error token, which may hide a quote: `#define U "a//b"`.
        unsure_from = -1
        for start, role, value in self._tokens(lexer):
            if role == "comment" or (role == "doc" and (run is not None or value[0] == "/")):
                run = start if run is None else run
                yield run
                continue
            if run is not None:
                self._add_run(run, start, unsure_from)
                run = None
            if role != "code":
                unsure_from = start
            if role == "directive":
                self._add_hidden(start, start + len(value))
            yield start

    def _tokens(self, lexer: Lexer | None) -> Iterator[tuple[int, str, str]]:
        """Each token's offset, role and text, and an empty one at the end."""
        # Many lexers see a line comment only if a line feed ends it.
        text = self.text + "\n"
        position = 0
        tokens = lexer.get_tokens_unprocessed(text) if lexer else ()
        for count, (offset, kind, value) in enumerate(tokens):
            # Lexers that hand text on to others give wrong offsets, and a few drop characters.
            if not text.startswith(value, position):
                if offset < position or not text.startswith(value, offset):
                    break
                yield position, "code", ""
                position = offset
            if count % _TOKENS_BETWEEN_CHECKS == 0:
                self._limit.check()
            if value:
                yield position, _role(kind), value
            position += len(value)
        yield position, "code", ""

    def _add_run(self, start: int, end: int, unsure_from: int) -> None:
        """Split neighbouring comment tokens at their marks. The code under `#if 0` has none."""
        while comment := self._comment_at(start, end):
            if self._is_believable(comment, unsure_from):
                self._found.append(comment)
            start = advance(start, comment.end)

    def _add_hidden(self, start: int, end: int) -> None:
        """Lexers give all of `#endif // large pages` as one token."""
        mark = self.syntax.line_mark.search(self.text, start + 1, end)
        if mark and self.text[mark.start() - 1] in " \t" and self.text[end - 1 : end] == "\n":
            self._add_run(mark.start(), end, unsure_from=start)

    def _comment_at(self, start: int, limit: int) -> Lexeme | None:
        space = _SPACE.match(self.text, start, limit)
        start = space.end() if space else start
        for opening, closing in self.syntax.blocks:
            if self.text.startswith(opening, start, limit):
                inside = start + len(opening)
                close = self._closing(inside, limit, opening, closing)
                if close is not None:
                    return Lexeme(start, close + len(closing), Span(inside, close))
        if mark := self.syntax.line_mark.match(self.text, start, limit):
            end = min(line_around(self.text, start).end, limit)
            return Lexeme(start, end, Span(mark.end(), end))
        return None

    def _closing(self, start: int, limit: int, opening: str, closing: str) -> int | None:
        close = self.text.find(closing, start, limit)
        while self.syntax.nests and close >= 0:
            inner = self.text.find(opening, start, close)
            further = self.text.find(closing, close + len(closing), limit)
            if inner < 0 or further < 0:
                break
            start, close = inner + len(opening), further
        return close if close >= 0 else None

    def _is_believable(self, comment: Lexeme, unsure_from: int) -> bool:
        floor = max(comment.start - _LOOK_BACK, 0)
        before = self.text[floor : comment.start].rpartition("\n")[2]
        if not before.strip():
            return True
        # `#define URL "a//b"`, or a string that the lexer could not make sense of.
        if unsure_from >= comment.start - len(before) and before.count('"') % 2:
            return False
        # An address that is not in quotes.
        if self.text.startswith("://", comment.start - 1):
            return False
        return re.search(rf"(?:{self.syntax.trails})\Z", before) is not None


@cache
def lexer_for(language: str) -> Lexer | None:
    """One of the lexers that come with Pygments. Looking up an unknown name would load plugins."""
    names = (name for name, aliases, _, _ in get_all_lexers(plugins=False) if language in aliases)
    name = next(names, None)
    kind = find_lexer_class(name) if name else None
    if kind is None:
        return None
    # PHP in a code block has no `<?php` before it.
    return kind(startinline=True)
