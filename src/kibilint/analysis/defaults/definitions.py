"""What one mention of a setting's name defines.

SPOOL_LIMIT = 4096                            def run(spool_limit=4096): ...
os.getenv("SPOOL_LIMIT", "4096")              spool_limit: int = Field(default=4096)
add_argument("--spool-limit", default=4096)   DEFAULTS = {"spool_limit": 4096}
"""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum, auto

from kibilint.analysis import naming, usage
from kibilint.analysis.bindings import assigned_value, scope_of
from kibilint.analysis.defaults.libraries import SettingCall, setting_call
from kibilint.analysis.program import Program
from kibilint.syntax import nodes


class Kind(IntEnum):
    """The kinds of definition. An earlier one outranks a later one, but the first two are equal."""

    DECLARATION = auto()
    PARAMETER = auto()
    FALLBACK = auto()
    ASSIGNMENT = auto()  # to a local variable or an attribute; only a `watch` comment counts it


@dataclass(frozen=True)
class Definition:
    program: Program
    name: str  # as the code has it
    node: ast.AST  # where the code has it
    kind: Kind
    value: ast.expr | None  # None if there is a default, but it cannot be told
    call: SettingCall | None = None  # the one that declares it or looks it up

    @property
    def is_parameter(self) -> bool:
        """True also for `wait: int = Option(5)`, which is of the kind of a declaration."""
        return isinstance(self.node, ast.arg)

    @property
    def owner_name(self) -> str:
        """The function that has a parameter. For one of `__init__`, that is the class."""
        owners = (each for each in nodes.ancestors(self.node) if isinstance(each, nodes.Definition))
        return next((each.name for each in owners if each.name != "__init__"), self.name)


def definitions_at(program: Program, node: ast.AST) -> list[Definition]:
    """The definitions at a variable, a parameter, a key or a string. Most mentions have none."""
    name = nodes.literal_text(node) or nodes.name_of(node)
    found = _definitions_at(program, node, name)
    return [each for each in found if not _gives_nothing(each)]


def _gives_nothing(definition: Definition) -> bool:
    """True for `wait=None`, and for `wait=conf.wait`, which only passes the setting on."""
    value = definition.value
    # `conf.get("wait", WAIT)` has a constant for its fallback.
    if definition.call and isinstance(value, ast.Name) and value.id.isupper():
        return False
    is_copy = isinstance(value, ast.Name | ast.Attribute | ast.Subscript)
    passed = nodes.literal_text(value) or (nodes.name_of(value) if is_copy else "")
    return nodes.is_none(value) or naming.words(passed) == naming.words(definition.name)


def _definitions_at(program: Program, node: ast.AST, name: str) -> Iterator[Definition]:
    owner = nodes.parent(node)
    match node, owner:
        case ast.arg() as parameter, _:
            base = Definition(program, name, node, Kind.PARAMETER, nodes.default_of(parameter))
            yield from _of_variable(base, parameter.annotation)
        case ast.Name() | ast.Attribute(), ast.Assign() | ast.AnnAssign() if (
            node is not owner.value
        ):
            base = Definition(program, name, node, _kind_of_variable(node), assigned_value(node))
            yield from _of_variable(base, getattr(owner, "annotation", None))
        case ast.keyword(), ast.Call() if nodes.called_name(owner) == "dict":
            yield from _of_row(Definition(program, name, node, Kind.DECLARATION, node.value), owner)
        case ast.Constant(), ast.Dict() if node in owner.keys:
            value = owner.values[owner.keys.index(node)]
            yield from _of_row(Definition(program, name, node, Kind.DECLARATION, value), owner)
        case ast.Constant(), ast.Assign() | ast.AnnAssign() | ast.Dict():
            values = _defaults_beside_name(program, node)
            yield from (Definition(program, name, node, Kind.DECLARATION, each) for each in values)
        case ast.Constant(), ast.Call() | ast.keyword() | ast.List():
            call = setting_call(program, nodes.enclosing(node, ast.Call) or node)
            if call and node in call.names:
                yield from of_call(program, call, name, node)


def _kind_of_variable(target: ast.expr) -> Kind:
    scope = scope_of(target)
    if isinstance(target, ast.Attribute) or not isinstance(scope, ast.Module | ast.ClassDef):
        return Kind.ASSIGNMENT
    if isinstance(scope, ast.ClassDef):
        is_enumeration = any(naming.has_word(nodes.name_of(each), "enum") for each in scope.bases)
        return Kind.ASSIGNMENT if is_enumeration else Kind.DECLARATION
    tests = (each.test for each in nodes.ancestors(target) if isinstance(each, ast.If))
    is_in_script = any("__name__" in map(nodes.name_of, nodes.walk(test)) for test in tests)
    return Kind.ASSIGNMENT if is_in_script else Kind.DECLARATION


def _of_variable(base: Definition, annotation: ast.expr | None) -> Iterator[Definition]:
    """For a parameter, a field or a variable. Its value or its annotation may declare it."""
    program, value = base.program, base.value
    in_annotation = nodes.walk(annotation) if annotation else ()
    calls = filter(None, (setting_call(program, each) for each in (value, *in_annotation) if each))
    call = next(calls, None)
    is_declared = call is not None and not call.is_look_up
    if call and is_declared:
        # `wait: Annotated[int, Option(help="...")] = 5` has its default outside the call.
        value = call.default if value in (None, call.call) else value
        base = replace(base, kind=Kind.DECLARATION, value=value, call=call)
        if call.is_unclear:
            yield replace(base, value=None)
            return
    elif call and call.call is value and call.is_fallback and base.kind is Kind.DECLARATION:
        base = replace(base, kind=Kind.FALLBACK)
    elif value and naming.has_word(nodes.called_name(value), "declares_setting"):
        return  # the 3 of `IntegerField(3)` may be the field's number
    if nodes.is_none(value):
        reads = usage.reads_of(program, base.node)
        yield from (replace(base, value=each) for each in filter(None, map(_replacement, reads)))
    elif value:
        yield base


