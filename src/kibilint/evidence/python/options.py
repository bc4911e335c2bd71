"""Links an option's help text to the code that declares and uses the option."""

import ast
import re
from collections.abc import Iterator
from functools import partial

from kibilint.analysis import usage
from kibilint.analysis.defaults.definitions import Definition, Kind, definitions_at, of_call
from kibilint.analysis.defaults.libraries import SettingCall, setting_call
from kibilint.analysis.defaults.overrides import as_overridden
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.described import Described, described_links
from kibilint.readers.python.roles import carrier_of
from kibilint.readers.text_kinds import Message
from kibilint.syntax import nodes


@provider(Message)
def option_help(text: Message, file: File) -> Iterator[Link]:
    """`add_argument("--size", default=4, help="in MB, 4 MB by default")`"""
    if value := described_option(file.program, text):
        yield from described_links(text, value)


def described_option(program: Program, text: Message) -> Described | None:
    """The option or field that a string is the help of."""
    carrier = carrier_of(text.string)
    call = setting_call(program, nodes.enclosing(carrier, ast.Call) or carrier)
    if call is None or call.help is not carrier:
        return None
    # `size: int = Option(4, "--size")` is named by what it is assigned to.
    variable = _variable_of(program, call.call)
    is_named = any(not _is_flag(each) and each in call.call.args for each in call.names)
    if variable and not is_named and nodes.called_name(call.call) not in NAMES["adds_option"]:
        name, node = nodes.name_of(variable), variable
        definitions = definitions_at(program, variable)
    elif call.names:
        # `dest` comes first among the names, and `--size` goes before `-s`.
        node = min(call.names, key=lambda each: _is_flag(each) + _is_short_flag(each))
        name = re.sub(r"\W", "_", (nodes.literal_text(node) or "").lstrip("-"))
        definitions = of_call(program, call, name, node)
    else:
        return None
    if not definitions:
        # An option with no default may get one from `set_defaults`.
        bare = Definition(program, name, node, Kind.DECLARATION, None, call)
        definitions = [bare] if as_overridden(bare) is not bare else []
    overridden = list(map(as_overridden, definitions))
    return Described(program, name, node, overridden, partial(_reads, program, call, name))


def _variable_of(program: Program, call: ast.Call) -> ast.AST | None:
    """The field or parameter whose value or annotation a call is."""
    owner = nodes.parent(call)
    if isinstance(owner, ast.arguments) or nodes.targets_of(owner):
        return next(iter(usage.receivers_of(program, call)), None)
    holder = nodes.enclosing(call, ast.arg) or nodes.statement_of(call)
    if not any(map(nodes.is_annotation, nodes.ancestors(call))):
        return None
    return holder.target if isinstance(holder, ast.AnnAssign) else holder


def _is_flag(name: ast.expr) -> bool:
    return (nodes.literal_text(name) or "").startswith("-")


def _is_short_flag(name: ast.expr) -> bool:
    return _is_flag(name) and not (nodes.literal_text(name) or "").startswith("--")


def _reads(program: Program, declaration: SettingCall, name: str) -> list[ast.expr]:
    if declaration.converter:
        return []
    call = declaration.call
    # click and typer pass an option to a parameter of the function.
    function = nodes.function_of(call)
    if function and not isinstance(nodes.statement_of(call), ast.Expr | ast.Assign):
        for parameter in nodes.parameters_of(function):
            if parameter.arg == name:
                return usage.reads_of(program, parameter)
    return [*usage.attribute_reads(program, name), *usage.keyed_reads(program, name)]
