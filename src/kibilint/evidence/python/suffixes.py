"""Strings that are nothing but a unit, and the quantities made of them."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, replace

from kibilint.model.quantity import Proof, Quantity, Role, Span, Step
from kibilint.syntax.nodes import Node
from kibilint.units.labels import Flaw, Label, Topic
from kibilint.units.language import LETTERS, english
from kibilint.units.lexicon import lexicon
from kibilint.units.verdicts import Fit

_SUFFIX = re.compile(rf"(?:%[\d.]*[dfs]|\{{[^{{}}]*\}})? ?([{LETTERS}]*)(/s(?:ec)?)? ?")


@dataclass(frozen=True)
class Suffix:
    """A unit in a list or a table of units. `label` is None for an empty string."""

    label: Label | None
    span: Span

    @property
    def power(self) -> int:
        return self.label.prefix.power if self.label else 0

    def quantity(self, role: Role, fit: Fit, steps: tuple[Step, ...], group: Hashable) -> Quantity:
        assert self.label and fit.verdict
        proof = Proof(fit.verdict, fit.amount, fit.unit, steps, is_of_figure=False)
        return Quantity(
            self.label,
            self.span,
            role,
            english(),
            proof=proof,
            in_python=True,
            is_fixable=role is Role.MESSAGE,
            group=group,
        )


def suffix_of(node: Node) -> Suffix | None:
    if node.kind != "string" or len(node.children) != 1 or node.children[0].kind != "text":
        return None
    part = node.children[0]
    return None if "b" in part.value else suffix_in(part.source, part.start)


def suffix_in(text: str, offset: int) -> Suffix | None:
    match = _SUFFIX.fullmatch(text) if len(text) < 30 else None
    if match is None:
        return None
    span = Span(offset + match.start(1), offset + match.end(2 if match[2] else 1))
    if not match[1]:
        return Suffix(None, span)
    label = lexicon().read({"b": "B", "k": "K"}.get(match[1], match[1]))
    if label is None or not label.is_data:
        return None
    if label.flaw is Flaw.BARE:
        # The formatter adds the B.
        label = replace(label, text=match[1], stem="", topic=Topic.DATA, flaw=None)
    if match[2]:
        label = replace(label, text=label.text + match[2], period="s", suffix=match[2])
    return Suffix(label, span)