def _replacement(read: ast.expr) -> ast.expr | None:
    """The 4096 in `size or 4096`, `size if size else 4096` or `if size is None: size = 4096`."""
    owner, name = nodes.parent(read), nodes.name_of(read)
    match owner:
        case ast.BoolOp(op=ast.Or(), values=[first, fallback]) if first is read:
            return None if isinstance(nodes.parent(owner), ast.If | ast.While) else fallback
        case ast.IfExp() if read is not owner.test:
            is_tested = name in map(nodes.name_of, nodes.walk(owner.test))
            return (owner.orelse if read is owner.body else owner.body) if is_tested else None
        case ast.Compare(ops=[ast.Is()]) | ast.UnaryOp(op=ast.Not()):
            branch = nodes.parent(owner)
            for statement in branch.body if isinstance(branch, ast.If) else ():
                for target in nodes.targets_of(statement):
                    if naming.words(nodes.name_of(target)) == naming.words(name):
                        return assigned_value(target)
    return None


def of_call(program: Program, call: SettingCall, name: str, node: ast.AST) -> list[Definition]:
    """The definitions of the setting that a call declares or looks up."""
    kind = Kind.FALLBACK if call.is_fallback else Kind.DECLARATION
    base = Definition(program, name, node, kind, None, call)
    if call.is_unclear:
        return [base]
    if call.default and not nodes.is_none(call.default):
        return [replace(base, value=call.default)]
    if call.is_look_up:
        fallback = _fallback_after(call.call)
        return [replace(base, value=fallback)] if fallback else []
    # `wait: Annotated[int, Option("--wait")] = 5`
    holder = nodes.enclosing(call.call, ast.arg) or nodes.statement_of(call.call)
    variable = holder.target if isinstance(holder, ast.AnnAssign) else holder
    found = definitions_at(program, variable) if isinstance(variable, ast.arg | ast.Name) else []
    return [replace(each, name=name) for each in found if each.call is call]


def _fallback_after(call: ast.Call) -> ast.expr | None:
    """The 4096 of `int(getenv("SPOOL_LIMIT") or 4096)` and `to_int(getenv("...")) or 4096`."""
    inner: ast.AST = call
    for owner in nodes.ancestors(call):
        if isinstance(owner, ast.BoolOp) and isinstance(owner.op, ast.Or):
            return owner.values[-1] if owner.values[-1] is not inner else None
        if not (isinstance(owner, ast.Call) and owner.args == [inner]):
            break
        inner = owner
    return None


def _of_row(base: Definition, table: ast.AST) -> Iterator[Definition]:
    """For `"wait": 5` in a table of defaults, and for `"wait": {"default": 5}` in a schema."""
    assert base.value
    call = setting_call(base.program, base.value)
    if isinstance(base.value, ast.Dict) or nodes.called_name(base.value) == "dict":
        if default := nodes.rows_of(base.value).get("default"):
            yield replace(base, value=default, call=call)
    elif call and not call.is_look_up:
        yield from of_call(base.program, call, base.name, base.node)
    elif _is_table_of_defaults(table):
        yield base


def _is_table_of_defaults(table: ast.AST) -> bool:
    """True in `DEFAULTS = {...}` and `def default_config()`, and false for a request's body."""
    names: list[str] = []
    for owner in nodes.ancestors(table):
        names += map(nodes.name_of, nodes.targets_of(owner))
        if isinstance(owner, ast.keyword):
            names.append(nodes.name_of(owner))
        # `class Options(Base)` hands its defaults to `super().__init__({...})`.
        if nodes.called_name(owner) == "__init__" and (
            kind := nodes.enclosing(owner, ast.ClassDef)
        ):
            return naming.has_word(kind.name, "table_of_defaults")
        if isinstance(owner, nodes.Function):
            # A function's `config = {...}` may be built for one call.
            return any(naming.has_word(name, "default") for name in (*names, owner.name))
    return any(naming.has_word(name, "table_of_defaults") for name in names)


def _defaults_beside_name(program: Program, string: ast.AST) -> list[ast.expr]:
    """The 5 that goes with a string such as "wait", in each of these.

    class Wait: name = "wait"; default = 5      {"name": "wait", "default": 5}
    WAIT = "wait"; WAIT_DEFAULT = 5
    """
    owner = nodes.parent(string)
    if rows := nodes.rows_of(owner):
        return [rows["default"]] if rows.get("name") is string and "default" in rows else []
    found: list[ast.AST] = []
    for target in nodes.targets_of(owner):
        scope, name = scope_of(target), nodes.name_of(target)
        names = [f"{name}_DEFAULT", f"DEFAULT_{name}"] if name.isupper() else []
        names += ["default"] if name == "name" and isinstance(scope, ast.ClassDef) else []
        variables = filter(None, (program.scopes.owned(scope, each) for each in names))
        found += [binding for variable in variables for binding in variable.bindings]
    return list(filter(None, map(assigned_value, found)))
