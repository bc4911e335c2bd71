"""Finds where one file gives a named setting its default.

SPOOL_LIMIT = 4096                            def run(spool_limit=4096): ...
os.getenv("SPOOL_LIMIT", "4096")              spool_limit: int = Field(default=4096)
add_argument("--spool-limit", default=4096)   DEFAULTS = {"spool_limit": 4096}
"""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

from kibilint.analysis import naming
from kibilint.analysis.bindings import assigned_value, scope_of
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes


@dataclass(frozen=True)
class Definition:
    """`default` is None if it cannot be told: in `cache.size = 64`, 64 may be any passing value."""

    node: ast.AST  # the value, or a statement that does not parse
    default: ast.expr | None


def definitions_in(program: Program, name: str) -> list[Definition]:
    """The definitions of a setting, under each usual spelling of its name."""
    mentions = (node for each in spellings(name) for node in program.tree.names.mentions(each))
    found: dict[ast.AST, Definition] = {}
    for node in mentions:
        for each in _definitions_at(program, node, name):
            # `self.limit = getenv("LIMIT", 4096)` has the name twice, and is one definition.
            if each.default or each.node not in found:
                found[each.node] = each
    return list(found.values())


def spellings(name: str) -> list[str]:
    """`spool_limit`, `SPOOL_LIMIT` and `spool-limit`, for any one of them.

    `spoolLimit` may be another language's, and `db.spool_limit` another section's. Those must be
    in the code as they are written.
    """
    written = name.lstrip("-")
    if written.isalnum() or "." in written:
        return [written]
    snake = written.lower().replace("-", "_")
    return list(dict.fromkeys((written, snake, snake.upper(), snake.replace("_", "-"))))


def _definitions_at(program: Program, node: ast.AST, name: str) -> Iterator[Definition]:
    words = naming.words(name)
    if isinstance(node, nodes.Unparsed):
        yield Definition(node, None)
        return
    if naming.words(nodes.literal_text(node) or nodes.name_of(node)) != words:
        return
    value, is_setting = _value_given(node)
    default = default_in(value) if value else None
    # `def run(spool_limit=SPOOL_LIMIT)` only passes the setting on.
    if default is None or naming.words(nodes.name_of(default)) == words:
        return
    if nodes.is_none(default) and not is_setting:
        return
    # `SPOOL_LIMIT` is a variable or a constant, so a parameter only shares its name.
    if is_setting and not (name.isupper() and isinstance(node, ast.arg)):
        yield Definition(default, default)
    elif isinstance(default, ast.Constant) or isinstance(program.evaluate(default), Constant):
        yield Definition(default, None)


def _value_given(node: ast.AST) -> tuple[ast.expr | None, bool]:
    """What a mention of the name is given, and whether that is a setting's default."""
    owner = nodes.parent(node)
    match node, owner:
        case ast.arg(), _:
            function = nodes.parent(owner)
            assert isinstance(function, nodes.Function | ast.Lambda)
            return nodes.parameters_of(function).get(node), True
        case ast.Name(), _:
            return assigned_value(node), isinstance(scope_of(node), ast.Module | ast.ClassDef)
        case ast.Attribute(), _:
            return assigned_value(node), False
        case ast.keyword(), ast.Call() if nodes.called_name(owner) in NAMES["holds_defaults"]:
            return node.value, _is_table_of_defaults(owner)
        case ast.Constant(), ast.Dict() if node in owner.keys:
            return owner.values[owner.keys.index(node)], _is_table_of_defaults(owner)
        case ast.Constant(), ast.Subscript():
            return assigned_value(owner), False
        case ast.Constant(), ast.Call():
            return _default_of_call(owner, node), True
        case ast.Constant(), ast.keyword() if owner.arg in NAMES["names_setting"]:
            return _default_of_call(nodes.parent(owner), node), True
        # `envvar=["SPOOL_LIMIT"]`
        case ast.Constant(), ast.List() if nodes.name_of(nodes.parent(owner)) == "envvar":
            return _default_of_call(nodes.parent(nodes.parent(owner)), node), True
    return None, False


