"""Units that stand beside their factor: in a table's rows, or on the rungs of a ladder of ifs."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from kibilint.analysis.evaluator import Evaluator, Frame
from kibilint.analysis.values import UNKNOWN
from kibilint.evidence.python.consumers import around, consumers
from kibilint.evidence.python.suffixes import Suffix, suffix_of
from kibilint.evidence.python.usage import Evidence, as_shown, steps_to
from kibilint.model.quantity import Quantity, Role, Step
from kibilint.syntax.nodes import Node
from kibilint.units.labels import Label
from kibilint.units.numbers import write_as_power
from kibilint.units.scaling import as_powers, fit_factor, fit_scaling
from kibilint.units.verdicts import Closeness, Fit, Verdict

_LONGEST_TABLE = 200
_LONGEST_RUNG = 4


@dataclass(frozen=True)
class _Row:
    suffix: Suffix
    factors: list[tuple[Node, Fraction]]

    def explained_by(self, offset: int) -> tuple[Node, Fraction] | None:
        """This unit's factor, in a table that counts in the prefix of power `offset`."""
        for node, factor in self.factors:
            powers = as_powers(factor)
            # An eighth of a small factor is one too: kilobits are 125 or 128 bytes.
            powers = powers or as_powers(factor * 8)
            if powers and powers.binary + powers.decimal == self.suffix.power - offset:
                return node, factor
        return None


def table_of(string: Node) -> Node | None:
    row = string.parent
    is_row = row.kind == "pair" or (row.kind == "sequence" and len(row.children) <= 4)
    return (
        row.parent
        if is_row and row.parent.kind in ("dict", "sequence") and row.parent is not row
        else None
    )


def table_quantities(evaluator: Evaluator, table: Node) -> Iterator[Quantity]:
    rows = [row for node in table.children[:_LONGEST_TABLE] if (row := _row(evaluator, node))]
    # The table may count in bytes, in a larger unit, or give each unit's upper bound.
    offset = max(
        (0, 1, 2, 3, 4, -1), key=lambda offset: sum(bool(row.explained_by(offset)) for row in rows)
    )
    right = [row for row in rows if row.explained_by(offset)]
    if len(right) < 2 or 2 * len(right) <= len(rows):
        return
    is_shown = any(consumer.formats for consumer in consumers(table))
    role = Role.MESSAGE if is_shown else Role.VALUE
    for row in rows:
        label, explained = row.suffix.label, row.explained_by(offset)
        if not (label and label.stem and label.prefix.power):
            continue
        node, factor = explained or row.factors[0]
        steps = (Step(node.span, write_as_power(factor)),)
        if explained is None:
            # A bound such as 999,950 decides when to move on to the next unit.
            is_bound = is_shown and 0.9 < factor * 1000**offset / label.prefix.decimal.factor < 1.1
            if not is_bound and len(row.factors) == 1:
                fit = Fit(
                    Verdict.WRONG, Closeness.FAR, factor * Fraction(1024) ** offset, label.unit
                )
                yield row.suffix.quantity(role, fit, steps, None)
        elif is_shown and offset == 0 and (base := fit_factor(label, factor)):
            yield row.suffix.quantity(role, base, steps, table.start)


def _row(evaluator: Evaluator, node: Node) -> _Row | None:
    suffixes = [suffix for child in node.children if (suffix := suffix_of(child))]
    if node.kind not in ("pair", "sequence") or len(suffixes) != 1:
        return None
    numbers = [
        (child, evaluator.constant(child)) for child in node.children if child.kind != "string"
    ]
    factors = [(child, number) for child, number in numbers if number and number > 0]
    return _Row(suffixes[0], factors) if factors else None


def rung_quantity(evaluator: Evaluator, string: Node, suffix: Suffix) -> Quantity | None:
    """`return n / 1024, "KB"`, or `unit = "KB"` beside `n /= 1024`, in a function that formats."""
    statement, function, label = string.statement, string.line.scope, suffix.label
    holder = string.parent if string.parent.kind == "sequence" else string
    if not (function and label and label.stem) or statement.kind not in ("assign", "return"):
        return None
    branch = string.line if string.line.keyword in ("if", "elif", "else") else string.line.parent
    if holder is not statement.children[-1] or not branch or not around(string, function).formats:
        return None
    partners = [child for child in holder.children if child is not string and holder is not string]
    if not partners and branch.keyword in ("if", "elif", "else"):
        lines = [branch, *islice(branch.body(), _LONGEST_RUNG + 1)]
        partners = [
            each
            for line in lines
            for each in line.statements
            if each.kind in ("assign", "augmented")
        ]
        partners = (
            [each for each in partners if each is not statement]
            if len(lines) <= _LONGEST_RUNG + 1
            else []
        )
    found = [
        evidence for partner in partners if (evidence := _weigh_partner(evaluator, label, partner))
    ]
    if len(found) != 1 or found[0][0].verdict is None:
        return None
    return suffix.quantity(Role.MESSAGE, *found[0], function.start)


def _weigh_partner(evaluator: Evaluator, label: Label, partner: Node) -> Evidence | None:
    node = partner.children[-1] if partner.kind == "assign" else partner
    if node.kind == "string":
        return None
    value = evaluator.evaluate(node)
    if value and value.constant:
        is_factor = value.constant in (label.prefix.binary.factor, label.prefix.decimal.factor)
        fit = fit_factor(label, value.constant) if is_factor else None
        return (fit, steps_to(node, value)) if fit else None
    if value is not None:
        return as_shown(evaluator, label, node)
    # The rungs above may or may not have divided already, so only this one's base is known.
    if node.kind in ("binary", "augmented") and (
        value := evaluator.evaluate(node, Frame({node.children[0]: UNKNOWN}))
    ):
        fit = fit_scaling(label, value.factors, None)
        return (fit, steps_to(node, value)) if fit and fit.proves_base else None
    return None
