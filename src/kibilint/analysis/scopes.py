"""Finds what a name, an attribute or a call refers to in its file."""

from collections.abc import Iterator
from itertools import islice

from kibilint.analysis import vocabulary
from kibilint.analysis.bindings import MOST_BINDINGS, Assumptions, Binding, Bindings
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line, Outline

# Past this many lines, a helper proves nothing.
_LONGEST_HELPER = 80


class Names:
    """Resolves the names of one file, scope by scope."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.bindings = Bindings(outline)

    def helper(self, call: Node, assumptions: Assumptions | None = None) -> Line | None:
        """The function in this file that a call goes to."""
        if not self.outline.defines(call.name):
            return None
        found = self.definition(call.children[0], assumptions)
        return found.line if found and found.kind == "def" else None

    def definition(self, node: Node, assumptions: Assumptions | None = None) -> Node | None:
        """The one thing that a name or an attribute is bound to."""
        assumptions = assumptions or {}
        bindings = None
        if node.kind == "name":
            bindings = self.reaching(node, assumptions)
        elif node.kind == "attribute":
            bindings = self.members(node, assumptions)
        return bindings[0].source if bindings and len(bindings) == 1 else None

    def reaching(self, node: Node, assumptions: Assumptions) -> list[Binding] | None:
        """The bindings that a name may have here; None if that cannot be told."""
        name = node.value
        for expression in node.ancestors():
            if local := _local_names(expression).get(name):
                return [Binding(local, node.line)]
        scope = node.line.scope
        if node.line.keyword == "def" and node.statement.kind != "def":
            scope = node.line
        elif self.bindings.in_scope(scope, name):
            reaching = self.bindings.reaching(name, node, assumptions)
            if reaching != [] or not scope or scope.keyword == "def":
                return reaching
        for outer in _outer_scopes(scope):
            if found := self.bindings.in_scope(outer, name):
                return (
                    None if len(found) > MOST_BINDINGS or name in self.bindings.rebound else found
                )
        return []

    def members(self, node: Node, assumptions: Assumptions) -> list[Binding] | None:
        """The bindings of `self.x`, `cls.x` or `Class.x`."""
        owner, owning_class = node.children[0], None
        if owner.kind == "name" and owner.value in ("self", "cls"):
            owning_class = node.line.scope
            while owning_class and owning_class.keyword != "class":
                owning_class = owning_class.scope
        elif owner.kind == "name" and owner.value[0].isupper():
            found = self.definition(owner, assumptions)
            owning_class = found.line if found and found.kind == "class" else None
        if owning_class is None:
            return []
        members = self.bindings.in_scope(owning_class, node.value)
        members = members + self.bindings.in_scope(owning_class, f"self.{node.value}")
        return members if len(members) <= MOST_BINDINGS else None

    def imported_as(self, node: Node, assumptions: Assumptions) -> str:
        """The full dotted name of an attribute that may be a well-known constant."""
        if node.value not in vocabulary.CONSTANT_NAMES:
            return ""
        root, path = node, ""
        while root.kind == "attribute":
            root, path = root.children[0], f".{root.value}{path}"
        found = self.definition(root, assumptions)
        return found.value[root.value] + path if found and found.kind == "import" else ""


def returned(function: Line) -> list[Node]:
    """The expressions that a function returns; none if it is too long to be a helper."""
    lines = [function, *islice(function.body(), _LONGEST_HELPER + 1)]
    return [
        statement.children[0]
        for line in (lines if len(lines) <= _LONGEST_HELPER else ())
        if "return" in line.source and function in (line, line.scope)
        for statement in line.statements
        if statement.kind == "return" and statement.children
    ]


def passed(call: Node, helper: Line) -> dict[Node, Node]:
    """Each parameter of a helper, with the argument or the default that it gets in a call."""
    parameters = [node for node in helper.statements[0].children if node.kind == "parameter"]
    if parameters and parameters[0].value in ("self", "cls"):
        parameters.pop(0)
    given = {each: part for each in parameters for part in each.children if part.kind == "default"}
    given |= dict(zip(parameters, call.arguments, strict=False))
    return given | {each: value for each in parameters if (value := call.keyword(each.value))}


def _outer_scopes(scope: Line | None) -> Iterator[Line | None]:
    """The scopes that a name is sought in: a function does not see its class's names."""
    while scope is not None:
        if scope.keyword == "def":
            yield scope
        scope = scope.scope
    yield None


def _local_names(node: Node) -> dict[str, Node]:
    """The names that a lambda or a comprehension binds, each with what binds it."""
    if node.kind == "lambda":
        return {child.value: child for child in node.children if child.kind == "parameter"}
    loops = (
        [part for part in node.walk() if part.kind == "for"] if node.kind == "comprehension" else []
    )
    return {
        name.value: loop
        for loop in loops
        for name in loop.children[0].walk()
        if name.kind == "name"
    }
