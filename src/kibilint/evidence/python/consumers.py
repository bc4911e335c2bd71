"""Finds the function that puts a list or a table of units to use, and what it does with it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from kibilint.analysis.bindings import Assumptions, branch_condition, condition
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line

# A longer function does other things too, so only this many lines around the list are read.
_LONGEST_FORMATTER = 40
_MOST_SITES = 8
_PLACEHOLDER = re.compile(r"%[-(\d.]*[dfsg(]|\{[^{}]*\}")


@dataclass
class Consumer:
    """The code around `site`, where a list or a table, or its name, stands."""

    site: Node
    lines: list[Line]

    @cached_property
    def nodes(self) -> list[Node]:
        return [node for line in self.lines for node in line.nodes()]

    @cached_property
    def formats(self) -> bool:
        """Whether it divides a number and puts it in a text, and takes no text apart."""
        sources = [line.source for line in self.lines]
        if not any("/" in source or ">>" in source or "divmod" in source for source in sources):
            return False
        divides = writes = False
        for node in self.nodes:
            if node.kind == "call" and node.name in NAMES["parses"]:
                return False
            if (
                node.kind == "compare"
                and node.value == "in"
                and node.children[-1].name in self._carriers
            ):
                return False
            divides = (
                divides
                or node.name == "divmod"
                or (node.kind in ("binary", "augmented") and node.value in ("/", "//", ">>"))
            )
            writes = writes or (_writes(node) and self._holds_a_unit(node.statement))
        return divides and writes

    @cached_property
    def _carriers(self) -> set[str]:
        """The collection's name, and those of the variables that are drawn from it."""
        names = {self.site.name} - {""}
        for statement in (each for line in self.lines for each in line.statements):
            if statement.kind in ("assign", "for"):
                if any(
                    node is self.site or node.name in names
                    for node in statement.children[-1].walk()
                ):
                    names |= {node.name for node in statement.children[0].walk()} - {""}
        return names

    def _holds_a_unit(self, statement: Node) -> bool:
        if "locals()" in statement.source:
            return True
        return any(node is self.site or node.name in self._carriers for node in statement.walk())

    @property
    def assumptions(self) -> Assumptions:
        """The conditions under which the site is reached."""
        found = dict(filter(None, map(branch_condition, self.site.line.headers)))
        node = self.site
        for outer in self.site.ancestors():
            if outer.kind == "conditional" and node is not outer.children[1]:
                found.update([condition(outer.children[1], node is outer.children[0])])
            node = outer
        return found


def _writes(node: Node) -> bool:
    if node.kind == "string":
        return bool(_PLACEHOLDER.search(node.source))
    if node.kind == "return" and node.children:
        return node.children[0].kind == "sequence"
    return node.kind == "call" and node.name in ("str", "print", "format")


def consumers(collection: Node) -> Iterator[Consumer]:
    """Where a collection is used: in the function that holds it, or in those that name it."""
    line, statement = collection.line, collection.statement
    scope = line if line.keyword == "def" else line.scope
    if scope and scope.keyword == "def":
        yield around(collection, scope)
    elif statement.kind == "for":
        yield Consumer(collection, [line, *islice(line.body(), _LONGEST_FORMATTER)])
    elif statement.kind == "assign" and (name := statement.children[0].name).isidentifier():
        for place in line.outline.occurrences(name)[:_MOST_SITES]:
            use = line.outline.line_at(place)
            function = use and (use if use.keyword == "def" else use.scope)
            if use and function and function.keyword == "def":
                sites = (node for node in use.nodes() if node.end == place + len(name))
                if site := next(
                    (node for node in sites if node.kind in ("name", "attribute")), None
                ):
                    yield around(site, function)


def around(site: Node, function: Line) -> Consumer:
    first = site.line
    for _ in range(_LONGEST_FORMATTER // 2):
        if first is function or first.previous is None:
            break
        first = first.previous
    lines: list[Line] = []
    line: Line | None = first
    while line and line.start < function.block_end and len(lines) < _LONGEST_FORMATTER:
        lines.append(line)
        line = line.next
    return Consumer(site, lines)
