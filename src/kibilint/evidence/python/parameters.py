"""Links what a docstring says of a parameter to its default, and to the code that uses it."""

import ast
import re
from collections.abc import Iterator

from kibilint.analysis import naming, usage
from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.described import Described, described_links
from kibilint.readers.python.roles import documented_by
from kibilint.readers.text_kinds import Docstring
from kibilint.syntax import nodes

# "reads `size` kilobytes", "`size` is given in kilobytes"
_NAME_BEFORE_UNIT = re.compile(rf"(\w+)\W+(?:{any_of('before_unit')}\s+)*(?:in\s+)?$")
# "size: ...", "size (int): ...", "size (default 4 MB) ..."
_LEADING_NAME = re.compile(r"[\s*-]*(\w+)\s*(?::|\(|--? )")


@provider(Docstring)
def documented_parameters(text: Docstring, file: File) -> Iterator[Link]:
    """`:param size: in MB, 4 MB by default`"""
    if value := described_parameter(file.program, text):
        yield from described_links(text, value)


def described_parameter(program: Program, text: Docstring) -> Described | None:
    found = (_described(program, text.string, name) for name in _names(program, text))
    return next(filter(None, found), None)


def _names(program: Program, text: Docstring) -> Iterator[str]:
    """The names that the paragraph may be about, likeliest first."""
    if name := _described_name(text):
        yield name
    for unit in text.units if not text.paragraph.parameter else ():
        before = _NAME_BEFORE_UNIT.search(text.scan.text, max(unit.start - 60, 0), unit.start)
        if before and not unit.is_counted:
            yield before[1]
    # "The default limit is 4 MB", in a function that has a parameter `limit`.
    if not text.paragraph.parameter and any(text.scan.says("default", unit) for unit in text.sizes):
        function = documented_function(program, text.string)
        parameters = [each.arg for each in nodes.parameters_of(function)] if function else []
        words = " ".join(naming.words(text.scan.text))
        mentioned = [
            name for name in parameters if f" {' '.join(naming.words(name))} " in f" {words} "
        ]
        yield from mentioned if len(mentioned) == 1 else ()


def _described(program: Program, string: nodes.String, name: str) -> Described | None:
    if binding := _binding_named(program, string, name):
        defaults = _defaults(program, binding)
        return Described(program, name, binding, defaults, lambda: usage.reads_of(program, binding))
    function = documented_function(program, string)
    if lookups := _lookups(function, name) if function else []:
        defaults = [call.args[-1] for call in lookups if len(call.args) > 1]
        return Described(program, name, lookups[0], defaults, lambda: list(lookups))
    return None


def _defaults(program: Program, binding: ast.AST) -> list[ast.expr]:
    if not isinstance(binding, ast.arg):
        return list(filter(None, [assigned_value(binding)]))
    function = nodes.function_of(binding)
    assert function
    default = nodes.parameters_of(function)[binding]
    if default and not nodes.is_none(default):
        return [default]
    return list(filter(None, map(_fallback, usage.reads_of(program, binding))))


def _fallback(read: ast.expr) -> ast.expr | None:
    """The 4096 in `size or 4096`, `size if size else 4096` or `if not size: size = 4096`."""
    owner = nodes.parent(read)
    match owner:
        case ast.BoolOp(op=ast.Or(), values=[first, fallback]) if first is read:
            return fallback
        case ast.IfExp() if read is not owner.test:
            return owner.orelse if read is owner.body else owner.body
        case ast.Compare(ops=[ast.Is()]) | ast.UnaryOp(op=ast.Not()):
            match nodes.parent(owner):
                case ast.If(body=[ast.Assign(targets=[target], value=fallback)]):
                    return fallback if nodes.name_of(target) == nodes.name_of(read) else None
    return None


def _lookups(function: nodes.Function, key: str) -> list[ast.Call]:
    """The calls such as `settings.get("key", 20)` in a function."""
    calls = [node for node in nodes.walk(function) if isinstance(node, ast.Call)]
    lookups = [call for call in calls if nodes.called_name(call) in NAMES["looks_up"]]
    return [call for call in lookups if key in map(nodes.literal_text, call.args[:2])]


def documented_function(program: Program, string: nodes.String) -> nodes.Function | None:
    """The function whose parameters a docstring describes. For a class, that is `__init__`."""
    owner = documented_by(program.tree, string)
    if not isinstance(owner, ast.ClassDef):
        return owner
    initialiser = program.scopes.owned(owner, "__init__")
    bindings = initialiser.bindings if initialiser else []
    return next((binding for binding in bindings if isinstance(binding, nodes.Function)), None)


def _described_name(text: Docstring) -> str | None:
    """The name that a paragraph starts with, as an entry in a list of parameters does."""
    leading = _LEADING_NAME.match(text.scan.text)
    return text.paragraph.parameter or (leading[1] if leading else None)


def _binding_named(program: Program, string: nodes.String, name: str) -> ast.AST | None:
    """The parameter, or else the field of a class, that a docstring means by `name`."""
    function = documented_function(program, string)
    for parameter in nodes.parameters_of(function) if function else ():
        if parameter.arg == name:
            return parameter
    owner = documented_by(program.tree, string)
    field = program.scopes.owned(owner, name) if isinstance(owner, ast.ClassDef) else None
    if isinstance(owner, ast.ClassDef) and field is None and "_" in name:
        return _only_parameter(program, owner, name)
    bindings = field.bindings if field else []
    return next((binding for binding in bindings if isinstance(binding, ast.Name)), None)


def _only_parameter(program: Program, owner: ast.ClassDef, name: str) -> ast.arg | None:
    """A class may take its settings in a method other than `__init__`."""
    found = program.tree.names.mentions(name, owner)
    parameters = [node for node in found if isinstance(node, ast.arg)]
    return parameters[0] if len(parameters) == 1 else None
