"""Checks one text: prefilter, reader, evidence, rules, ignore comments, fixes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from kibilint import evidence, readers
from kibilint.engine.ignores import Ignores
from kibilint.engine.plugins import Registry, describe
from kibilint.engine.prefilter import prefilter
from kibilint.engine.selection import Selection
from kibilint.fix.edits import fixes_for
from kibilint.fix.groups import settle_groups
from kibilint.model.finding import Checked, Finding, Lines, Note
from kibilint.model.quantity import Quantity
from kibilint.model.rule import Complaint, Rule
from kibilint.units.labels import Topic

# Given a file's findings, its weak hints and its lines, returns the findings to report.
Filter = Callable[[list[Finding], list[Finding], Lines], list[Finding]]


class Engine:
    """Runs one selection of rules."""

    def __init__(self, registry: Registry, selection: Selection) -> None:
        self._registry, self._selection = registry, selection
        rules = [registry.rules[name] for name in (*selection.rules, *selection.counted)]
        rules.sort(key=lambda rule: (rule.name in selection.counted, -rule.rank))
        self._ignore_rules = [rule for rule in rules if Topic.IGNORES in rule.looks_for]
        self._rules = [rule for rule in rules if rule not in self._ignore_rules]
        self._topics = {rule.name: tuple(rule.looks_for) for rule in rules}
        topics = Topic.NONE
        for rule in rules:
            topics |= rule.looks_for
        self.prefilter = prefilter(topics, tuple(unit for rule in rules for unit in rule.units))

    def candidates(self, data: bytes, file_type: str) -> list[int]:
        """The prefilter's hits in a file."""
        return self.prefilter.candidates(data, has_code=file_type == "python")

    def check(
        self,
        text: str,
        file_type: str,
        name: str,
        *,
        keep: Filter | None = None,
        hits: list[int] | None = None,
        is_exhaustive: bool = False,
    ) -> Checked:
        """Check a text whose lines end in a line feed alone.

        `name` is its path within its project. `hits` are the prefilter's, if it has already run.
        `is_exhaustive` skips the prefilter and parses everything, which must give the same result.
        """
        if hits is None and not is_exhaustive:
            hits = self.candidates(text.encode("utf-8", "replace"), file_type)
        if hits == []:
            return Checked()
        reading = readers.read(text, file_type, name, self.prefilter.unit_filter, hits)
        quantities = evidence.quantities(reading)
        if not quantities and not reading.directives:
            return Checked()
        lines, ignores = Lines(text), Ignores(reading.directives, self._registry.rules)
        checked = Checked()
        silenced: list[Finding] = []
        hidden: list[Finding] = []
        for quantity in quantities:
            if (judgement := self._complaint(quantity, checked)) is None:
                continue
            rule, start = judgement[0].name, quantity.span.start
            if rule in self._selection.counted:
                checked.counted += not ignores.covers(rule, start)
            elif judgement[2].is_weak and not self._selection.is_strict:
                # An ignore comment on a weak hint is needed by whoever runs `--strict`.
                checked.counted += not ignores.silences(rule, start)
                hidden.append(_finding(*judgement, lines))
            else:
                bucket = silenced if ignores.silences(rule, start) else checked.findings
                bucket.append(_finding(*judgement, lines))
        checked.findings += self._check_ignores(ignores, text, lines, checked)
        found = sorted(checked.findings, key=lambda finding: finding.range)
        checked.rows = lines.rows if found else []
        kept = keep(found, hidden, lines) if keep else found
        checked.findings = settle_groups(kept, among=found + silenced)
        return checked

    def _complaint(
        self, quantity: Quantity, checked: Checked
    ) -> tuple[Rule, Quantity, Complaint] | None:
        """The complaint of the rule that knows most."""
        for rule in self._rules:
            seen = self._as_seen_by(rule, quantity)
            if seen and (complaint := self._ask(rule, seen, checked)):
                return rule, seen, complaint
        return None

    def _as_seen_by(self, rule: Rule, quantity: Quantity) -> Quantity | None:
        for unit in rule.units:
            if quantity.label.text in unit.spellings and quantity.figure_span:
                own = self.prefilter.unit_filter.lexicon.own[quantity.label.text]
                return replace(quantity, label=replace(own, unit=unit, stem=unit.symbol))
        return quantity if quantity.label.topic in self._topics[rule.name] else None

    def _ask(self, rule: Rule, subject: Any, checked: Checked) -> Complaint | None:
        try:
            complaint = rule.check(subject, self._selection.policy)
            if not isinstance(complaint, Complaint | None):
                raise TypeError(f"it returned {type(complaint).__name__}, not a Complaint or None")
        except (Exception, SystemExit) as error:
            origin = self._registry.origins[rule.name]
            checked.errors[rule.name] = (
                f"rule {rule.name} of plugin {origin} failed: {describe(error)}"
            )
            return None
        return complaint

    def _check_ignores(
        self, ignores: Ignores, text: str, lines: Lines, checked: Checked
    ) -> Iterable[Finding]:
        ran = set(self._selection.rules) - set(checked.errors)
        for comment in ignores.comments(self._registry.rules, ran):
            for rule in self._ignore_rules:
                if rule.name not in comment.names and (
                    complaint := self._ask(rule, comment, checked)
                ):
                    span = comment.span
                    yield Finding(
                        rule.name,
                        rule.level,
                        complaint.message,
                        lines.range(span),
                        text[slice(*span)],
                    )
                    break


def _finding(rule: Rule, quantity: Quantity, complaint: Complaint, lines: Lines) -> Finding:
    steps = quantity.proof.steps if quantity.proof else ()
    return Finding(
        rule.name,
        rule.level,
        complaint.message,
        lines.range(quantity.span),
        quantity.label.text,
        tuple(Note(lines.range(step.span), step.message) for step in steps),
        fixes_for(quantity, complaint.rewrites, lines),
        complaint.is_doubt,
        quantity.group,
    )