def _default_of_call(call: ast.AST, key: ast.AST) -> ast.expr | None:
    """The default in a call that names a setting: a declaration, or a look-up."""
    if not isinstance(call, ast.Call):
        return None
    if default := _keyword_default(call):
        return default
    if _is_look_up(call) and key in call.args[:-1]:
        return call.args[call.args.index(key) + 1] if _ends_in_default(call, key) else None
    if _is_declaration(call):
        return _positional_default(call) or _default_of_parameter(call)
    return _fallback_after(call) if _is_look_up(call) else None


def _is_look_up(call: ast.Call) -> bool:
    """True for `conf.get(...)`, `env.int(...)` and `get_env_float(...)`."""
    name = nodes.called_name(call)
    owner = nodes.name_of(call.func.value) if isinstance(call.func, ast.Attribute) else ""
    is_typed = name in NAMES["plain_types"] and owner == "env"
    return is_typed or name in NAMES["looks_up"] or naming.has_word(name, "reads_setting")


def _ends_in_default(call: ast.Call, key: ast.AST) -> bool:
    """In `parser.get("spool_limit", "unit")`, the key is a section, and a word is no default."""
    return len(call.args) > 1 and call.args[-2] is key


def _is_declaration(call: ast.Call) -> bool:
    return naming.has_word(nodes.called_name(call), "declares_setting")


def _keyword_default(call: ast.Call) -> ast.expr | None:
    return next((each.value for each in call.keywords if each.arg in NAMES["gives_default"]), None)


def _positional_default(call: ast.Call) -> ast.expr | None:
    """The 4096 of `Option(4096, "--spool-limit")` and `DEFINE_integer("spool_limit", 4096)`."""
    for argument in call.args[:2]:
        text = nodes.literal_text(argument)
        is_omitted = isinstance(argument, ast.Constant) and argument.value is ...
        if not is_omitted and (text is None or text[:1].isdigit()):
            return argument
    return None


def _default_of_parameter(call: ast.Call) -> ast.expr | None:
    """The 4096 of `limit: Annotated[int, Option("--spool-limit")] = 4096`."""
    parameter = nodes.enclosing(call, ast.arg)
    return _value_given(parameter)[0] if parameter else None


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


def default_in(value: ast.expr) -> ast.expr:
    """The 4096 in `int(getenv("LIMIT", 4096))`, and the string in `parse_size("4M")`."""
    inner: ast.expr | None = None
    match value:
        case ast.BoolOp(op=ast.Or(), values=[*_, last]):
            inner = last
        # In `getenv("LIMIT_MB", 4) * 1024`, the setting is what is looked up.
        case ast.BinOp(left=ast.Call() as call) if _holds_look_up(call):
            return default_in(call)
        case ast.Call() if default := _keyword_default(value):
            inner = default
        case ast.Call(args=[_, *_, last]) if _is_look_up(value):
            inner = last
        case ast.Call() if _is_declaration(value):
            inner = _positional_default(value)
        case ast.Call(args=[only], keywords=[]) if not _is_look_up(value):
            is_plain = nodes.called_name(value) in NAMES["keeps_size"]
            if is_plain or nodes.is_string(only) or _holds_look_up(only):
                inner = only
    return default_in(inner) if inner else value


def _holds_look_up(node: ast.expr) -> bool:
    return any(isinstance(each, ast.Call) and _is_look_up(each) for each in nodes.walk(node))


def _is_table_of_defaults(table: ast.AST) -> bool:
    """True in `DEFAULTS = {...}` and `def default_config()`, and false for a request's body."""
    names = [nodes.called_name(table)]
    for owner in nodes.ancestors(table):
        names += map(nodes.name_of, nodes.targets_of(owner))
        if isinstance(owner, ast.keyword):
            names.append(nodes.name_of(owner))
        if isinstance(owner, nodes.Function):
            # A function's `config = {...}` may be built for one call.
            return any(naming.has_word(name, "default") for name in (*names, owner.name))
    return any(naming.has_word(name, "table_of_defaults") for name in names)
