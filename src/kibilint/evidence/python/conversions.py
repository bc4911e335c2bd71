"""Ties words such as `bytes to MB` or `in KB` to the arithmetic that they describe."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import prod

from kibilint.analysis.evaluator import Evaluator
from kibilint.analysis.values import Value
from kibilint.model.quantity import Span, Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.quantities import unproven
from kibilint.readers.prose.scan import Scan
from kibilint.syntax.nodes import Node
from kibilint.units.scaling import as_powers, fit_factor, fit_scaling, is_prefix_factor
from kibilint.units.verdicts import Fit

_OPERATORS = ("*", "/", "//", "<<", ">>")


def named_as_unit(scan: Scan) -> list[Occurrence]:
    """The units with no figure that a text gives as the unit of something."""
    text, found = scan.text, []
    for occurrence in unproven(scan):
        start, end = occurrence.start, occurrence.end
        is_set_off = text[:start].rstrip()[-1:] in ("", "(", "[", ",", ":") and text[end:].lstrip()[
            :1
        ] in ("", ")", "]", ".", ",")
        is_led = scan.cues.before("measured_in", start) is not None
        if not occurrence.is_counted and (
            is_set_off or is_led or scan.cues.after("converted_to", end)
        ):
            found.append(occurrence)
    return found


def prove_conversion(
    evaluator: Evaluator, scan: Scan, roots: Iterable[Node], within: Span | None = None
) -> None:
    occurrences = named_as_unit(scan)
    powers_named = {occurrence.label.prefix.power for occurrence in occurrences if occurrence.label}
    if not 0 < len(powers_named) <= 2:
        return
    scalings = [found for root in roots for found in _scalings(evaluator, root, within)]
    if len({factor for _, factor in scalings}) != 1:
        return
    node, factor = scalings[0]
    steps = (Step(node.span, Value(factors=(factor,)).describe()),)
    powers = as_powers(factor)
    if len(powers_named) == 2 and powers:
        first, second = powers_named
        # "KB to MB" describes one step, whatever the number counts.
        if abs(first - second) != abs(powers.binary + powers.decimal):
            return
    group = object()
    for occurrence in occurrences:
        fit = _weigh(occurrence, factor, is_one_of_two=len(powers_named) == 2)
        if fit and fit.proves_base and occurrence.prove(fit, steps, is_of_figure=False):
            occurrence.group = group


def _weigh(occurrence: Occurrence, factor: Fraction, *, is_one_of_two: bool) -> Fit | None:
    label, powers = occurrence.label, as_powers(factor)
    assert label
    if is_one_of_two and powers and not (powers.binary and powers.decimal):
        prefix = label.prefix.binary if powers.binary else label.prefix.decimal
        return fit_factor(label, prefix.factor)
    if factor > 1:
        return fit_factor(label, factor)
    return fit_scaling(label, [factor], None, mixed=True)


def _scalings(
    evaluator: Evaluator, node: Node, within: Span | None
) -> Iterator[tuple[Node, Fraction]]:
    """Each product under `node` that converts a variable, with the factor written in it."""
    if within and (node.end <= within.start or node.start >= within.end):
        return
    if node.kind in ("binary", "augmented") and node.value in _OPERATORS:
        factors, has_variable = [], False
        for operand, sign, is_shift in _operands(node, 1):
            value = evaluator.evaluate(operand)
            number = value.constant if value and not value.is_count and not value.is_text else None
            if number is not None and is_shift:
                number = Fraction(2) ** int(number) if 0 < number <= 100 else None
            if number and is_prefix_factor(number):
                factors.append(number**sign)
            else:
                has_variable = has_variable or operand.kind != "number"
        if has_variable and (net := prod(factors, start=Fraction(1))) != 1:
            yield node, net
            return
    for child in node.children:
        yield from _scalings(evaluator, child, within)


def _operands(node: Node, sign: int) -> Iterator[tuple[Node, int, bool]]:
    """The factors of a product, each with its exponent and whether it is the width of a shift."""
    if node.kind not in ("binary", "augmented") or node.value not in _OPERATORS:
        yield node, sign, False
        return
    left, right = node.children
    yield from _operands(left, sign)
    sign = sign if node.value in ("*", "<<") else -sign
    if node.value in ("<<", ">>"):
        yield right, sign, True
    else:
        yield from _operands(right, sign)
