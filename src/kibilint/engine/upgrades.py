"""Keeps an upgrade from failing a run over a unit that an ignore comment already accepts.

A release may prove more or less than the last one, or read less of a file. A comment does not say
which release it was written for, so it is judged by the unit that it stands on.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from kibilint.model.quantity import Proof, Quantity, Role, Span
from kibilint.model.rule import Rule
from kibilint.readers.prose.passage import Occurrence, Passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Flaw, Label, Topic
from kibilint.units.verdicts import Verdict

_KINDS_ON_SI_PREFIXES = ("proven-binary", "ambiguous-base", "unstated-base")
# What may stand between a number and its unit: `**64** kB`.
_MARKUP = re.compile(r"[*`]|&nbsp;")
# A lone digit, as in `x = 1`, is too common to count.
_NUMBER = re.compile(r"\b\d[\d_,]*\d")


def could_report(rule: Rule, label: Label, proof: Proof | None) -> bool:
    """Whether a unit would be a finding of a rule, if a release read the text around it otherwise.

    `64 MB` could be a `si-for-binary`. `64 MiB` could not, nor could the `1 kB` in `1000  # 1 kB`.
    """
    if rule.kind == "spelling":
        return label.flaw is not None
    if not (label.is_data and label.prefix.power):
        return False
    if rule.kind in _KINDS_ON_SI_PREFIXES:
        return not label.prefix.is_binary and (proof is None or proof.verdict is Verdict.BINARY)
    if rule.kind == "proven-decimal" and not label.prefix.is_binary:
        return False
    return rule.level == "error" and Topic.DATA in rule.looks_for and proof is None


class CoveredUnits:
    """Finds the units that a comment stands on, even in code and strings that no reader checks."""

    def __init__(
        self,
        text: str,
        unit_filter: UnitFilter,
        rules: Mapping[str, Rule],
        quantities: Iterable[Quantity],
        reported: Collection[int],
    ) -> None:
        """`reported` holds the offsets of the findings that no comment silences."""
        self._text, self._unit_filter, self._rules = text, unit_filter, rules
        self._language = FileLanguage(text)
        self._proofs = {quantity.span.start: quantity.proof for quantity in quantities}
        self._reported = reported

    def may_need(self, name: str, covered: Span) -> bool:
        """Whether a comment may be for a withdrawn finding. `name` is "" if it names no rule."""
        units = list(self._units(covered))
        if name:
            return any(self._may_be_for(self._rules[name], *unit) for unit in units)
        # A correct `64 KiB` is in doubt only if a number could contradict it: `20 bits (1 MiB)`.
        if not self._has_other_number(covered):
            units = [(label, at) for label, at in units if label.flaw or not label.prefix.is_binary]
        return any(
            could_report(rule, label, self._proofs.get(offset))
            for label, offset in units
            for rule in self._rules.values()
        )

    def _may_be_for(self, rule: Rule, label: Label, offset: int) -> bool:
        if could_report(rule, label, self._proofs.get(offset)):
            return True
        # Of other rules, such as a plugin's, we know only that they were not asked about this unit.
        is_other = rule.kind not in ("spelling", *_KINDS_ON_SI_PREFIXES)
        return is_other and offset not in self._proofs and label.topic in tuple(rule.looks_for)

    def _has_other_number(self, covered: Span) -> bool:
        """One that is no size. The next line counts too, since a comment stands above its code."""
        next_line = self._text.find("\n", covered.end) + 1 or len(self._text)
        end = self._text.find("\n", next_line)
        scan = self._scan(Span(covered.start, end if end >= 0 else len(self._text)))
        sizes = [unit for unit in scan.wanted if unit.label and unit.label.prefix.power]
        in_sizes = {index for size in sizes for index in range(size.figure_start, size.end)}
        return any(number.start() not in in_sizes for number in _NUMBER.finditer(scan.text))

    def _scan(self, span: Span) -> Scan:
        plain = _MARKUP.sub(lambda mark: " " * len(mark[0]), self._text[span.start : span.end])
        passage = Passage(plain, Role.PROSE, lambda start, end: None)
        return Scan(passage, self._unit_filter, self._language)

    def _units(self, covered: Span) -> Iterator[tuple[Label, int]]:
        for unit in self._scan(covered).wanted:
            offset = covered.start + unit.start
            if unit.label and offset not in self._reported and not _is_variable(unit):
                yield unit.label, offset


def _is_variable(unit: Occurrence) -> bool:
    """With no number, `mb` and `G` are more often variables than units."""
    assert unit.label
    if unit.is_counted or unit.label.is_name:
        return False
    return unit.label.text.islower() or unit.label.flaw is Flaw.BARE
