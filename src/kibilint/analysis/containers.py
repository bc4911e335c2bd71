"""What a dictionary or a list in a variable may hold, given all that the file does with it."""

import ast

from kibilint.analysis.bindings import assigned_value, scope_of
from kibilint.analysis.scopes import Scopes, Variable
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes

_NEW_CONTAINERS = (ast.Dict, ast.DictComp, ast.List, ast.ListComp, ast.BinOp, ast.Call)


def entry_sources(scopes: Scopes, item: ast.Subscript) -> list[ast.AST] | None:
    """What may have set `table["key"]`: values in displays, and stores. None if unsure."""
    table, key = item.value, item.slice
    if not (isinstance(table, ast.Name) and isinstance(key, ast.Constant)):
        return None
    variable = scopes.variable(table.id, table)
    if not variable.all_bindings or scopes.has_unparsed_use(variable):
        return None
    stores: list[ast.AST] = []
    for use in scopes.reads(variable):
        owner = nodes.parent(use)
        if isinstance(owner, ast.Subscript) and not isinstance(owner.ctx, ast.Load):
            if not isinstance(owner.slice, ast.Constant) or _moves_elements(owner):
                return None
            if owner.slice.value == key.value:
                stores.append(owner)
        elif _moves_elements(owner) or not _only_reads(use, variable):
            return None
    entries = [_entry(binding, key.value) for binding in scopes.reaching(table) or ()]
    if entries and all(entries):
        return [entry for entry in entries if entry] + stores
    return stores if _is_always_stored(scopes, item, variable, stores) else None


def _moves_elements(use: ast.AST) -> bool:
    """After `del row[0]` or `row.sort()`, an index means another element."""
    if isinstance(use, ast.Subscript):
        return isinstance(use.ctx, ast.Del) and nodes.literal_text(use.slice) is None
    return isinstance(use, ast.Attribute) and use.attr in ("sort", "reverse")


def _entry(binding: ast.AST, key: object) -> ast.expr | None:
    display = assigned_value(binding)
    if not isinstance(display, ast.Dict) or _is_shared(binding):
        return None
    found = None
    for written, value in zip(display.keys, display.values, strict=True):
        if not isinstance(written, ast.Constant):
            found = None  # `**others` or a computed key may replace it
        elif written.value == key:
            found = value
    return found


def _is_always_stored(
    scopes: Scopes, item: ast.Subscript, variable: Variable, stores: list[ast.AST]
) -> bool:
    """Whether every path to `item` passes one of the stores after the variable was last bound."""
    scope = scope_of(item)
    if not stores or variable.remote_bindings or scope is not variable.scope:
        return False
    if any(map(_is_alias, variable.bindings)):
        return False
    local = [store for store in stores if scope_of(store) is scope]
    found = scopes.reaching_among(item, variable.bindings + local, scope)
    return bool(found and found.bindings and set(found.bindings) <= set(local))


def added_elements(scopes: Scopes, binding: ast.Name) -> list[ast.expr] | None:
    """What is put into the list that `binding` gets. None if it may change in another way."""
    variable = scopes.variable(binding.id, binding)
    added = []
    for use in scopes.reads(variable):
        owner = nodes.parent(use)
        outer = nodes.parent(owner)
        adds = isinstance(owner, ast.Attribute) and owner.attr in NAMES["adds_element"]
        if adds and isinstance(outer, ast.Call) and outer.func is owner:
            added += outer.args[-1:]
        elif isinstance(owner, ast.Subscript) and not isinstance(owner.ctx, ast.Load):
            return None
        elif not _only_reads(use, variable):
            return None
    return None if _is_shared(binding) or scopes.has_unparsed_use(variable) else added


def _is_shared(binding: ast.AST) -> bool:
    """In `first = second = {}`, a change through one name is a change to the other."""
    return len(nodes.targets_of(nodes.parent(binding))) != 1


def _is_alias(binding: ast.AST) -> bool:
    """True for `mine = theirs`, after which a change to `theirs` changes `mine` too."""
    if isinstance(binding, ast.arg):
        return False
    is_new = isinstance(assigned_value(binding), _NEW_CONTAINERS)
    return not is_new or _is_shared(binding)


def _only_reads(use: ast.Name, variable: Variable) -> bool:
    """Whether a use can neither change a container nor hand it to code that might."""
    owner = nodes.parent(use)
    match owner:
        case ast.Subscript() | ast.Compare() | ast.BinOp() | ast.UnaryOp() | ast.JoinedStr():
            return True
        case ast.For() | ast.comprehension() | ast.If() | ast.While() | ast.Starred():
            return True
        case ast.IfExp(test=test):
            return use is test
        case ast.Attribute(attr=method):
            return method in NAMES["reads_container"]
        case ast.keyword(arg=None):
            return True
        case ast.Call() | ast.keyword():
            call = nodes.parent(owner) if isinstance(owner, ast.keyword) else owner
            name = nodes.called_name(call)
            return any(name in NAMES[kind] for kind in ("reads_argument", "shows", "plots"))
        case ast.Return():
            # After `return sizes`, the function reads its own list no more.
            return isinstance(variable.scope, nodes.Function) and scope_of(use) is variable.scope
    return False
