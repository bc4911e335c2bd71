"""Reads the public API from docs/plugins.md, and finds where code goes beyond it.

The check is static, so it covers every branch. It takes its types from mypy, since a name alone
says too little: a `Rewrite` has a public `figure`, and another class may have a private one.
"""

import ast
import inspect
import os
import re
from typing import get_args, get_type_hints

from mypy import build, nodes, types
from mypy.modulefinder import BuildSource
from mypy.options import Options
from mypy.server.subexpr import get_subexpressions

import kibilint
from support import ROOT

# These reach an attribute without naming it in the code.
_REFLECTION = {
    "builtins.getattr",
    "builtins.hasattr",
    "builtins.setattr",
    "builtins.vars",
    "dataclasses.asdict",
    "dataclasses.astuple",
    "operator.attrgetter",
    "operator.methodcaller",
}


def resolve(path):
    """The object that a heading names. `Quantity.figure` is the class of that attribute."""
    first, *attributes = path.split(".")
    found = getattr(kibilint, first)
    for attribute in attributes:
        hint = get_type_hints(found)[attribute]
        found = get_args(hint)[0] if get_args(hint) else hint
    return found


def documented(page):
    """For each name in a heading, the names in the first column of the table below it.

    A row such as `spell(prefix, unit)` gives a name and its arguments.
    """
    api = {}
    for section in page.partition("\n## The public API\n")[2].split("\n### ")[1:]:
        heading, _, body = section.partition("\n")
        first_cells = " ".join(re.findall(r"^\| (.*?) \|", body, flags=re.M))
        members = {
            name: re.findall(r"\w+", arguments)
            for name, arguments in re.findall(r"`(\w+)(?:\((.*?)\))?`", first_cells)
        }
        for path in re.findall(r"`([\w.]+)`", heading):
            api[path] = members
    return api


def analyse(sources):
    """The typed trees of some modules, given as a map from their names to their paths."""
    options = Options()
    options.mypy_path = [str(ROOT / "src"), str(ROOT / "rules")]
    options.incremental = False
    options.cache_dir = os.devnull
    options.check_untyped_defs = options.export_types = options.preserve_asts = True
    return build.build([BuildSource(str(path), name) for name, path in sources.items()], options)


def undocumented_uses(analysis, module, page):
    """Each use of kibilint in a module that `page` does not document, as (line, name)."""
    checker = _Checker(documented(page), analysis.types)
    tree = analysis.files[module]
    found = set(checker.imports(tree.path))
    for expression in get_subexpressions(tree):
        found.update((expression.line, name) for name in checker.check(expression))
    return sorted(found)


def _full_name(thing):
    return f"{thing.__module__}.{thing.__qualname__}"


def _short_name(full_name):
    return full_name.rpartition(".")[2]


def _is_ours(full_name):
    return full_name.startswith("kibilint.")


class _Checker:
    def __init__(self, api, expression_types):
        self._exports = {path for path in api if "." not in path}
        self._types = expression_types
        # By the full name of a class, function or method: what may be read from it or passed to it.
        self._members, self._signatures = {}, {}
        for path, members in api.items():
            owner = resolve(path)
            if callable(owner):
                self._add(owner, members)
                for name, arguments in members.items():
                    if inspect.isfunction(method := getattr(owner, name, None)):
                        self._add(method, arguments)

    def _add(self, owner, members):
        parameters = [name for name in inspect.signature(owner).parameters if name != "self"]
        self._members[_full_name(owner)] = set(members)
        self._signatures[_full_name(owner)] = parameters

    def imports(self, path):
        with open(path, "rb") as file:
            tree = ast.parse(file.read())
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.MatchClass) and (node.patterns or node.kwd_patterns):
                yield node.lineno, "a class pattern"  # it reads attributes that are not checked
                continue
            else:
                continue
            for name in filter(_is_ours, names):
                if name.removeprefix("kibilint.") not in self._exports:
                    yield node.lineno, name

    def check(self, expression):
        if isinstance(expression, nodes.RefExpr) and expression.fullname in _REFLECTION:
            yield expression.fullname
        elif isinstance(expression, nodes.MemberExpr):
            yield from self._attribute(expression)
        elif isinstance(expression, nodes.CallExpr):
            yield from self._call(expression)

    def _attribute(self, access):
        owner = access.expr
        if isinstance(owner, nodes.RefExpr) and isinstance(owner.node, nodes.MypyFile):
            if owner.fullname == "kibilint" and access.name not in self._exports:
                yield f"kibilint.{access.name}"
            return
        for name in self._classes(self._types.get(owner)):
            if name is None:
                yield f"{access.name}, of a value whose type is unknown"
            elif _is_ours(name):
                yield from self._outside(name, [access.name])

    def _call(self, call):
        callee = call.callee
        if not isinstance(callee, nodes.RefExpr):
            return
        if callee.fullname == "dataclasses.replace":
            keywords = [name or "**" for name in call.arg_names[1:]]
            for name in self._classes(self._types.get(call.args[0])):
                if name is None or _is_ours(name):
                    yield from self._outside(name or "Any", keywords)
            return
        targets = [callee.fullname]
        if isinstance(callee, nodes.MemberExpr) and not callee.fullname:
            owners = self._classes(self._types.get(callee.expr))
            targets = [f"{owner}.{callee.name}" for owner in owners]
        for target in targets:
            if target in self._signatures:
                yield from self._outside(target, _arguments(call, self._signatures[target]))

    def _outside(self, owner, names):
        public = self._members.get(owner, ())
        return [f"{_short_name(owner)}.{name}" for name in names if name not in public]

    def _classes(self, kind):
        """The full name of each class that a value may be of, or be. None where it is unknown."""
        kind = types.get_proper_type(kind)
        if isinstance(kind, types.UnionType):
            return [name for item in kind.items for name in self._classes(item)]
        if isinstance(kind, types.Instance):
            return [kind.type.fullname]
        if isinstance(kind, types.FunctionLike) and kind.is_type_obj():
            return [kind.type_object().fullname]
        if isinstance(kind, types.LiteralType):
            return self._classes(kind.fallback)
        if isinstance(kind, types.TupleType):
            return self._classes(kind.partial_fallback)
        return [] if isinstance(kind, types.NoneType) else [None]


def _arguments(call, parameters):
    """The name of the parameter that each argument of a call goes to."""
    for position, (kind, name) in enumerate(zip(call.arg_kinds, call.arg_names, strict=True)):
        yield "*" if kind.is_star() else name or parameters[position]
