"""Links an option's help text to its default, and to the code that uses the option."""

import ast
import re
from collections.abc import Iterator
from functools import partial

from kibilint.analysis import usage
from kibilint.analysis.program import Program
from kibilint.analysis.purpose import names_for
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.described import Described, described_links
from kibilint.readers.python.records import is_metadata
from kibilint.readers.python.roles import carrier_of
from kibilint.readers.text_kinds import Message
from kibilint.syntax import nodes


@provider(Message)
def option_help(text: Message, file: File) -> Iterator[Link]:
    """`add_argument("--size", default=4, help="in MB, 4 MB by default")`"""
    if value := described_option(file.program, text):
        yield from described_links(text, value)


def described_option(program: Program, text: Message) -> Described | None:
    call = _declaration(text.string)
    name = _name_of(call) if call else ""
    if not (call and name):
        return None
    declaration = call.args[0] if call.args else call.func
    return Described(
        program, name, declaration, _defaults(call), partial(_reads, program, call, name)
    )


def _declaration(string: nodes.String) -> ast.Call | None:
    """The call that declares an option or a field, if this string describes it."""
    carrier = carrier_of(string)
    owner = nodes.parent(carrier)
    if is_metadata(owner):
        call = nodes.parent(nodes.parent(owner))
        is_help = not NAMES["describes"].isdisjoint(names_for(carrier)[:1])
        return call if is_help and isinstance(call, ast.Call) else None
    if isinstance(owner, ast.keyword) and owner.arg in NAMES["describes"]:
        call = nodes.parent(owner)
        return call if isinstance(call, ast.Call) else None
    return owner if isinstance(owner, ast.Call) and _is_positional_declaration(owner) else None


def _is_positional_declaration(call: ast.Call) -> bool:
    """As `DEFINE_integer("size", 4096, "help")` is."""
    is_named = len(call.args) > 2 and nodes.literal_text(call.args[0]) is not None
    return is_named and nodes.called_name(call).lower().startswith(("define", "add_"))


def _name_of(call: ast.Call) -> str:
    """The attribute or parameter that gets the option's value."""
    given = [nodes.keyword_value(call, "dest"), nodes.keyword_value(call, "name"), *call.args]
    strings = [text for text in map(nodes.literal_text, given) if text and " " not in text]
    plain = [text for text in strings if not text.startswith("-")]
    flags = sorted(strings, key=lambda text: not text.startswith("--"))
    owner = _owner(call)
    # `size: int = Option(4, "--size")` is named by what it is assigned to.
    is_field = owner is not None and nodes.called_name(call) not in NAMES["declares_option"]
    names = [*(names_for(call) if is_field and not plain else ()), *plain, *flags]
    return re.sub(r"\W", "_", names[0].lstrip("-")) if names else ""


def _owner(call: ast.Call) -> ast.AST | None:
    owner = nodes.parent(call)
    return owner if isinstance(owner, ast.arguments) or nodes.targets_of(owner) else None


def _defaults(call: ast.Call) -> list[ast.expr]:
    if default := nodes.keyword_value(call, "default"):
        return [default]
    return [argument for argument in call.args[:2] if not nodes.is_string(argument)][:1]


def _reads(program: Program, call: ast.Call, name: str) -> list[ast.expr]:
    # `type=parse_size` turns what the user gives into another number.
    converter = nodes.keyword_value(call, "type") or nodes.keyword_value(call, "callback")
    kind = nodes.literal_text(converter) or nodes.name_of(converter)
    if converter and kind not in NAMES["plain_types"]:
        return []
    # click and typer pass an option to a parameter of the function.
    function = nodes.function_of(call)
    if function and not isinstance(nodes.statement_of(call), ast.Expr | ast.Assign):
        for parameter in nodes.parameters_of(function):
            if parameter.arg == name:
                return usage.reads_of(program, parameter)
    return [*usage.attribute_reads(program, name), *usage.keyed_reads(program, name)]
