"""Links a size to the constant that the text names with it."""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis.constants import Found
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, join
from kibilint.analysis.vocabulary import any_of
from kibilint.evidence.link import Link, Strength
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.commented_code import anchor_of
from kibilint.evidence.python.values import size_link
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.text_kinds import Comment, Docstring
from kibilint.syntax import nodes

_CONSTANT = r"(?P<name>\b_*[A-Z][A-Z0-9]*(?:_[A-Z0-9]+)+)"
# "MAX_SIZE = 8 MB", "MAX_SIZE (8 MB)", "MAX_SIZE is 8 MB" and "8 MB (MAX_SIZE)"
_BEFORE = re.compile(rf"{_CONSTANT}\s*(?:[=:(]|\s{any_of('before_size')})\s*\Z")
_AFTER = re.compile(rf"\s*\(\s*{_CONSTANT}\s*\)")
# "MAX_SIZE = 8 MB * workers" does not say that the constant is 8 MB.
_GOES_ON = re.compile(r"\s*(?:[-+*/×x]\s*\w|[/*×])")


@provider(Comment, Docstring)
def named_constants(text: Comment | Docstring, file: File) -> Iterator[Link]:
    """`# With MAX_SLAB_SIZE = 8 MiB, we never hold much at once.`"""
    program, scan = file.program, text.scan
    for unit in text.sizes:
        name = _name_with(scan, unit)
        if name is None:
            continue
        if found := _constant(program, name, anchor_of(program, text) or program.tree.module):
            link = size_link(program, unit, found, Strength.STATED)
            is_supposed = scan.says("supposed", unit) or _GOES_ON.match(scan.text, unit.end)
            yield replace(link, can_refute=not is_supposed)


def _name_with(scan: Scan, unit: Occurrence) -> str | None:
    start = unit.figure_start
    before = _BEFORE.search(scan.text, max(start - 80, 0), start)
    match = before or _AFTER.match(scan.text, unit.end)
    return match["name"] if match and not unit.range_start else None


def _constant(program: Program, name: str, anchor: ast.AST) -> Found | None:
    """A constant of the function, the class or the module around `anchor`."""
    scopes = [
        each
        for each in (anchor, *nodes.ancestors(anchor))
        if isinstance(each, nodes.Definition | ast.Module)
    ]
    variables = (program.scopes.owned(scope, name) for scope in scopes)
    variable = next(filter(None, variables), None)
    if variable is None or not variable.all_bindings:
        return None
    value = join([program.evaluate(binding) for binding in variable.all_bindings])
    if not isinstance(value, Constant) or value.number <= 0:
        return None
    found = Found(variable.all_bindings[0], value, (name,))
    return None if found.is_no_size else found
