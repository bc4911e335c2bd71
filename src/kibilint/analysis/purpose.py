"""What the code around an expression calls it: its variable, keyword, key or parameter."""

import ast

from kibilint.analysis import naming
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes


def names_for(node: ast.AST) -> tuple[str, ...]:
    """The names that say what an expression is, innermost first."""
    names = []
    inner = node
    for owner in nodes.ancestors(node):
        name, is_last = _name_from(owner, inner)
        names += [name] if name else []
        if is_last:
            break
        inner = owner
    own = nodes.name_of(node) if isinstance(node, ast.Name | ast.Attribute) else ""
    return (*names, own) if own else tuple(names)


def _name_from(owner: ast.AST, inner: ast.AST) -> tuple[str, bool]:
    """What `owner` calls its child, and whether the nodes further out are about something else."""
    match owner:
        case ast.keyword(arg=name):
            return name or "", name != "default"
        case ast.Call():
            return _name_from_call(owner, inner)
        case ast.arguments():
            return _parameter_with_default(owner, inner), True
        case ast.Dict():
            keys = dict[ast.AST, ast.AST | None](zip(owner.values, owner.keys, strict=True))
            return nodes.literal_text(keys.get(inner)) or "", True
        case ast.Compare():
            others = [side for side in (owner.left, *owner.comparators) if side is not inner]
            return nodes.name_of(unwrapped(others[0])), True
        # In `sectors = size // 512`, the size is no number of sectors.
        case ast.BinOp(op=ast.Div() | ast.FloorDiv()):
            return "", True
        case ast.BinOp(op=ast.BitAnd() | ast.BitOr()):
            return "mask", True
        case ast.Slice():
            return "length" if inner is owner.upper else "offset", True
        case ast.Tuple() if paired := _paired_target(owner, inner):
            return nodes.name_of(paired), True
        case ast.Assign(targets=[target, *_]) | ast.AnnAssign(target=target):
            return nodes.name_of(target), True
        case ast.AugAssign(target=target):
            return nodes.name_of(target), True
    return "", isinstance(owner, ast.stmt)


def _name_from_call(call: ast.Call, argument: ast.AST) -> tuple[str, bool]:
    name = nodes.called_name(call)
    if name in NAMES["keeps_size"] or name in ("pow", "min", "max"):
        return "", False
    if name in NAMES["looks_up"]:
        keys = filter(None, map(nodes.literal_text, call.args))
        return next(keys, ""), False
    if isinstance(argument, ast.keyword):
        # `size = Field(default=1024)`
        return "", False
    if name in NAMES["takes_bytes"] and argument in call.args[:1]:
        return "bytes", True
    if name == "range":
        return ("count" if len(call.args) == 1 else ""), True
    # `to_gb(2048)` is named after its result, not its argument.
    return ("" if naming.origin_of(name) else name), True


def unwrapped(node: ast.expr) -> ast.expr:
    """`size` for `abs(size)` and `round(size, 1)`."""
    while isinstance(node, ast.Call) and nodes.called_name(node) in NAMES["keeps_size"]:
        if not node.args:
            break
        node = node.args[0]
    return node


def _parameter_with_default(signature: ast.arguments, default: ast.AST) -> str:
    function = nodes.parent(signature)
    assert isinstance(function, nodes.Function | ast.Lambda)
    parameters = nodes.parameters_of(function)
    return next((each.arg for each in parameters if parameters[each] is default), "")


def _paired_target(values: ast.Tuple, value: ast.AST) -> ast.expr | None:
    """`rows` for the 2 in `size, rows = 1, 2`."""
    for target in nodes.targets_of(nodes.parent(values)):
        if isinstance(target, ast.Tuple) and len(target.elts) == len(values.elts):
            return dict[ast.AST, ast.expr](zip(values.elts, target.elts, strict=True))[value]
    return None
