"""Gives `ast` nodes their parents and their places in the file."""

import ast
from collections.abc import Iterator
from typing import Any, Protocol, TypeGuard, TypeVar

from kibilint.common import limits
from kibilint.model.quantity import Span
from kibilint.syntax.positions import Positions

Function = ast.FunctionDef | ast.AsyncFunctionDef
Definition = Function | ast.ClassDef
Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
String = ast.Constant | ast.JoinedStr

_BLOCK_PARTS = (ast.stmt, ast.excepthandler, ast.match_case)
_Node = TypeVar("_Node", bound=ast.AST)

# These hold no node, or one that `ast` shares between all trees.
_LEAF_FIELDS = frozenset(
    "ctx op ops id attr arg name asname module level kind type_comment is_async simple rest "
    "kwd_attrs type_params is_lazy".split()
)
# An f-string's fields are parsed on demand, by strings.py.
_LEAVES = (ast.Constant, ast.JoinedStr, ast.MatchSingleton, ast.Global, ast.Nonlocal)


class Unparsed(ast.stmt):
    """A statement that does not parse. Only its string literals are known."""

    _fields = ("strings",)
    strings: list[ast.expr]


class Finder(Protocol):
    """`Tree.node_at`"""

    def __call__(self, offset: int, *, enters_strings: bool = True) -> ast.AST | None: ...


class _ChildFields(dict[type[ast.AST], tuple[str, ...]]):
    """The fields that hold a node's children, by its type. A lookup is quicker than a call."""

    def __missing__(self, kind: type[ast.AST]) -> tuple[str, ...]:
        fields = () if kind in _LEAVES else kind._fields
        self[kind] = tuple(name for name in fields if name not in _LEAF_FIELDS)
        return self[kind]


_CHILD_FIELDS = _ChildFields()


def direct_children(node: ast.AST) -> list[ast.AST]:
    """In the order of the node's fields, which is not always that of the source."""
    found: list[ast.AST] = []
    for name in _CHILD_FIELDS[type(node)]:
        value = getattr(node, name)
        if type(value) is list:
            found += filter(None, value)
        elif isinstance(value, ast.AST):  # a later Python may add a field that is a plain flag
            found.append(value)
    return found


def link(root: ast.AST, positions: Positions) -> bool:
    """Give every node under `root` its parent. False if the tree is too deep to work on."""
    notes(root)["positions"] = positions
    level = [root]
    for _ in range(limits.SYNTAX_DEPTH):
        below = []
        for node in level:
            # This is `direct_children` written out, since it runs for every node that is parsed.
            for name in _CHILD_FIELDS[type(node)]:
                value = getattr(node, name)
                if type(value) is list:
                    for child in value:
                        if child is not None:
                            child.parent = node
                            below.append(child)
                elif isinstance(value, ast.AST):
                    value.parent = node  # type: ignore[attr-defined]
                    below.append(value)
        if not below:
            return True
        level = below
    return False


def attach(node: ast.AST, new_parent: ast.AST) -> None:
    """Hang a separately parsed node into the file's tree."""
    notes(node)["positions"] = _positions(node)
    notes(node)["parent"] = new_parent


def notes(node: ast.AST) -> dict[str, Any]:
    """Where this package keeps what it has worked out about a node."""
    return node.__dict__


def parent(node: ast.AST) -> ast.AST:
    """The module is its own parent, which spares every caller a test for None."""
    found: ast.AST = getattr(node, "parent", node)
    return found


def ancestors(node: ast.AST) -> Iterator[ast.AST]:
    while outer := getattr(node, "parent", None):
        yield outer
        node = outer


def enclosing(node: ast.AST, kind: type[_Node]) -> _Node | None:
    for outer in ancestors(node):
        if isinstance(outer, kind):
            return outer
    return None


def statement_of(node: ast.AST) -> ast.stmt:
    """The innermost statement that `node` is, or is part of."""
    found = node if isinstance(node, ast.stmt) else enclosing(node, ast.stmt)
    assert found
    return found


