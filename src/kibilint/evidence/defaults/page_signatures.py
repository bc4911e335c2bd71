"""Finds a parameter in a function that a page shows, since the page then speaks of that one."""

import re
from typing import TYPE_CHECKING

from kibilint.evidence.providers import File

if TYPE_CHECKING:
    from kibilint.analysis.defaults.definitions import Definition

# Brackets may nest once, as in `def f(sizes=(1, 2))`.
_SIGNATURE = re.compile(r"\bdef \w+\((?:[^()]|\([^()]{0,200}\)){0,3000}?\)")
# A very long page is many pages joined, and its far ends need not agree.
_REACH = 40_000


def definitions_on_page(file: File, name: str, offset: int) -> "list[Definition]":
    """Those of a parameter, in the nearest signature above `offset`, or else the next below."""
    parameter = re.compile(rf"[(,\s]({re.escape(name)})\s*[:=]")
    shown = (parameter.search(each.string, *each.span()) for each in file.once(_signatures, None))
    found = [each for each in shown if each and abs(each.start() - offset) < _REACH]
    if not found:
        return []
    from kibilint.analysis.defaults.definitions import definitions_at
    from kibilint.analysis.program import Parsed, Program
    from kibilint.syntax.tree import Tree

    nearest = next((each for each in reversed(found) if each.start() < offset), found[0])
    # With line feeds in place of all before it, the signature parses at its own offsets.
    code = "\n" * nearest.pos + nearest.string[nearest.pos : nearest.endpos] + ": pass\n"
    program = Program(Parsed(Tree(code)))
    node = program.tree.node_at(nearest.start(1))
    return definitions_at(program, node) if node else []


def _signatures(file: File, _: None) -> list[re.Match[str]]:
    return list(_SIGNATURE.finditer(file.reading.source))
