"""Applies a file's ignore comments, and keeps track of which were needed."""

import sys
from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence

from kibilint.common.suggestions import nearest
from kibilint.model.quantity import IgnoreComment, Span
from kibilint.model.rule import Rule
from kibilint.readers.reading import Directive


class Ignores:
    def __init__(self, directives: Sequence[Directive]) -> None:
        self._directives = sorted(directives, key=lambda directive: directive.span)
        self._regions = sorted(_regions(self._directives), key=lambda region: region[0])
        self._starts = [span.start for span, _ in self._regions]
        # How far the regions up to each one reach, so that a search can stop early.
        self._reach = [0]
        for span, _ in self._regions:
            self._reach.append(max(self._reach[-1], span.end))
        # Each needed comment with the rule that it silenced, or with "" if it names no rule.
        self._used: set[tuple[Span, str]] = set()

    def _covering(self, rule: str, offset: int) -> Iterator[Directive]:
        for index in range(bisect_right(self._starts, offset), 0, -1):
            if self._reach[index] <= offset:
                return
            span, directive = self._regions[index - 1]
            if offset < span.end and (not directive.names or rule in directive.names):
                yield directive

    def covers(self, rule: str, offset: int) -> bool:
        return any(self._covering(rule, offset))

    def silences(self, rule: str, offset: int) -> bool:
        """Like `covers`, and notes that the comments were needed."""
        directives = list(self._covering(rule, offset))
        self._used.update((each.span, rule if each.names else "") for each in directives)
        return bool(directives)

    def comments(self, rules: Mapping[str, Rule], ran: Collection[str]) -> Iterator[IgnoreComment]:
        ran_defaults = all(name in ran for name, rule in rules.items() if rule.on == "default")
        for directive in self._directives:
            if directive.verb == "on":
                continue
            span, names = directive.span, directive.names
            # A comment is unused only if the rules that it could silence have run.
            unused = [name for name in names if name in ran and (span, name) not in self._used]
            unknown = {name: nearest(name, rules) for name in names if name not in rules}
            is_idle = ran_defaults and not names and (span, "") not in self._used
            yield IgnoreComment(span, names, unused=tuple(unused), unknown=unknown, is_idle=is_idle)


def _regions(directives: Sequence[Directive]) -> Iterator[tuple[Span, Directive]]:
    """The spans of text that the comments silence, each with its comment."""
    switched_off: list[Directive] = []
    for directive in directives:
        if directive.verb == "ignore":
            yield directive.covers, directive
        elif directive.verb == "ignore-file":
            yield Span(0, sys.maxsize), directive
        elif directive.verb == "off":
            switched_off.append(directive)
        else:
            # `on[rule]` ends only the `off` comments that name that rule.
            names = set(directive.names)
            ended = [off for off in switched_off if not names or names & set(off.names)]
            for off in ended:
                yield Span(off.span.start, directive.span.start), off
            switched_off = [off for off in switched_off if off not in ended]
    for off in switched_off:
        yield Span(off.span.start, sys.maxsize), off