def function_of(node: ast.AST) -> Function | None:
    """The innermost `def` that `node` is part of."""
    return next((outer for outer in ancestors(node) if isinstance(outer, Function)), None)


def _positions(node: ast.AST) -> Positions:
    known = node.__dict__
    while "positions" not in known:
        known = known["parent"].__dict__
    # Keeping it here shortens the climb for the nodes below.
    found: Positions = known["positions"]
    node.__dict__["positions"] = found
    return found


def span(node: ast.AST) -> Span:
    """Without any brackets around the node, and with a definition's decorators."""
    found: Span | None = node.__dict__.get("span")
    if found is None:
        found = node.__dict__["span"] = _find_span(node)
    return found


def _find_span(node: Any) -> Span:
    if not hasattr(node, "lineno"):
        # `ast` gives no place to a `case`, a `with` item, a `for` clause or a parameter list.
        parts = [span(child) for child in direct_children(node)]
        start = span(parent(node)).start
        return Span(min(parts).start, max(parts).end) if parts else Span(start, start)
    found = _positions(node).span(
        node.lineno, node.col_offset, node.end_lineno, node.end_col_offset
    )
    if isinstance(node, Definition) and node.decorator_list:
        decorator = span(node.decorator_list[0]).start
        return Span(file_text(node).rfind("@", 0, decorator), found.end)
    return found


def file_text(node: ast.AST) -> str:
    return _positions(node).text


def source(node: ast.AST) -> str:
    start, end = span(node)
    return file_text(node)[start:end]


