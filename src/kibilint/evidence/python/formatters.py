"""Size formatters that step through a list of suffixes: by a loop, an index or a logarithm."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from kibilint.analysis.evaluator import Evaluator, Frame
from kibilint.analysis.vocabulary import origin_of
from kibilint.evidence.python.consumers import Consumer, consumers
from kibilint.evidence.python.suffixes import Suffix, suffix_in, suffix_of
from kibilint.model.quantity import Quantity, Role, Step
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line
from kibilint.units.catalog import BYTE
from kibilint.units.labels import Label
from kibilint.units.scaling import Origin
from kibilint.units.verdicts import Closeness, Fit, Verdict

_BASES = (1000, 1024)
# After a list of bare prefixes: `{prefix}B`, `%sB`, `+ "B"`, `suffix="B"`.
_ADDS_BYTES = re.compile(r"""(?:\}|%s|[+=] ?["'])B(?:ytes)?(?:/s)?["']""")


@dataclass(frozen=True)
class Formatter:
    base: int
    steps: tuple[Step, ...]
    lines: list[Line]
    suffixes: list[Suffix]
    first_power: int  # of the number that is shown with the first suffix

    @property
    def group(self) -> int:
        return self.suffixes[0].span.start

    def fit(self, label: Label, power: int) -> Fit:
        """Judge a label that is shown after `power` steps."""
        first = self.suffixes[0].label
        counts_bytes = not label.is_rate or bool(first and first.text.startswith("B"))
        unit = BYTE if label.has_bare_b and counts_bytes else label.unit
        size = Fraction(self.base**power)
        if power != label.prefix.power:
            return Fit(Verdict.WRONG, Closeness.FAR, size, unit)
        return Fit(
            Verdict.BINARY if self.base == 1024 else Verdict.DECIMAL, Closeness.EXACT, size, unit
        )

    def quantities(self) -> Iterator[Quantity]:
        for power, suffix in enumerate(self.suffixes, self.first_power):
            if suffix.label and suffix.power:
                yield suffix.quantity(
                    Role.MESSAGE, self.fit(suffix.label, power), self.steps, self.group
                )


def suffix_list(string: Node) -> tuple[Node, list[Suffix]] | None:
    """The list of rising units that a string is one of, or is split into."""
    parent = string.parent
    if parent.kind == "attribute" and parent.value == "split" and len(string.children) == 1:
        part = string.children[0]
        collection = parent.parent
        found = [
            suffix_in(word[0], part.start + word.start())
            for word in re.finditer(r"[^\s,]+", part.source)
        ]
    elif parent.kind == "sequence" and len(parent.children) <= 12:
        collection, found = parent, [suffix_of(child) for child in parent.children]
    else:
        return None
    suffixes = [suffix for suffix in found if suffix]
    rises = all(first.power < second.power for first, second in pairwise(suffixes))
    return (collection, suffixes) if len(suffixes) == len(found) > 1 and rises else None


def formatter_of(
    evaluator: Evaluator, collection: Node, suffixes: list[Suffix]
) -> Formatter | None:
    """None unless every function that formats with the list steps by the same base."""
    found = []
    is_bare = any(suffix.label and not suffix.label.stem for suffix in suffixes)
    for consumer in consumers(collection):
        if not consumer.formats:
            continue
        if is_bare and not _adds_bytes(consumer):
            return None
        bases = dict(_paired_base(evaluator, collection, consumer.site)) or dict(
            _bases(evaluator, consumer)
        )
        if len(bases) != 1 or None in bases:
            return None
        ((base, node),) = bases.items()
        assert base
        first_power = 0 if _shows_bytes_first(evaluator, node, consumer) else suffixes[0].power
        steps = (Step(node.span, f"steps by {base}"),)
        found.append(Formatter(base, steps, consumer.lines, suffixes, first_power))
    return found[0] if len({formatter.base for formatter in found}) == 1 else None


def _shows_bytes_first(evaluator: Evaluator, step: Node, consumer: Consumer) -> bool:
    """Whether a loop over the suffixes returns a count of bytes before it first divides it."""
    loop = step.line.parent
    if step.kind != "augmented" or loop is None or loop.keyword != "for":
        return False
    variable = step.children[0]
    bindings = evaluator.names.bindings.in_scope(step.line.scope, variable.name)
    if [binding.source.kind for binding in bindings] != ["parameter", "augmented"]:
        return False
    shown = [
        node
        for node in consumer.nodes
        if node.kind == "field" and loop.end < node.start < step.start
    ]
    return origin_of(variable.name) == Origin(BYTE) and any(
        node.children[0].source == variable.source for node in shown
    )


def _adds_bytes(consumer: Consumer) -> bool:
    sources = [line.source for line in consumer.lines]
    return any(map(_ADDS_BYTES.search, sources)) and not any(
        re.search(r"""["'}s]iB?["']""", source) for source in sources
    )


def _paired_base(evaluator: Evaluator, *sites: Node) -> Iterator[tuple[int | None, Node]]:
    """A base that stands in one row with the suffixes."""
    for site in sites:
        if site.parent.kind in ("sequence", "pair") and len(site.parent.children) <= 3:
            for sibling in site.parent.children:
                if sibling is not site and (base := evaluator.constant(sibling)) in _BASES:
                    yield int(base or 0), sibling


def _bases(evaluator: Evaluator, consumer: Consumer) -> Iterator[tuple[int | None, Node]]:
    """The base of each step from one prefix to the next; None where it cannot be told."""
    frame = Frame(assumptions=consumer.assumptions)
    for node in consumer.nodes:
        operand, is_shift = _stepping_operand(evaluator, node)
        if operand is None:
            continue
        value = evaluator.evaluate(operand, frame)
        if value is None or (value.is_quotient and not is_shift):
            yield None, node
        elif is_shift and (
            value.constant == 10 or (value.constant is None and 10 in value.factors)
        ):
            yield 1024, node
        elif value.constant in _BASES:
            yield int(value.constant or 0), node


def _stepping_operand(evaluator: Evaluator, node: Node) -> tuple[Node | None, bool]:
    """The operand that would be the base, and whether it is a number of bits instead."""
    in_loop = any(header.keyword in ("for", "while") for header in (node.line, *node.line.headers))
    operands = node.arguments if node.kind == "call" else node.children
    if node.kind == "call" and node.name == "log" and operands:
        is_divisor = node.parent.kind == "binary" and node is node.parent.children[1]
        return (operands[1] if len(operands) == 2 else operands[0] if is_divisor else None), False
    is_power = (node.kind == "binary" and node.value == "**") or (
        node.kind == "call" and node.name == "pow"
    )
    if is_power and len(operands) == 2 and evaluator.constant(operands[1]) is None:
        return (operands[1], True) if evaluator.constant(operands[0]) == 2 else (operands[0], False)
    if node.kind in ("binary", "augmented") and node.value in ("<<", ">>"):
        is_stepped = (
            in_loop if node.kind == "augmented" else evaluator.constant(operands[1]) is None
        )
        return (operands[1] if is_stepped or (in_loop and _is_reassigned(node)) else None), True
    if in_loop and node.kind == "augmented" and node.value in ("/", "//", "*"):
        return operands[1], False
    is_division = (node.kind == "binary" and node.value in ("/", "//")) or node.name == "divmod"
    if in_loop and is_division and len(operands) == 2 and _is_reassigned(node):
        return operands[1], False
    return None, False


def _is_reassigned(operation: Node) -> bool:
    """As in `size = size / 1024`."""
    statement = operation.statement
    operand = operation.arguments[0] if operation.kind == "call" else operation.children[0]
    targets = (
        {node.source for node in statement.children[0].walk()}
        if statement.kind == "assign"
        else set()
    )
    return any(
        node.source in targets for node in operand.walk() if node.kind in ("name", "attribute")
    )
