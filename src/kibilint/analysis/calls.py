"""Finds the function in this file that a call goes to, and what passes between them."""

import ast

from kibilint.analysis.bindings import assigned_value, scope_of
from kibilint.analysis.members import Members
from kibilint.analysis.scopes import Scopes
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes

Helper = nodes.Function | ast.Lambda


def helper_of(call: ast.Call, scopes: Scopes, members: Members) -> Helper | None:
    """The function that gives a call its result. A decorator may change what that returns."""
    callee = callee_of(call, scopes, members)
    decorators = getattr(callee, "decorator_list", ())
    return callee if NAMES["plain_decorators"].issuperset(map(nodes.name_of, decorators)) else None


def callee_of(call: ast.Call, scopes: Scopes, members: Members) -> Helper | None:
    """The function that gets a call's arguments."""
    callee = call.func
    if isinstance(callee, ast.Lambda):
        return callee
    if isinstance(callee, ast.Name) and not scopes.is_local(callee):
        if not scopes.names.may_be_function(callee.id):
            return None
    binding = scopes.only_binding(callee)
    if isinstance(callee, ast.Attribute):
        candidates = members.bindings(callee)
        binding = candidates[0] if len(candidates) == 1 else None
    if isinstance(binding, nodes.Function):
        return binding
    value = assigned_value(binding) if binding else None
    return value if isinstance(value, ast.Lambda) else None


def initialiser_of(owner: ast.ClassDef, scopes: Scopes) -> nodes.Function | None:
    variable = scopes.owned(owner, "__init__")
    bindings = variable.bindings if variable else []
    return next((binding for binding in bindings if isinstance(binding, nodes.Function)), None)


def is_property(function: nodes.Function) -> bool:
    return any(nodes.name_of(each).endswith("property") for each in function.decorator_list)


def is_generator(helper: Helper) -> bool:
    notes = nodes.notes(helper)
    if "is_generator" not in notes:
        yields = (at for at in nodes.walk(helper) if isinstance(at, ast.Yield | ast.YieldFrom))
        notes["is_generator"] = any(scope_of(each) is helper for each in yields)
    return bool(notes["is_generator"])


def results_of(helper: Helper) -> list[ast.expr]:
    """The expressions that a function returns, other than None."""
    if isinstance(helper, ast.Lambda):
        return [helper.body]
    returns = [each for each in nodes.own_statements(helper) if isinstance(each, ast.Return)]
    return [each.value for each in returns if each.value and not nodes.is_none(each.value)]


def results_as_used(results: list[ast.expr], call: ast.Call) -> list[ast.expr]:
    """Of a helper that returns its value alone or in a tuple, the results that a call expects."""
    tuples: list[ast.expr] = [each for each in results if isinstance(each, ast.Tuple)]
    if len(tuples) in (0, len(results)):
        return results
    owner = nodes.parent(call)
    is_unpacked = any(isinstance(each, ast.Tuple | ast.List) for each in nodes.targets_of(owner))
    if is_unpacked or isinstance(owner, ast.Subscript):
        return tuples
    return [each for each in results if each not in tuples]


def arguments_of(call: ast.Call, helper: Helper) -> dict[ast.arg, ast.expr] | None:
    """Each parameter, with its argument or its default. None if a `*` hides which is which."""
    if nodes.has_starred(call.args) or any(keyword.arg is None for keyword in call.keywords):
        return None
    parameters = nodes.parameters_of(helper)
    positional = [*helper.args.posonlyargs, *helper.args.args]
    if positional and _is_bound(call, helper):
        del positional[0]
    passed = {parameter: default for parameter, default in parameters.items() if default}
    passed |= dict(zip(positional, call.args, strict=False))
    for parameter in parameters:
        if value := nodes.keyword_value(call, parameter.arg):
            passed[parameter] = value
    return passed


def _is_bound(call: ast.Call, helper: Helper) -> bool:
    """Whether the call fills a method's first parameter by itself, as `self.scale(n)` does."""
    if not (isinstance(call.func, ast.Attribute) and isinstance(scope_of(helper), ast.ClassDef)):
        return False
    decorators = set(map(nodes.name_of, getattr(helper, "decorator_list", ())))
    if "staticmethod" in decorators:
        return False
    return "classmethod" in decorators or nodes.name_of(call.func.value) == "self"
