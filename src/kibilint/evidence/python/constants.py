"""Ties a figure in a comment or a message to a constant in the code that the text is about."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod

from kibilint.analysis import vocabulary
from kibilint.analysis.evaluator import Evaluator
from kibilint.analysis.values import Value, constant, operate
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.python.usage import Evidence, steps_to
from kibilint.model.quantity import Span
from kibilint.readers.prose.passage import Occurrence
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin, is_prefix_factor
from kibilint.units.verdicts import Closeness, Fit, Verdict, fit_number, has_swapped_digits

# A line without any of these holds no size, and is not worth parsing.
_MAY_HOLD_SIZE = re.compile(
    r"\d{3}|\d_\d|<<|\*\*|\^|\d[eE]\d|0x|pow\(|\b[A-Z][A-Z_]*[A-Z]\b|\*|\.[KMGT]i\b"
)
_SMALLEST_SIZE = 100
_PRODUCTS = ("*", "/", "//", "**", "<<", ">>")
_ELEMENT_SIZES = (2, 4, 8, 16)


@dataclass(frozen=True)
class Constant:
    """A constant in the code. `name` is what it is assigned to, passed as or compared with."""

    node: Node
    value: Value
    name: str
    is_whole: bool  # false for a part of a larger expression

    @property
    def number(self) -> Fraction:
        assert self.value.constant is not None
        return self.value.constant

    @property
    def origin(self) -> Origin | None:
        if self.value.is_text or self.name in NAMES["takes_bytes"]:
            return Origin(BYTE)
        return vocabulary.origin_of(self.name) if self.is_whole else None

    @property
    def counts_items(self) -> bool:
        return vocabulary.counts_items(self.name) and not self.value.is_text


def constants_in(
    evaluator: Evaluator, lines: Iterable[Line], within: Span | None = None
) -> list[Constant]:
    """The constants on some lines that could be sizes, largest expressions first."""
    found: list[Constant] = []
    for line in lines:
        if _MAY_HOLD_SIZE.search(
            line.source if within is None else line.outline.text[slice(*within)]
        ):
            for statement in line.statements:
                found += _constants(
                    evaluator, statement, within or Span(line.start, line.end), True
                )
        found += _written_in_loop(evaluator, line)
    return found


def _constants(
    evaluator: Evaluator, node: Node, within: Span, is_whole: bool
) -> Iterator[Constant]:
    if node.end <= within.start or node.start >= within.end or node.kind == "annotation":
        return
    if node.kind == "string":
        # Settings keep their numbers in strings.
        digits = node.source.strip("\"'")
        number = constant(int(digits)) if re.fullmatch("[1-9][0-9]{3,30}", digits) else None
        yield from [Constant(node, number, _name_for(node), is_whole)] if number else []
        return
    children = node.children[-1:] if node.kind == "assign" else node.children
    # An expression that ends on a row is that row's, wherever it began.
    if node.end <= within.end and _may_be_constant(node) and not _is_loose_factor(node):
        value = evaluator.evaluate(node)
        if value and value.constant is None and node.kind == "binary" and value.conversions:
            # In `n * 4 * 1024`, each of the n may be the 4 KiB.
            value = replace(value, constant=prod(value.factors, start=Fraction(1)), origin=None)
            is_whole = False
            # In `n * 1024` alone, the 1024 is a conversion and the size of nothing.
            value = None if len(value.factors) == len(value.conversions) else value
        if value and value.constant is not None:
            is_unit = _is_in_product(node) and is_prefix_factor(value.constant)
            if (value.constant >= _SMALLEST_SIZE and not is_unit) or value.has_typo:
                yield Constant(node, value, _name_for(node), is_whole)
            is_whole = False
    is_whole = is_whole and not (node.kind == "binary" and node.value != "%")
    first = bisect_right(children, within.start, key=lambda child: child.end)
    last = bisect_left(children, within.end, key=lambda child: child.start)
    for child in children[max(first, node.kind == "call" and children[0].kind == "name") : last]:
        yield from _constants(evaluator, child, within, is_whole)


def _is_in_product(node: Node) -> bool:
    return node.parent.kind == "binary" and node.parent.value in _PRODUCTS


def _is_loose_factor(node: Node) -> bool:
    """As `20 * 1024` is in `20 * 1024 * 1024`: how a product is grouped means nothing."""
    return (
        _is_in_product(node)
        and node.kind == "binary"
        and node.value == "*"
        and not node.source.startswith("(")
    )


def _may_be_constant(node: Node) -> bool:
    if node.kind in ("name", "attribute"):
        return node.name.isupper() or node.parent.kind in ("binary", "compare")
    if node.kind == "call":
        return node.name in ("pow", "int", "float") or node.name in NAMES["makes_bytes"]
    return node.kind in ("number", "binary")


def _name_for(node: Node) -> str:
    for outer in node.ancestors():
        if outer.kind in ("keyword", "parameter", "call"):
            if outer.name not in NAMES["keeps_size"] and outer.name not in ("pow", "default"):
                return outer.name
        elif outer.kind in ("assign", "augmented"):
            target = outer.children[0]
            if target.kind == "sequence" and node.parent.kind == "sequence":
                paired = dict(zip(node.parent.children, target.children, strict=False))
                target = paired.get(node, target)
            return target.name
        elif outer.kind == "pair":
            return outer.children[0].source.strip("\"'")
        elif outer.kind == "compare":
            return next(
                (side.name for side in outer.children if not side.start <= node.start < side.end),
                "",
            )
    return ""


def _written_in_loop(evaluator: Evaluator, loop: Line) -> list[Constant]:
    """The total of `for _ in range(n): file.write(block)`."""
    body = loop.next if loop.keyword == "for" and "range(" in loop.source else None
    if not body or ".write(" not in body.source or body.block_end != loop.block_end:
        return []
    if not (loop.statements and body.statements and body.statements[0].kind == "expression"):
        return []
    counter, write = loop.statements[0].children[1], body.statements[0].children[0]
    if (
        counter.name != "range"
        or write.name != "write"
        or len(counter.arguments + write.arguments) != 2
    ):
        return []
    total = operate(
        "*", evaluator.evaluate(counter.arguments[0]), evaluator.evaluate(write.arguments[0])
    )
    return [Constant(counter, total, "write", True)] if total and total.is_text else []


def weigh_constant(occurrence: Occurrence, found: Constant) -> Fit | None:
    """Judge a figure as the name of a constant, whose unit may not be known."""
    label, figure, origin = occurrence.label, occurrence.figure, found.origin
    assert label and figure and figure.value
    for factor in found.value.factors:
        mended = found.number / factor * 1024 if has_swapped_digits(factor, Fraction(1024)) else 0
        if mended == figure.value * label.prefix.binary.factor:
            return Fit(Verdict.WRONG, Closeness.TYPO, found.number, label.unit)
    if origin and not origin.power:
        return fit_number(label, figure, found.number, origin.unit)
    # `SIXTEEN_GB = 16 * 2**30` is named after its size, not after its unit.
    powers = [origin.power, 0] if origin else range(label.prefix.power + 1)
    fits = [
        fit
        for power in powers
        for base in ((1024, 1000) if power else (1,))
        if (fit := fit_number(label, figure, found.number * base**power, None))
        and (not power or _is_on_one_base(fit, base, power == label.prefix.power))
        and (power or not origin or fit.closeness <= Closeness.EXACT_HYBRID)
        # Of a number in an unknown unit, thousands prove nothing: they count all sorts of things.
        and (
            not power or origin or fit.verdict is not Verdict.DECIMAL or not label.prefix.is_binary
        )
    ]
    if not origin and any(
        found.number * 1000**power == figure.value * label.prefix.decimal.factor
        for power in powers[1:]
    ):
        fits = [fit for fit in fits if fit.verdict is not Verdict.WRONG]
    # `size_mb = 10  # 10 MB` is right, and says nothing of the base.
    if found.number == figure.value and (not origin or origin.power == label.prefix.power):
        return Fit(None, Closeness.EXACT, found.number, label.unit)
    return min(fits, key=lambda fit: fit.closeness, default=None)


def _is_on_one_base(fit: Fit, base: int, is_same_power: bool) -> bool:
    if is_same_power:
        return fit.verdict is Verdict.WRONG and base == 1024
    if fit.closeness is Closeness.EXACT:
        return (fit.verdict is Verdict.BINARY) == (base == 1024)
    return fit.verdict in (None, Verdict.WRONG)


def exact_match(occurrence: Occurrence, constants: Iterable[Constant]) -> Evidence | None:
    """A constant that is this very size in bytes on the binary base. Chance seldom gives that."""
    label, figure = occurrence.label, occurrence.figure
    assert label and figure
    size = (figure.value or 0) * label.prefix.binary.factor
    sizes = (size, size * 8, size / 8)
    for found in constants:
        if found.number not in sizes or found.counts_items:
            continue
        fit = fit_number(label, figure, found.number, found.origin.unit if found.origin else None)
        if fit and fit.verdict is Verdict.BINARY and fit.closeness is Closeness.EXACT:
            return fit, steps_to(found.node, found.value)
    return None


def may_be_wrong(occurrence: Occurrence, found: Constant) -> bool:
    """Whether a constant that is far from its figure must be a count of bytes all the same."""
    label, figure = occurrence.label, occurrence.figure
    assert label and figure and figure.value
    if found.origin or found.value.has_typo:
        return True
    # `300 * 1024 * 1024` is spelled as so many of the label's own prefix.
    spelled = prod(found.value.conversions, start=Fraction(1))
    sizes = (label.prefix.binary.factor, label.prefix.decimal.factor)
    is_spelled = spelled > 1 or found.number % 1024 == 0
    lacks_a_zero = found.number / (figure.value * sizes[1]) in (10, 100, Fraction(1, 10))
    if not any(found.number % size == 0 for size in sizes) or not (is_spelled or lacks_a_zero):
        return False
    if label.is_rate or (label.unit is not BYTE and not label.has_bare_b):
        return False
    is_array = any(figure.value * size / found.number in _ELEMENT_SIZES for size in sizes)
    has_arrays = any(
        found.node.line.outline.mentions(f"import {library}")
        for library in NAMES["array_libraries"]
    )
    return not is_array or (vocabulary.has_word(found.name, "size") and not has_arrays)