def walk(node: ast.AST) -> Iterator[ast.AST]:
    """`node` and all under it, except the fields of f-strings."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        if _CHILD_FIELDS[type(node)]:
            pending += reversed(direct_children(node))


def own_statements(node: ast.AST) -> Iterator[ast.stmt]:
    """The statements under `node`, without those of nested functions and classes."""
    pending = _block_parts(node)[::-1]
    while pending:
        part = pending.pop()
        if isinstance(part, ast.stmt):
            yield part
        has_blocks = hasattr(part, "body") or isinstance(part, ast.Match)
        if has_blocks and not isinstance(part, Definition):
            pending += reversed(_block_parts(part))


def _block_parts(node: ast.AST) -> list[ast.AST]:
    return [child for child in direct_children(node) if isinstance(child, _BLOCK_PARTS)]


def header_of(statement: ast.AST) -> list[ast.AST]:
    """The parts of a statement that are not its blocks: for an `if`, the test."""
    return [child for child in direct_children(statement) if not isinstance(child, _BLOCK_PARTS)]


def block_of(statement: ast.stmt) -> list[ast.stmt]:
    """The list that a statement is in. Outside functions, that may be the statement alone."""
    for field in ("body", "orelse", "finalbody"):
        block: list[ast.stmt] = getattr(parent(statement), field, [])
        if block and span(block[0]).start <= span(statement).start < span(block[-1]).end:
            return block
    return [statement]


def parameters_of(function: Function | ast.Lambda) -> dict[ast.arg, ast.expr | None]:
    """Each named parameter, in order, with its default."""
    signature = function.args
    positional = [*signature.posonlyargs, *signature.args]
    defaults = [None] * (len(positional) - len(signature.defaults)) + signature.defaults
    pairs = zip(positional + signature.kwonlyargs, defaults + signature.kw_defaults, strict=True)
    return dict(pairs)


def default_of(parameter: ast.arg) -> ast.expr | None:
    function = parent(parent(parameter))
    assert isinstance(function, Function | ast.Lambda)
    return parameters_of(function).get(parameter)


def is_string(node: ast.AST | None) -> TypeGuard[String]:
    """Whether this is a string literal, an f-string or a bytes literal."""
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str | bytes)
    return isinstance(node, ast.JoinedStr)


def is_none(node: ast.AST | None) -> bool:
    return isinstance(node, ast.Constant) and node.value is None


def is_annotation(node: ast.AST) -> bool:
    owner = parent(node)
    return node is getattr(owner, "annotation", None) or node is getattr(owner, "returns", None)


def literal_text(node: ast.AST | None) -> str | None:
    """The value of a plain string literal."""
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def name_of(node: ast.AST | None) -> str:
    """The last name: `size` for `size`, `a.size`, `a.size()`, `a["size"]` and `a.get("size")`."""
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name) | ast.arg(arg=name):
            return name
        case ast.keyword(arg=keyword):
            return keyword or ""
        case ast.Call(func=ast.Attribute(attr="get"), args=[ast.Constant(value=str(key)), *_]):
            return key
        case ast.Call(func=callee):
            return name_of(callee)
        case ast.Subscript(slice=index):
            return literal_text(index) or ""
    return ""


def name_span(node: ast.AST) -> Span | None:
    """Where a node's `name_of`, or a string's value, is written. None if that is in pieces."""
    match node:
        case ast.Call(func=ast.Attribute(attr="get"), args=[ast.Constant(value=str()) as key, *_]):
            return name_span(key)
        case ast.Call(func=inner) | ast.Subscript(slice=inner):
            return name_span(inner)
    name = literal_text(node) or name_of(node)
    find = (
        file_text(node).find if isinstance(node, ast.keyword | ast.arg) else file_text(node).rfind
    )
    start = find(name, *span(node))
    return Span(start, start + len(name)) if name and start >= 0 else None


def bound_name(node: ast.AST) -> str | None:
    """The name that a node binds or declares."""
    match node:
        case ast.Name():
            return None if isinstance(node.ctx, ast.Load) else node.id
        case ast.arg():
            return node.arg
        case ast.alias():
            return node.asname or node.name.partition(".")[0]
        case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
            return node.name
        case ast.ExceptHandler() | ast.MatchAs() | ast.MatchStar():
            return node.name
        case ast.MatchMapping():
            return node.rest
    return None


def called_name(node: ast.AST) -> str:
    """`read` for `stream.read(n)`, and nothing for what is not a call."""
    return name_of(node.func) if isinstance(node, ast.Call) else ""


def keyword_value(call: ast.Call, name: str) -> ast.expr | None:
    return next((keyword.value for keyword in call.keywords if keyword.arg == name), None)


def rows_of(node: ast.AST | None) -> dict[str, ast.expr]:
    """The values of `{"a": 1}` or `dict(a=1)`, by their keys. Other keys are left out."""
    if isinstance(node, ast.Dict):
        pairs = zip(map(literal_text, node.keys), node.values, strict=True)
        return {key: value for key, value in pairs if key is not None}
    if isinstance(node, ast.Call) and called_name(node) == "dict":
        return {each.arg: each.value for each in node.keywords if each.arg}
    return {}


def targets_of(statement: ast.AST) -> list[ast.expr]:
    """What a plain or annotated assignment assigns to."""
    if isinstance(statement, ast.Assign):
        return statement.targets
    if isinstance(statement, ast.AnnAssign) and statement.value:
        return [statement.target]
    return []


def operands_of(operation: ast.BinOp | ast.AugAssign) -> tuple[ast.expr, ast.expr]:
    if isinstance(operation, ast.BinOp):
        return operation.left, operation.right
    return operation.target, operation.value


def chain_of(node: ast.expr, operator: type[ast.operator]) -> list[ast.expr]:
    """The terms of a sum, or the factors of a product, however they are bracketed."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, operator):
        return chain_of(node.left, operator) + chain_of(node.right, operator)
    return [node]


def has_starred(elements: list[ast.expr]) -> bool:
    """After `*rest`, nobody can tell which element goes where."""
    return any(isinstance(element, ast.Starred) for element in elements)


def is_read(node: ast.Name | ast.Attribute) -> bool:
    """The target of `size += 1` is read too."""
    return isinstance(node.ctx, ast.Load) or isinstance(parent(node), ast.AugAssign)
