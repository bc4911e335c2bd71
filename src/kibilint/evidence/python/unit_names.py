"""Variables whose names end in a data unit, with the arithmetic that gives them their values."""

from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis.evaluator import Evaluator
from kibilint.analysis.vocabulary import unit_in
from kibilint.evidence.python.usage import as_shown
from kibilint.model.quantity import Proof, Quantity, Role, Span
from kibilint.syntax.outline import Line
from kibilint.units.labels import Topic
from kibilint.units.language import english


def named_quantities(evaluator: Evaluator, line: Line) -> Iterator[Quantity]:
    for statement in line.statements:
        if statement.kind != "assign":
            continue
        target, value = statement.children[0], statement.children[-1]
        label = unit_in(target.name) if target.kind in ("name", "attribute") else None
        # A copy has its fault from the variable that it copies.
        if label is None or value.kind in ("name", "attribute"):
            continue
        if (evidence := as_shown(evaluator, label, value)) and (fit := evidence[0]).verdict:
            yield Quantity(
                replace(label, text=target.name, topic=Topic.NAMES, flaw=None),
                Span(target.end - len(target.name), target.end),
                Role.NAME,
                english(),
                proof=Proof(fit.verdict, fit.amount, fit.unit, evidence[1], is_of_figure=False),
                in_python=True,
                is_fixable=False,
            )
