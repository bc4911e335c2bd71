"""Finds the comments in a text by following a grammar of its comments and literals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from kibilint.common.caching import cached_property
from kibilint.common.scanning import advance
from kibilint.model.quantity import Span


class Action(Enum):
    SKIP = auto()
    COMMENT = auto()
    NESTING_COMMENT = auto()  # a `/*`, whose comment may hold others
    LEAVE = auto()  # go back to the state before this one
    HEREDOC = auto()  # the groups `flag` and `name` tell how its body ends
    LINE_END = auto()  # the bodies of the line's here-documents start here


_COMMENTS = (Action.COMMENT, Action.NESTING_COMMENT)
_COMMENT_MARK = re.compile(r"(/\*)|\*/")


class TokenRule(NamedTuple):
    """In a pattern `.` matches a line feed too, and `^` and `$` go by lines."""

    pattern: str
    action: Action = Action.SKIP
    enters: str = ""  # a state


class Grammar:
    """The rules of each state. The first state is "code", and text that no rule matches is skipped.

    `heredoc_indent` is what may come before the end word of `<<-END`.
    """

    def __init__(
        self, states: Mapping[str, Sequence[TokenRule]], heredoc_indent: str = r"\t"
    ) -> None:
        self._states = states
        self._heredoc_indent = heredoc_indent

    @cached_property
    def _patterns(self) -> dict[str, re.Pattern[str]]:
        """One for each state. The group `_3` is its fourth rule."""
        patterns = {}
        for state, rules in self._states.items():
            groups = (f"(?P<_{index}>{rule.pattern})" for index, rule in enumerate(rules))
            patterns[state] = re.compile("|".join(groups), re.DOTALL | re.MULTILINE)
        return patterns

    def scan(self, text: str) -> Iterator[tuple[Span, bool]]:
        """Each match, and whether it is a comment."""
        stack, position = ["code"], 0
        heredocs: list[re.Match[str]] = []
        while match := self._patterns[stack[-1]].search(text, position):
            rule = self._states[stack[-1]][int(str(match.lastgroup)[1:])]
            position = advance(position, match.end())
            if rule.action is Action.LEAVE:
                stack.pop()
            elif rule.action is Action.NESTING_COMMENT:
                position = _end_of_nesting_comment(text, match.start())
            elif rule.action is Action.HEREDOC:
                heredocs.append(match)
            elif rule.action is Action.LINE_END:
                while heredocs:
                    position = self._end_of_body(heredocs.pop(0), position)
            if rule.enters:
                stack.append(rule.enters)
            yield Span(match.start(), position), rule.action in _COMMENTS

    def _end_of_body(self, heredoc: re.Match[str], start: int) -> int:
        name = re.sub(r"""["'`\\]""", "", heredoc["name"])
        indent = f"[{self._heredoc_indent}]*" if heredoc["flag"] else ""
        last_line = re.compile(rf"^{indent}{re.escape(name)}$", re.MULTILINE)
        end = last_line.search(heredoc.string, start)
        return end.end() if end else len(heredoc.string)


def _end_of_nesting_comment(text: str, start: int) -> int:
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[1] else -1
        if depth == 0:
            return mark.end()
    return len(text)
