"""Follows a number forward, to the places that show which unit it is in."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from kibilint.analysis import calls, naming
from kibilint.analysis.arithmetic import operate
from kibilint.analysis.program import Program
from kibilint.analysis.values import INPUT, Constant, Scaled
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin

# A number is followed through this many assignments and calls.
_MAX_STEPS = 3
# A number that is read in more places than this is not followed at all.
_MAX_READS = 60
_NOT_NUMERIC = ast.In | ast.NotIn | ast.Is | ast.IsNot


@dataclass(frozen=True)
class Converted:
    """The number is multiplied by `value.scale`: `size * 1024`."""

    node: ast.AST
    value: Scaled


@dataclass(frozen=True)
class Matched:
    """The number is on the scale of `value`: `size > used / 1024`, or `read(size)`."""

    node: ast.AST
    value: Scaled


Use = Converted | Matched


class _TooManyReads(Exception):
    pass


def uses_of(program: Program, reads: Iterable[ast.expr]) -> list[Use]:
    """What is done with a number that is read at these places."""
    try:
        return list(_Follower(program).follow(list(reads), _MAX_STEPS))
    except _TooManyReads:
        return []


def reads_of(program: Program, binding: ast.AST) -> list[ast.expr]:
    """The places that may read what a parameter, a variable or an attribute was given."""
    name = nodes.name_of(binding)
    if isinstance(binding, ast.Attribute):
        return list(attribute_reads(program, name))
    if not isinstance(binding, ast.Name | ast.arg):
        return []
    variable = program.scopes.variable(name, binding)
    reads = program.scopes.reads(variable)
    found: list[ast.expr] = [r for r in reads if binding in (program.scopes.reaching(r) or ())]
    if isinstance(variable.scope, ast.ClassDef):
        found += attribute_reads(program, name)
    return found


def same_reads(program: Program, read: ast.expr) -> list[ast.expr]:
    """The other places that read the same value as a variable or an attribute has at `read`."""
    if isinstance(read, ast.Name):
        scopes = program.scopes
        bindings = scopes.reaching(read)
        reads = scopes.reads(scopes.variable(read.id, read)) if bindings else []
        return [
            other for other in reads if other is not read and scopes.reaching(other) == bindings
        ]
    function = nodes.function_of(read)
    if function is None or not isinstance(read, ast.Attribute | ast.Subscript):
        return []
    shape = ast.dump(read)
    alike = [node for node in nodes.walk(function) if isinstance(node, type(read))]
    named = [node for node in alike if nodes.name_of(node) == nodes.name_of(read)]
    if not nodes.name_of(read) or any(isinstance(node.ctx, ast.Store) for node in named):
        return []
    return [node for node in named if node is not read and ast.dump(node) == shape]


def attribute_reads(program: Program, name: str) -> list[ast.Attribute]:
    """After `options.size *= 1024` the attribute is in another unit, so only that read counts."""
    reads = program.attributes(name)
    return [read for read in reads if _is_stored_back(read)] or reads


def keyed_reads(program: Program, key: str) -> list[ast.expr]:
    """Each `options["key"]` and `options.get("key")`. None at all if the key is stored to."""
    found: list[ast.expr] = []
    for owner in map(nodes.parent, program.tree.names.strings(key)):
        if isinstance(owner, ast.Subscript) and not isinstance(owner.ctx, ast.Load):
            return []
        if isinstance(owner, ast.Subscript | ast.Call) and nodes.name_of(owner) == key:
            found.append(owner)
    return found


def _is_stored_back(read: ast.Attribute) -> bool:
    statement = nodes.statement_of(read)
    if isinstance(statement, ast.AugAssign):
        return read is statement.target and not isinstance(statement.op, ast.Add | ast.Sub)
    targets = [each for each in nodes.targets_of(statement) if isinstance(each, ast.Attribute)]
    is_changed = nodes.parent(read) is not statement
    return is_changed and any(target.attr == read.attr for target in targets)


class _Follower:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._seen: set[ast.AST] = set()

    def follow(self, reads: list[ast.expr], steps_left: int) -> Iterator[Use]:
        reads = [read for read in reads if read not in self._seen]
        self._seen.update(reads)
        if len(self._seen) > _MAX_READS:
            raise _TooManyReads
        for read in reads:
            if not self._may_be_rescaled(read):
                yield from self._use(read, steps_left)

    def _may_be_rescaled(self, read: ast.expr) -> bool:
        """As `size` is after `if large: size *= 1024`."""
        if not isinstance(read, ast.Name):
            return False
        bindings = self._program.scopes.reaching(read) or []
        if len(bindings) < 2:
            return False
        values = map(self._program.evaluate, bindings)
        return any(isinstance(value, Scaled) and value.conversions for value in values)

    def _use(self, read: ast.expr, steps_left: int) -> Iterator[Use]:
        node, value = self._product_around(read)
        if value.conversions:
            yield Converted(node, value)
        elif value == INPUT:
            yield from self._matches(node)
            if steps_left:
                for binding in receivers_of(self._program, node):
                    yield from self.follow(reads_of(self._program, binding), steps_left - 1)

    def _product_around(self, read: ast.expr) -> tuple[ast.AST, Scaled]:
        """The largest expression that only scales `read`, and how it does."""
        node: ast.AST = read
        value = INPUT
        while True:
            owner = nodes.parent(node)
            if isinstance(owner, ast.BinOp | ast.AugAssign):
                scaled = self._scaled(owner, node, value)
                if scaled is None:
                    return node, value
                value = scaled
            elif node not in passed_through(owner):
                return node, value
            node = owner

    def _scaled(
        self, owner: ast.BinOp | ast.AugAssign, node: ast.AST, value: Scaled
    ) -> Scaled | None:
        left, right = nodes.operands_of(owner)
        is_division = isinstance(owner.op, ast.Div | ast.FloorDiv | ast.LShift | ast.RShift)
        if not (isinstance(owner.op, ast.Mult) or (is_division and node is left)):
            return None
        other = self._program.evaluate(right if node is left else left)
        if not isinstance(other, Constant):
            # In `count * (size / 1024)`, the 1024 converts the size, and not the count.
            if getattr(other, "factors", ()) or isinstance(owner, ast.AugAssign):
                return None
            other = INPUT
        result = operate(owner.op, value, other)
        return result if isinstance(result, Scaled) else None

    def _matches(self, node: ast.AST) -> Iterator[Matched]:
        owner = nodes.parent(node)
        for other in counterparts(node):
            value = self._program.evaluate(other)
            if isinstance(value, Scaled) and (value.conversions or value.origin):
                yield Matched(other, value)
        if isinstance(owner, ast.keyword) and (origin := naming.origin_of(owner.arg or "")):
            yield Matched(owner, Scaled(origin))
        elif isinstance(owner, ast.Call) and owner.args[:1] == [node]:
            if nodes.called_name(owner) in NAMES["takes_bytes"]:
                yield Matched(owner, Scaled(Origin(BYTE)))


def receivers_of(program: Program, node: ast.AST, *, enters_calls: bool = True) -> list[ast.AST]:
    """The variables and parameters that get an expression's value as it is."""
    owner = nodes.parent(node)
    if isinstance(owner, ast.arguments):
        parameters = [*owner.posonlyargs, *owner.args, *owner.kwonlyargs]
        return [each for each in parameters if nodes.default_of(each) is node]
    call = nodes.parent(owner) if isinstance(owner, ast.keyword) else owner
    if not isinstance(call, ast.Call):
        return list(nodes.targets_of(owner))
    callee = calls.callee_of(call, program.scopes, program.members) if enters_calls else None
    passed = calls.arguments_of(call, callee) if callee else None
    return [parameter for parameter, argument in (passed or {}).items() if argument is node]


def counterparts(node: ast.AST) -> list[ast.expr]:
    """What a number is compared with or added to, and so shares its unit with."""
    owner = nodes.parent(node)
    if isinstance(owner, ast.Compare):
        is_numeric = not any(isinstance(operator, _NOT_NUMERIC) for operator in owner.ops)
        sides = [owner.left, *owner.comparators] if is_numeric else []
    elif isinstance(owner, ast.BinOp) and isinstance(owner.op, ast.Add | ast.Sub):
        sides = [owner.left, owner.right]
    elif isinstance(owner, ast.AugAssign) and isinstance(owner.op, ast.Add | ast.Sub):
        sides = [owner.target, owner.value]
    else:
        sides = []
    return [side for side in sides if side is not node]


def passed_through(node: ast.AST) -> list[ast.expr]:
    """The parts whose unit an expression keeps: `size` in `int(size)` and `max(size, 1)`."""
    match node:
        case ast.BoolOp(op=ast.Or()):
            return node.values
        case ast.IfExp():
            return [node.body, node.orelse]
        case ast.Call() if nodes.called_name(node) in ("min", "max"):
            return node.args
        case ast.Call() if nodes.called_name(node) in NAMES["keeps_size"]:
            return node.args[:1]
    return []
