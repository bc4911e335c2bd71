"""The small syntax tree that the Python reader works on, with offsets into the file."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from kibilint.model.quantity import Span

if TYPE_CHECKING:
    from kibilint.syntax.outline import Line


class Shape(NamedTuple):
    """A node with offsets from the start of its statement, so that equal statements share it.

    lowering.py says what `value` and `children` hold for each kind.
    """

    kind: str
    start: int
    end: int
    value: Any = None
    children: tuple["Shape", ...] = ()


class Node:
    """A shape at its place in the file."""

    __slots__ = ("children", "end", "kind", "line", "parent", "start", "value")

    def __init__(self, shape: Shape, shift: int, line: "Line", parent: "Node | None") -> None:
        self.kind, self.value, self.line = shape.kind, shape.value, line
        self.start, self.end = shape.start + shift, shape.end + shift
        # A statement is its own parent, which spares every caller a test for None.
        self.parent: Node = parent or self
        self.children: list[Node] = [Node(child, shift, line, self) for child in shape.children]

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def source(self) -> str:
        return self.line.outline.text[self.start : self.end]

    @property
    def name(self) -> str:
        """The last name in a name, an attribute, a call or a subscript with a string key."""
        if self.kind in ("name", "attribute", "keyword", "parameter"):
            return self.value or ""
        if self.kind == "call":
            return self.children[0].name
        if self.kind == "subscript" and self.children[-1].kind == "string":
            return self.children[-1].source.strip("\"'")
        return ""

    @property
    def arguments(self) -> list["Node"]:
        """A call's positional arguments."""
        return [child for child in self.children[1:] if child.kind != "keyword"]

    def keyword(self, name: str) -> "Node | None":
        """The value of a call's keyword argument."""
        for child in self.children[1:]:
            if child.kind == "keyword" and child.value == name:
                return child.children[0]
        return None

    def walk(self) -> Iterator["Node"]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.children)

    def ancestors(self) -> Iterator["Node"]:
        node = self
        while node.parent is not node:
            node = node.parent
            yield node

    @property
    def statement(self) -> "Node":
        return [self, *self.ancestors()][-1]
