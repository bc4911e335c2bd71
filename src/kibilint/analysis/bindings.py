"""Which assignments can have given a name its value at a place in the code."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from kibilint.syntax.lexer import line_end
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line, Outline

# Tests on the text, which spare the parser the many lines that only read a name.
_BINDING_LINE = re.compile(r"\s*(?:async\s+)?(?:def|class|for|import|from|with)\b")
_BEFORE_TARGET = re.compile(r"(?:.*[:;])?(?:[\w\s,.*=]|(?<!\w)[(\[])*")
_AFTER_TARGET = re.compile(r"[\w\s,.*)\]]*(?::[^=]*)?(?:[-+*/%^|&]|//|<<|>>|\*\*)?=(?!=)")
_IMPORTED = re.compile(r"\s*,?\s*(?:#.*)?")
_STORED = re.compile(r"""["']\s*:|(?:["']\])?\s*[-+*/]*=(?!=)""")
_NEAR = 200
# With more ways than this for a name to get its value, it is not followed.
MOST_BINDINGS = 32

Assumptions = Mapping[str, bool]  # the source of a condition, and whether it holds


@dataclass(frozen=True, eq=False)
class Binding:
    """`source` is an expression, or the statement that binds the name in some other way."""

    source: Node
    line: Line
    is_inline: bool = False  # it follows the colon of an `if` or a loop


class Bindings:
    """The bindings of one file, found when they are first asked for."""

    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._known: dict[tuple[Line | None, str], list[Binding]] = {}
        self._exits: dict[Line, bool] = {}

    def in_scope(self, scope: Line | None, name: str) -> list[Binding]:
        """Every binding of `name` in a function, a class or the module, in order.

        A dotted name such as `self.size` is sought in the scopes within `scope` too.
        """
        key = scope, name
        if key not in self._known:
            found = []
            if (
                scope
                and scope.keyword == "def"
                and self._outline.occurrences(name, scope.start, scope.end)
            ):
                nodes = scope.statements[0].children if scope.statements else []
                found = [
                    Binding(node, scope)
                    for node in nodes
                    if node.kind == "parameter" and node.value == name
                ]
            for line in dict.fromkeys(self._binding_lines(scope, name)):
                if "." in name or line.scope is scope:
                    found += _bindings_in(line, name)
            self._known[key] = found
        return self._known[key]

    def _binding_lines(self, scope: Line | None, name: str) -> Iterator[Line]:
        outline, text = self._outline, self._outline.text
        word = name.rpartition(".")[2]
        start, end = (scope.end, scope.block_end) if scope else (0, len(text))
        for place in outline.occurrences(word, start, end):
            first, last = place + len(word) - len(name), place + len(word)
            if (
                not text.startswith(name, first)
                or text[first - 1 : first] == "."
                or text[last : last + 1] == "."
            ):
                if not text.startswith("import ", first - 7):
                    continue
            before = text[max(first - _NEAR, 0) : first].rpartition("\n")[2]
            after = text[last : min(last + _NEAR, line_end(text, last))]
            is_target = _AFTER_TARGET.match(after) and _BEFORE_TARGET.fullmatch(before)
            is_walrus = after.lstrip().startswith(":=")
            is_listed = _IMPORTED.fullmatch(after) and not before.strip()
            if not (is_target or is_walrus or is_listed or _BINDING_LINE.match(before)):
                continue
            line = outline.line_at(place)
            if line and (
                is_walrus or line.keyword == "from" or "\n" not in text[line.start : place]
            ):
                if line.keyword not in ("def", "class") or before.split()[-1:] == [line.keyword]:
                    yield line

    def reaching(self, name: str, at: Node, assumptions: Assumptions) -> list[Binding] | None:
        """The bindings in `at`'s own scope that can reach it. None if there are too many."""
        line, start = at.line, at.statement.start
        bindings = self.in_scope(line.scope, name)
        split = bisect_left(bindings, start, key=lambda binding: binding.source.start)
        around = {*line.headers, line}
        found: list[Binding] = []
        last_word = None
        for index in range(split - 1, -1, -1):
            binding = bindings[index]
            if split - index > MOST_BINDINGS:
                return None
            headers = binding.line.headers if binding.line is not line.scope else ()
            headers = (
                (binding.line, *headers)
                if binding.is_inline or binding.source.kind == "for"
                else headers
            )
            own = [header for header in headers if header not in around]
            taken = [_is_taken(header, assumptions) for header in own]
            if False in taken or (own and self._cannot_lead_to(own, around, binding)):
                continue
            found.append(binding)
            if all(taken):
                last_word = binding
                break
        # A loop that the last binding is outside of carries later bindings round.
        loops = [header for header in (line, *line.headers) if header.keyword in ("for", "while")]
        loops = [loop for loop in loops if not last_word or loop.start > last_word.line.start]
        for binding in bindings[split : split + MOST_BINDINGS + 1] if loops else ():
            if binding.source.start < loops[-1].block_end:
                found.append(binding)
        return found if len(found) <= MOST_BINDINGS else None

    def _cannot_lead_to(self, own: list[Line], around: set[Line], binding: Binding) -> bool:
        """Whether a binding's branch leaves, or is an alternative to the branch that we are in."""
        if not binding.is_inline and self._leaves(own[0]):
            return True
        branch: Line | None = own[-1]
        for _ in range(MOST_BINDINGS):
            if branch is None or branch.keyword not in ("if", "elif"):
                return False
            branch = self._outline.line_after(branch.block_end)
            if (
                branch is None
                or branch.keyword not in ("elif", "else")
                or branch.indent != own[-1].indent
            ):
                return False
            if branch in around:
                return True
        return False

    def _leaves(self, header: Line) -> bool:
        if header not in self._exits:
            last = self._outline.line_before(header.block_end)
            self._exits[header] = bool(
                last and last.parent is header and last.keyword in ("return", "raise")
            )
        return self._exits[header]

    def anywhere(self, name: str) -> list[Node]:
        """What the file stores under `name` as a key, a keyword or an attribute of anything."""
        text, found = self._outline.text, []
        places = self._outline.occurrences(name)
        for place in places if len(places) <= MOST_BINDINGS else ():
            line = self._outline.line_at(place) if _STORED.match(text, place + len(name)) else None
            for node in line.nodes() if line else ():
                if node.kind == "keyword" and node.start == place:
                    found.append(node.children[0])
                elif (
                    node.kind in ("pair", "assign", "augmented") and node.children[0].kind != "name"
                ):
                    if node.children[0].start <= place < node.children[0].end:
                        found.append(node if node.kind == "augmented" else node.children[-1])
        return found

    @cached_property
    def rebound(self) -> set[str]:
        """The names that some function declares `global` or `nonlocal`."""
        text = self._outline.text
        lists = re.findall(r"global ([\w, ]+)", text) + re.findall(r"nonlocal ([\w, ]+)", text)
        return {name.strip() for listing in lists for name in listing.split(",")}


def condition(test: Node, holds: bool) -> tuple[str, bool]:
    """A test in the form that assumptions use."""
    while test.kind == "unary" and test.value == "not":
        test, holds = test.children[0], not holds
    return test.source.strip("()"), holds


def branch_condition(header: Line) -> tuple[str, bool] | None:
    """What must hold for a plain `if` or its `else` to run."""
    opening = header
    if header.keyword == "else":
        opening = header.outline.dedent_before(header.start, header.indent + 1) or header
    if opening.keyword != "if" or not opening.statements:
        return None
    return condition(opening.statements[0].children[0], opening is header)


def _is_taken(header: Line, assumptions: Assumptions) -> bool | None:
    if header.keyword in ("with", "try"):
        return True
    if assumptions and (needed := branch_condition(header)) and needed[0] in assumptions:
        return assumptions[needed[0]] == needed[1]
    return None


def _bindings_in(line: Line, name: str) -> Iterator[Binding]:
    for index, statement in enumerate(line.statements):
        is_inline = index > 0 and line.keyword in ("if", "elif", "else", "for", "while", "except")
        kind, children = statement.kind, statement.children
        if kind == "assign":
            for target in children[:-1]:
                if (source := _assigned(target, children[-1], name)) is not None:
                    yield Binding(source, line, is_inline)
        elif kind in ("augmented", "for"):
            if _assigned(children[0], statement, name):
                yield Binding(statement, line, is_inline)
        elif (kind == "import" and name in statement.value) or (
            kind in ("def", "class") and statement.value == name
        ):
            yield Binding(statement, line, is_inline)
        for node in statement.walk():
            if node.kind in ("walrus", "as") and _assigned(node.children[0], node, name):
                yield Binding(node, line, is_inline)


def _assigned(target: Node, value: Node, name: str) -> Node | None:
    """What `name` gets when `value` is assigned to `target`."""
    if target.kind != "sequence":
        return value if target.kind in ("name", "attribute") and target.source == name else None
    is_paired = value.kind == "sequence" and len(value.children) == len(target.children)
    for index, element in enumerate(target.children):
        if found := _assigned(element, value.children[index] if is_paired else element, name):
            # An unpacked value is reached through its target, whose place in the tuple says which.
            return found if value.kind != "for" else value
    return None
