"""Finds the expressions that fill a string's placeholders, or are joined to its ends."""

import re

from kibilint.analysis.vocabulary import NAMES, has_word
from kibilint.syntax.nodes import Node

# How many mentions of a template's variable are tried as its place of use.
_MOST_USES = 4
_HEADING_END = re.compile(r"""[:)\]=]\s*["']+$""")


class FormatArguments:
    """The arguments of a `%`, `.format` or logging call, handed out as the placeholders come."""

    def __init__(
        self,
        style: str = "",
        positional: list[Node] | None = None,
        named: dict[str, Node] | None = None,
    ) -> None:
        self._style, self._named = style, named or {}
        self._positional = positional or []
        # After `*args`, nobody can tell which argument goes where.
        stars = [index for index, node in enumerate(self._positional) if node.kind == "star"]
        del self._positional[min(stars, default=len(self._positional)) :]
        self._taken = 0

    def percent(self, key: str | None, stars: int) -> Node | None:
        if "%" not in self._style:
            return None
        self._taken += stars
        return self._next() if key is None else self._named.get(key)

    def braces(self, name: str) -> Node | None:
        if "{" not in self._style:
            return None
        if not name:
            return self._next()
        if name.isdigit() and len(name) < 4:
            return next(iter(self._positional[int(name) :]), None)
        return self._named.get(name)

    def _next(self) -> Node | None:
        self._taken += 1
        return self._positional[self._taken - 1] if self._taken <= len(self._positional) else None


def shows_text(call: Node) -> bool:
    """Whether a call prints or logs its arguments."""
    if call.name in NAMES["shows"] or has_word(call.name, "shows_word"):
        return True
    return call.name == "write" and call.children[0].source.endswith(
        ("stdout.write", "stderr.write")
    )


def filling_of(string: Node) -> FormatArguments:
    template = _unwrapped(string)
    filling = _filling_at(template)
    statement = template.parent
    if (
        filling
        or statement.kind != "assign"
        or statement.children[0].kind not in ("name", "attribute")
    ):
        return filling or FormatArguments()
    # The template is kept in a variable and filled in later.
    outline, target, scope = string.line.outline, statement.children[0], string.line.scope
    end = scope.block_end if scope and scope.keyword == "def" else None
    for place in outline.occurrences(target.name, statement.end, end)[:_MOST_USES]:
        line = outline.line_at(place)
        for use in line.nodes() if line else ():
            if use.kind in ("name", "attribute") and use.end == place + len(target.name):
                if use.parent.kind == "assign" and use is not use.parent.children[-1]:
                    return FormatArguments()
                if filling := _filling_at(_unwrapped(use)):
                    return filling
    return FormatArguments()


def _unwrapped(node: Node) -> Node:
    while node.parent.kind == "call" and node is not node.parent.children[0]:
        if node.parent.name not in NAMES["translates"] and node.parent.name != "dedent":
            break
        node = node.parent
    return node


def _filling_at(template: Node) -> FormatArguments | None:
    parent = template.parent
    if parent.kind == "binary" and parent.value == "%" and template is parent.children[0]:
        right = parent.children[1]
        return FormatArguments(
            "%", list(right.children) if right.kind == "sequence" else [right], _entries(right)
        )
    if parent.kind == "attribute" and parent.value == "format" and parent.parent.kind == "call":
        return FormatArguments("{", parent.parent.arguments, _entries(parent.parent))
    if parent.kind == "call" and shows_text(parent) and parent.name not in NAMES["joins"]:
        arguments = parent.arguments
        if template in arguments[:2]:
            rest = arguments[arguments.index(template) + 1 :]
            style = (
                "%" if re.search(r"%[-(.\w]", template.source) or template.kind != "string" else "{"
            )
            return FormatArguments(style, rest, _entries(rest[0]) if rest else _entries(parent))
    return None


def _entries(node: Node) -> dict[str, Node]:
    """The named values in a dict display or a call."""
    named = {}
    for child in node.children:
        if child.kind == "keyword":
            named[child.value] = child.children[0]
        elif child.kind == "pair":
            named[child.children[0].source.strip("\"'")] = child.children[1]
    return named


def neighbours(string: Node) -> tuple[Node | None, Node | None, str]:
    """The expressions shown right before and after a string, and what is put between."""
    node = _unwrapped(string)
    parent = node.parent
    if parent.kind == "binary" and parent.value == "+":
        while (
            parent.parent.kind == "binary"
            and parent.parent.value == "+"
            and parent.parent.children[0] is parent
        ):
            parent = parent.parent
        row, joint = _summands(parent), ""
    elif parent.kind == "call" and parent.name in NAMES["joins"]:
        row, joint = parent.arguments, " "
    elif parent.kind in ("call", "sequence") and _HEADING_END.search(string.source):
        # `row("Size (MB)", size)`
        row, joint = parent.arguments if parent.kind == "call" else parent.children, " "
        row = row if len(row) == 2 and row[0] is node and "%" not in string.source else []
    else:
        return None, None, ""
    if node not in row:
        return None, None, ""
    place = row.index(node)
    before, after = row[place - 1] if place else None, next(iter(row[place + 1 :]), None)
    return _unless_plain_text(before), _unless_plain_text(after), joint


def _summands(node: Node) -> list[Node]:
    found = []
    while node.kind == "binary" and node.value == "+":
        found.append(node.children[1])
        node = node.children[0]
    return [node, *reversed(found)]


def _unless_plain_text(node: Node | None) -> Node | None:
    is_plain = node and node.kind == "string" and all(part.kind == "text" for part in node.children)
    return None if is_plain else node
