"""Ties the description of a parameter, an option or a result to the code that scales it."""

import re
from itertools import islice

from kibilint.analysis import scopes
from kibilint.analysis.evaluator import Evaluator
from kibilint.evidence.python.claims import prove_figure
from kibilint.evidence.python.constants import constants_in
from kibilint.evidence.python.conversions import named_as_unit, prove_conversion
from kibilint.evidence.python.usage import as_shown, as_used
from kibilint.model.quantity import Span
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.quantities import unproven
from kibilint.readers.prose.scan import Scan
from kibilint.readers.python.paragraphs import Paragraph
from kibilint.readers.python.roles import documented_by
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line
from kibilint.units.verdicts import Verdict

# A figure in a docstring is sought in the body of a function up to this many statements long.
_SHORT_FUNCTION = 25


def prove_described(evaluator: Evaluator, scan: Scan, name: str, within: Span) -> None:
    """Prove the unit that a text gives to variable `name`, and the figures in that unit."""
    named = named_as_unit(scan) or [
        each for each in unproven(scan) if not each.is_counted and each.label and each.label.is_name
    ]
    units = {(each.label.prefix, each.label.unit) for each in named if each.label}
    if len(units) != 1 or named[0].label is None:
        return
    evidence = as_used(evaluator, named[0].label, name, within)
    if evidence is None:
        return
    # A text that also speaks of bytes may describe a value that is given either way.
    if not evidence[0].proves_base and scan.cues.has("byte_column", 0, len(scan.text)):
        return
    group = object()
    for occurrence in unproven(scan):
        if occurrence.label and (occurrence.label.prefix, occurrence.label.unit) in units:
            if occurrence in named or evidence[0].proves_base:
                occurrence.prove(*evidence, is_of_figure=False)
                occurrence.group = group


def prove_docstring(evaluator: Evaluator, scan: Scan, string: Node, paragraph: Paragraph) -> None:
    if not unproven(scan):
        return
    owner = documented_by(string)
    if owner is None:
        _prove_figures(
            evaluator, scan, [string.line.previous] if string.line.previous else [], None
        )
        return
    function = _initialiser(evaluator, owner) if owner.keyword == "class" else owner
    if function is None or not function.statements:
        return
    parameters = {
        node.value: node for node in function.statements[0].children if node.kind == "parameter"
    }
    name = paragraph.parameter or _parameter_in_sentence(scan, parameters)
    if name and name in parameters:
        prove_described(
            evaluator,
            scan,
            name,
            Span(string.end if function is owner else function.end, function.block_end),
        )
        _prove_figures(evaluator, scan, [function], parameters[name].span)
    is_summary = scan.text in string.source[: len(scan.text) + 20]
    if function is owner and (paragraph.is_return or is_summary) and named_as_unit(scan):
        _prove_result(evaluator, scan, function, is_stated=paragraph.is_return)
    body = list(islice(function.body(), _SHORT_FUNCTION + 1))
    if function is owner and not paragraph.parameter and len(body) <= _SHORT_FUNCTION:
        _prove_figures(evaluator, scan, [function, *body[1:]], None)


def _initialiser(evaluator: Evaluator, owner: Line) -> Line | None:
    found = evaluator.names.bindings.in_scope(owner, "__init__")
    return found[0].line if found else None


def _parameter_in_sentence(scan: Scan, parameters: dict[str, Node]) -> str | None:
    """As in "reads `size` kilobytes" or "`size` is in kilobytes"."""
    for occurrence in unproven(scan):
        before = re.search(
            r"(\w+)\W+(?:(?:is|given|specified)\s+)*(?:in\s+)?$",
            scan.text[max(occurrence.start - 60, 0) : occurrence.start],
        )
        if before and before[1] in parameters and not occurrence.is_counted:
            return before[1]
    return None


def _prove_figures(
    evaluator: Evaluator, scan: Scan, lines: list[Line], within: Span | None
) -> None:
    figures = [
        occurrence for occurrence in unproven(scan) if occurrence.figure and occurrence.figure.value
    ]
    near = constants_in(evaluator, lines, within) if figures else []
    for occurrence in figures:
        is_default = within is not None and scan.says("default", occurrence)
        prove_figure(scan, occurrence, near if is_default else [], [] if is_default else near)


def _prove_result(evaluator: Evaluator, scan: Scan, function: Line, *, is_stated: bool) -> None:
    returned = scopes.returned(function)
    named = named_as_unit(scan)
    if len(named) == 1:
        _prove_returned(evaluator, scan, named[0], returned, is_stated)
    if scan.cues.has("converted_to", 0, len(scan.text)) and scan.cues.has(
        "returns", 0, len(scan.text)
    ):
        prove_conversion(evaluator, scan, returned)


def _prove_returned(
    evaluator: Evaluator, scan: Scan, occurrence: Occurrence, returned: list[Node], is_stated: bool
) -> None:
    assert occurrence.label
    results = [node for node in returned if node.kind != "number" and node.source != "None"]
    # A summary that does not say "returns" may name the unit of an argument that is multiplied.
    is_result = is_stated or scan.cues.has("returns", 0, occurrence.start)
    if not is_result and not all(_is_divided(evaluator, node) for node in results):
        return
    found = [as_shown(evaluator, occurrence.label, node) for node in results]
    if (
        not found
        or found[0] is None
        or any(not each or each[0].verdict is not found[0][0].verdict for each in found)
    ):
        return
    fit = found[0][0]
    is_sure = is_stated and not scan.cues.has("byte_column", 0, len(scan.text))
    if fit.proves_base or fit.verdict is Verdict.HYBRID or is_sure:
        occurrence.prove(*found[0], is_of_figure=False)


def _is_divided(evaluator: Evaluator, node: Node) -> bool:
    value = evaluator.evaluate(node)
    return bool(value and value.conversions and value.conversions[-1] < 1)
