"""Finds the code that replaces an option's declared default.

parser.set_defaults(wait=30)      CONF.set_default("wait", 30)      default_map={"wait": 30}
"""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import naming
from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.defaults.definitions import Definition
from kibilint.analysis.defaults.libraries import OVERRIDES
from kibilint.analysis.program import Program
from kibilint.syntax import nodes


def as_overridden(definition: Definition) -> Definition:
    """An option with the default that the program gets. Its value is None if that is unclear."""
    call = definition.call
    if call is None or call.is_look_up:
        return definition
    names = {naming.words(nodes.literal_text(each) or "") for each in call.names}
    names.add(naming.words(definition.name))
    found = [
        (override, value)
        for override, name, value in definition.program.once(_overrides_in, None)
        if naming.words(name) in names
    ]
    if not found:
        return definition
    override, value = found[0]
    is_certain = len(found) == 1 and _surely_replaces(override, call.call, definition)
    return replace(definition, value=value if is_certain else None)


def is_overridden_in(program: Program, name: str) -> bool:
    overridden = (each for _, each, _ in program.once(_overrides_in, None))
    return any(naming.words(each) == naming.words(name) for each in overridden)


def _surely_replaces(override: ast.AST, declaration: ast.Call, definition: Definition) -> bool:
    """In argparse, it must be the same parser's, and come later than a `default=` of its own."""
    if nodes.called_name(override) not in OVERRIDES["by_keyword"]:
        return True
    assert isinstance(override, ast.Call)
    receivers = {
        nodes.name_of(getattr(each.func, "value", None)) for each in (override, declaration)
    }
    is_beside = nodes.parent(nodes.statement_of(override)) is nodes.parent(
        nodes.statement_of(declaration)
    )
    is_later = nodes.span(override) > nodes.span(declaration)
    return len(receivers) == 1 and is_beside and (is_later or definition.value is None)


# The call or keyword, the option's name, and the new default.
_Override = tuple[ast.AST, str, ast.expr | None]


def _overrides_in(program: Program, _: None) -> list[_Override]:
    words = (word for listing in OVERRIDES.values() for word in sorted(listing))
    mentions = (node for word in words for node in program.tree.names.mentions(word))
    return [each for node in mentions for each in _overrides_at(program, node)]


def _overrides_at(program: Program, node: ast.AST) -> Iterator[_Override]:
    word, owner = nodes.literal_text(node) or nodes.name_of(node), nodes.parent(node)
    if word in OVERRIDES["tables"]:
        table = node.value if isinstance(node, ast.keyword) else assigned_value(node)
        yield from _rows(program, node, table or nodes.rows_of(owner).get(word))
    elif isinstance(owner, ast.Call) and node is owner.func:
        for keyword in owner.keywords if word in OVERRIDES["by_keyword"] else ():
            if keyword.arg:
                yield owner, keyword.arg, keyword.value
            else:
                yield from _rows(program, owner, keyword.value)
        if word in OVERRIDES["by_name"] and len(owner.args) > 1:
            yield (
                owner,
                nodes.literal_text(owner.args[0]) or nodes.name_of(owner.args[0]),
                owner.args[1],
            )


def _rows(program: Program, override: ast.AST, table: ast.expr | None) -> Iterator[_Override]:
    """A table that is read from a user's file, as most are, changes no default."""
    binding = program.scopes.only_binding(table) if table else None
    for key, value in nodes.rows_of(assigned_value(binding) if binding else table).items():
        yield override, key, value
        # click's table has a row for each subcommand.
        yield from ((override, inner, None) for inner in nodes.rows_of(value))
