"""Ties each label in a message to the field that it stands after, or before."""

import re
from collections.abc import Mapping

from kibilint.analysis.evaluator import Evaluator
from kibilint.evidence.python.usage import as_shown, as_used
from kibilint.model.quantity import Span
from kibilint.readers.prose.passage import FIELD, Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.syntax.nodes import Node

# "Size (MB): {}", "MB/s read = {}", "size in MB is {}", "[MB] {}".
_LEADS_TO_FIELD = re.compile(
    rf"(?:[)\]]?[ \t]*(?:[^\W\d]+[ \t]*){{0,3}}[:=]|[)\]]|[ \t]+is)\s*{FIELD}"
)
_HAS_OWN_UNIT = re.compile(r"\s?(?:%|[^\W\d]{1,5}\b(?!\s*[:=]))")


def field_of(
    scan: Scan, occurrence: Occurrence, fields: Mapping[int, Node | None], shift: int
) -> Node | None:
    """The expression that a label is the unit of. The scan starts at `shift` in the string."""
    if occurrence.has_field:
        return fields.get(occurrence.figure_start + shift)
    lead = None if occurrence.figure else _LEADS_TO_FIELD.match(scan.text, occurrence.end)
    if lead is None or _HAS_OWN_UNIT.match(scan.text, lead.end()):
        return None
    return fields.get(lead.end() - 1 + shift)


def prove_field(evaluator: Evaluator, occurrence: Occurrence, filler: Node) -> None:
    assert occurrence.label
    evidence = as_shown(evaluator, occurrence.label, filler)
    if evidence is None and filler.kind in ("name", "attribute", "subscript"):
        value = evaluator.evaluate(filler)
        if value and (value.constant is not None or not value.conversions):
            evidence = as_used(
                evaluator, occurrence.label, filler.source, _extent(evaluator, filler)
            )
            # The variable may be converted in place, so only its base is sure.
            evidence = evidence if evidence and evidence[0].proves_base else None
    if evidence:
        occurrence.prove(*evidence, is_of_figure=False)


def _extent(evaluator: Evaluator, variable: Node) -> Span:
    """The code in which a variable's name means that variable."""
    scope = variable.line.scope
    is_shared = variable.name.isupper() and not evaluator.names.bindings.in_scope(
        scope, variable.name
    )
    if scope is None or is_shared:
        return Span(0, len(evaluator.outline.text))
    return Span(scope.end, scope.block_end)
