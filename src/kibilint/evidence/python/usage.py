"""Proof from how a number was scaled before it is shown, or is scaled after it is read."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import prod

from kibilint.analysis import scopes
from kibilint.analysis.evaluator import Evaluator, Frame
from kibilint.analysis.values import UNKNOWN, Value
from kibilint.analysis.vocabulary import NAMES
from kibilint.model.quantity import Span, Step
from kibilint.syntax.lexer import line_end
from kibilint.syntax.nodes import Node
from kibilint.units.labels import Label
from kibilint.units.scaling import fit_factor, fit_scaling
from kibilint.units.verdicts import Closeness, Fit, Verdict

Evidence = tuple[Fit, tuple[Step, ...]]

_MOST_USES = 12
_CALLED = re.compile(r"(\w+)\([^()]*$")


def steps_to(node: Node, value: Value) -> tuple[Step, ...]:
    """The steps that gave `node` its value, ending with the node itself."""
    own = Step(node.span, value.describe())
    return tuple({step.span: step for step in (*value.steps, own)}.values())


def as_shown(evaluator: Evaluator, label: Label, node: Node) -> Evidence | None:
    """Judge the label on the number that `node` gives."""
    value = evaluator.evaluate(node)
    if value is None or value.is_text:
        return None
    factors = value.factors
    if value.has_typo and factors and factors[-1] < 1:
        return Fit(
            Verdict.WRONG, Closeness.TYPO, 1 / prod(factors, start=Fraction(1)), label.unit
        ), steps_to(node, value)
    # A constant shown as it is has factors, but they convert nothing.
    if value.constant is not None and all(factor > 1 for factor in factors):
        return None
    origin = value.origin if value.constant is None else None
    fit = fit_scaling(label, factors, origin, mixed=value.is_mixed)
    return (fit, steps_to(node, value)) if fit else None


def as_used(
    evaluator: Evaluator, label: Label, name: str, within: Span, depth: int = 0
) -> Evidence | None:
    """Judge the label of the variable or attribute `name` by how the code in `within` scales it."""
    found = []
    for use in _uses(evaluator, name, within):
        top = _product_around(use)
        value = evaluator.evaluate(top, Frame({use: UNKNOWN})) if top is not use else None
        statement = use.statement
        if value and value.conversions:
            factor = prod(value.conversions, start=Fraction(1))
            if fit := _weigh_factor(label, factor):
                found.append((fit, steps_to(top, value)))
        elif not depth and (parameter := _parameter_for(evaluator, use)):
            body = Span(parameter.line.end, parameter.line.block_end)
            found += filter(None, [as_used(evaluator, label, parameter.value, body, 1)])
        elif statement.kind == "assign" and top is statement.children[-1] and not depth:
            # `size = args.size`
            scope, alias = use.line.scope, statement.children[0].source
            if alias != name and (top is use or (value and not value.factors)):
                end = scope.block_end if scope and "." not in alias else len(evaluator.outline.text)
                found += filter(
                    None, [as_used(evaluator, label, alias, Span(statement.end, end), 1)]
                )
        # After this, the name holds the converted number.
        if statement.kind in ("assign", "augmented") and statement.children[0].source == use.source:
            if value and value.conversions:
                break
    return found[0] if len({fit.verdict for fit, _ in found}) == 1 else None


def _parameter_for(evaluator: Evaluator, use: Node) -> Node | None:
    """The parameter that a variable is passed to, if the function is in this file."""
    call = use.parent.parent if use.parent.kind == "keyword" else use.parent
    helper = evaluator.names.helper(call) if call.kind == "call" else None
    passed = scopes.passed(call, helper) if helper else {}
    return next((parameter for parameter, argument in passed.items() if argument is use), None)


def _weigh_factor(label: Label, factor: Fraction) -> Fit | None:
    if factor > 1:
        return fit_factor(label, factor)
    # Dividing by 1024 leads to the next prefix up, which is on the same base.
    fit = (
        fit_factor(label, Fraction(1024))
        if factor in (Fraction(1, 1024), Fraction(1, 1024**2))
        else None
    )
    return fit and replace(fit, closeness=Closeness.ROUNDED)


def _uses(evaluator: Evaluator, name: str, within: Span) -> Iterator[Node]:
    """The places that read `name`. One that starts with a dot is an attribute of anything."""
    outline, text = evaluator.outline, evaluator.outline.text
    word, count = name.rpartition(".")[2].rpartition("[")[2].strip("\"']"), 0
    for place in outline.occurrences(word, *within) if word.isidentifier() else ():
        row = (
            text[max(place - 100, 0) : place].rpartition("\n")[2],
            text[place + len(word) : min(line_end(text, place), place + 100)],
        )
        is_passed = any(map(outline.defines, _CALLED.findall(row[0])[-1:]))
        if not (is_passed or _may_be_scaled(*row)) or (line := outline.line_at(place)) is None:
            continue
        for node in line.nodes():
            if (
                node.start <= place < node.end
                and node.name == word
                and node.kind in ("name", "attribute", "subscript")
            ):
                is_target = node.parent.kind == "assign" and node is not node.parent.children[-1]
                if not is_target and (name.startswith(".") or node.source == name):
                    yield node
        if (count := count + 1) >= _MOST_USES:
            return


def _may_be_scaled(before: str, after: str) -> bool:
    """A test on the text, which spares the parser the lines that only pass a number on."""
    after = after.lstrip("\"']) ")
    before = before.rstrip("\"'[").rstrip(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_.()"
    )
    if after.startswith(("*", "/", "<<", ">>")) or before.rstrip().endswith("*"):
        return True
    return before.endswith(" = ") and not after.partition("#")[0].strip()


def _product_around(node: Node) -> Node:
    """The largest product that `node` is a factor of."""
    while True:
        parent = node.parent
        is_first = bool(parent.children) and node is parent.children[0]
        if parent.kind in ("binary", "augmented") and parent is not node:
            if not (parent.value == "*" or (is_first and parent.value in ("/", "//", "<<", ">>"))):
                return node
        elif parent.kind != "call" or parent.arguments[:1] != [node]:
            return node
        elif parent.name not in NAMES["keeps_size"] and not node.line.outline.defines(parent.name):
            return node
        node = parent
