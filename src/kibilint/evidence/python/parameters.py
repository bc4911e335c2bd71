"""Links what a docstring says of a parameter to the code that has it."""

import ast
import re
from collections.abc import Iterator

from kibilint.analysis import naming
from kibilint.analysis.calls import initialiser_of
from kibilint.analysis.defaults.definitions import definitions_at
from kibilint.analysis.defaults.libraries import setting_call
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import any_of
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.described import Described, described_links, described_variable
from kibilint.readers.python.roles import documented_by
from kibilint.readers.text_kinds import Docstring
from kibilint.syntax import nodes

# "reads `size` kilobytes", "`size` is given in kilobytes"
_NAME_BEFORE_UNIT = re.compile(rf"(\w+)\W+(?:{any_of('before_unit')}\s+)*(?:in\s+)?$")
# "size: ...", "size (int): ...", "size (default 4 MB) ..."
_LEADING_NAME = re.compile(r"[\s*-]*(\w+)\s*(?::|\(|--? )")
_TYPED_ENTRY = re.compile(r"\s*[a-z]\w*_\w+ \([^()]*\):")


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
        return described_variable(program, binding)
    function = documented_function(program, string)
    keys = program.tree.names.mentions(name, function) if function else []
    calls = [call for key in keys if (call := setting_call(program, nodes.parent(key)))]
    # `settings.get("name", 20)`
    lookups: list[ast.expr] = [each.call for each in calls if each.is_look_up]
    if not lookups:
        return None
    definitions = [
        each for key in keys if nodes.is_string(key) for each in definitions_at(program, key)
    ]
    return Described(program, name, lookups[0], definitions, lambda: lookups)


def documented_function(program: Program, string: nodes.String) -> nodes.Function | None:
    """The function whose parameters a docstring describes. For a class, that is `__init__`."""
    owner = documented_by(program.tree, string)
    return initialiser_of(owner, program.scopes) if isinstance(owner, ast.ClassDef) else owner


def _described_name(text: Docstring) -> str | None:
    """The name that a paragraph starts with, as an entry in a list of parameters does."""
    leading = _LEADING_NAME.match(text.scan.text)
    # In a list that is indented unevenly, an entry may be taken for part of the one above.
    if leading and _TYPED_ENTRY.match(text.scan.text):
        return leading[1]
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
