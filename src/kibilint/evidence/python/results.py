"""Links the unit that a docstring gives to a function's result, and the code that returns it."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import calls
from kibilint.analysis.program import Program
from kibilint.analysis.values import Scaled
from kibilint.evidence.link import Link
from kibilint.evidence.prose.stated import named_as_unit
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.conversions import conversion_links
from kibilint.evidence.python.values import scale_links
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.python.roles import documented_by
from kibilint.readers.text_kinds import Docstring
from kibilint.syntax import nodes, strings


@provider(Docstring)
def documented_results(text: Docstring, file: File) -> Iterator[Link]:
    """`Return the size in MB`, and `return size / 1024**2`."""
    program, named = file.program, named_as_unit(text)
    function = documented_by(program.tree, text.string) if named else None
    if not isinstance(function, nodes.Function):
        return
    if not (text.paragraph.is_return or _is_summary(text)):
        return
    results = calls.results_of(function)
    cues = text.scan.cues
    if len(named) == 1:
        yield from _result_links(program, text, named[0], results)
    if cues.anywhere("converted_to") and cues.anywhere("returns"):
        yield from conversion_links(program, text, results)


def _is_summary(text: Docstring) -> bool:
    """Whether the paragraph's first words are on the docstring's first line, or about as early."""
    return text.scan.text[:30] in strings.wording(text.string)[:77]


def _result_links(
    program: Program, text: Docstring, unit: Occurrence, results: list[ast.expr]
) -> Iterator[Link]:
    computed = [result for result in results if not isinstance(result, ast.Constant)]
    numbers = [_scaled_parts(program, result) for result in computed]
    if not all(numbers):
        return
    # In "Reserve some space, in MB" above `return n * 2**20`, the MB is that of n, not the result.
    is_result = text.paragraph.is_return or text.scan.cues.has("returns", 0, unit.start)
    for result, parts in zip(computed, numbers, strict=True):
        for part in parts:
            value = program.evaluate(part)
            if is_result or (isinstance(value, Scaled) and value.scale < 1):
                can_refute = part is result and _is_said_of_the_result(text, unit)
                for link in scale_links(program, unit, part):
                    yield replace(link, can_refute=can_refute)


def _scaled_parts(program: Program, result: ast.expr) -> list[ast.expr]:
    """The result if its scale is known, or else the converted numbers that it is made of."""
    value = program.evaluate(result)
    if isinstance(value, Scaled) and (value.conversions or value.origin):
        return [result]
    match result:
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            parts = [result.left, result.right]
        case ast.Tuple(elts=parts) | ast.List(elts=parts) | ast.Dict(values=parts):
            pass
        # `Usage(total / GIB, free / GIB)`
        case ast.Call() if nodes.called_name(result)[:1].isupper():
            parts = [*result.args, *(keyword.value for keyword in result.keywords)]
        case _:
            return []
    values = map(program.evaluate, parts)
    is_divided = [isinstance(each, Scaled) and each.scale < 1 for each in values]
    return [part for part, counts in zip(parts, is_divided, strict=True) if counts]


def _is_said_of_the_result(text: Docstring, unit: Occurrence) -> bool:
    """False for "Return the bytes in a size that is given in MB"."""
    cues = text.scan.cues
    if cues.anywhere("byte_column") or cues.has("of_argument", 0, unit.start):
        return False
    return text.paragraph.is_return or cues.has("returns", 0, unit.start)
