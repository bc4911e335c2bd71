"""Tells which value a docstring, a help text or a comment describes."""

import ast
from dataclasses import replace

from kibilint.analysis import naming
from kibilint.analysis.bindings import scope_of
from kibilint.analysis.defaults.definitions import Definition, Kind, definitions_at, of_call
from kibilint.analysis.defaults.libraries import setting_call
from kibilint.analysis.defaults.overrides import as_overridden
from kibilint.analysis.program import Program
from kibilint.evidence.constants import is_closing_remark
from kibilint.evidence.link import Place
from kibilint.evidence.providers import File
from kibilint.evidence.python.commented_code import commented_code
from kibilint.evidence.python.described import Described, described_variable
from kibilint.evidence.python.options import described_option
from kibilint.evidence.python.parameters import described_parameter
from kibilint.evidence.python.variables import statement_above
from kibilint.readers.text_kinds import Comment, Docstring, Message, Text
from kibilint.syntax import nodes


def subject_of(file: File, text: Text) -> Described | None:
    return file.once(_find, text)


def _find(file: File, text: Text) -> Described | None:
    program = file.program
    if isinstance(text, Message):
        return described_option(program, text)
    if isinstance(text, Docstring):
        # A list of parameters is not about the field that its docstring has slipped below.
        above = None if text.paragraph.parameter else statement_above(program, text.string)
        return _defined_by(program, [above]) if above else described_parameter(program, text)
    assert isinstance(text, Comment)
    code = program.once(commented_code, text.span)
    is_next_to_code = code.place is Place.BESIDE or is_closing_remark(text, file)
    return _defined_by(program, code.own) if is_next_to_code else None


def _defined_by(program: Program, code: list[ast.AST]) -> Described | None:
    """The one value that an assignment, a parameter or a row gives, with its defaults."""
    # A formatter may put the value in brackets, and its comment with it.
    owner = nodes.parent(code[0]) if len(code) == 1 else None
    if isinstance(owner, ast.Assign | ast.AnnAssign) and owner.value is code[0]:
        code = [owner]
    match code:
        case [ast.Assign(targets=[target]) | ast.AnnAssign(target=target)]:
            value = described_variable(program, target)
        case [ast.arg() as parameter] | [ast.arg() as parameter, ast.expr()]:
            value = described_variable(program, parameter)
        case [ast.Constant(value=str(key)) as node, ast.expr()] if nodes.rows_of(
            nodes.parent(node)
        ):
            value = Described(program, key, node, definitions_at(program, node), list)
        case [ast.keyword() as node] if call := setting_call(program, nodes.parent(node)):
            return _declared_by(program, call.call) if node.value is call.default else None
        case [ast.Expr(value=ast.Call() as declaration)]:
            return _declared_by(program, declaration)
        case _:
            return None
    looked_up = [each for part in code for each in _looked_up_in(program, part)]
    own = [each for each in value.definitions if looked_up or _holds_default(each)]
    return replace(value, definitions=own + looked_up if len(looked_up) < 2 else [])


def _declared_by(program: Program, node: ast.Call) -> Described | None:
    call = setting_call(program, node)
    if call is None or not call.names:
        return None
    named = max(call.names, key=lambda each: len(nodes.literal_text(each) or ""))
    name = nodes.literal_text(named) or ""
    definitions = list(map(as_overridden, of_call(program, call, name, named)))
    return Described(program, name, named, definitions, list)


def _looked_up_in(program: Program, code: ast.AST) -> list[Definition]:
    """The fallbacks of the look-ups in some code, but not of those inside others."""
    call = setting_call(program, code)
    if call and call.is_look_up:
        name = nodes.literal_text(call.names[-1]) if call.names else ""
        return of_call(program, call, name or "", call.call)
    if isinstance(code, ast.Call) and len(code.args) + len(code.keywords) > 1:
        return []
    return [each for part in nodes.direct_children(code) for each in _looked_up_in(program, part)]


def _holds_default(definition: Definition) -> bool:
    """A module's `WAIT = 5  # default: 30` may override somebody's default. A field does not."""
    if definition.call or naming.has_word(definition.name, "default"):
        return True
    is_module_variable = isinstance(definition.node, ast.Name) and isinstance(
        scope_of(definition.node), ast.Module
    )
    return definition.kind is not Kind.ASSIGNMENT and not is_module_variable
