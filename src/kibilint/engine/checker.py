"""Checks one text: prefilter, reader, evidence, rules, ignore comments, fixes."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from kibilint.analysis.paths import is_archived
from kibilint.engine.gathering import Gathered, Gatherer, find_hits
from kibilint.engine.ignores import Ignores
from kibilint.engine.plugins import Registry
from kibilint.engine.prefilter import prefilter
from kibilint.engine.proven_bases import count_proven_bases
from kibilint.engine.selection import Selection
from kibilint.fix.edits import fixes_for
from kibilint.fix.groups import settle_groups
from kibilint.fix.half_converted import unsafe_if_half_converted
from kibilint.fix.unwelcome import unsafe_if_unwelcome
from kibilint.fix.updates import update_for
from kibilint.model.defaults import CheckedDefault, DefaultRow
from kibilint.model.finding import Checked, Finding, Lines, Note
from kibilint.model.quantity import Proof, Quantity, Step
from kibilint.model.rule import Complaint, Rule
from kibilint.units.labels import Topic
from kibilint.units.verdicts import Verdict

if TYPE_CHECKING:
    from kibilint.analysis.index import Sources

# Given a file's findings, its hidden ones and its lines, returns the findings to report.
# Weak hints are hidden without `--strict`, and warnings are hidden by `min-level`.
Filter = Callable[[list[Finding], list[Finding], Lines], list[Finding]]


class Engine:
    """Runs one selection of rules."""

    def __init__(self, registry: Registry, selection: Selection) -> None:
        self._registry, self._selection = registry, selection
        rules = [registry.rules[name] for name in (*selection.rules, *selection.counted)]
        rules.sort(key=lambda rule: (rule.name in selection.counted, -rule.rank))
        self._ignore_rules = [rule for rule in rules if Topic.IGNORES in rule.looks_for]
        self._watch_rules = [rule for rule in rules if Topic.WATCHES in rule.looks_for]
        self._rules = [rule for rule in rules if rule not in self._ignore_rules + self._watch_rules]
        self._error_rules = [rule for rule in self._rules if rule.level == "error"]
        self._topics = {rule.name: tuple(rule.looks_for) for rule in rules}
        topics = Topic.NONE
        for rule in rules:
            topics |= rule.looks_for
        self.prefilter = prefilter(topics, tuple(unit for rule in rules for unit in rule.units))

    def find_hits(self, data: bytes, file_type: str) -> list[int]:
        """The prefilter's hits in a file."""
        return find_hits(self.prefilter, data, file_type)

    def check(
        self,
        text: str,
        file_type: str,
        name: str,
        *,
        keep: Filter | None = None,
        hits: list[int] | None = None,
        is_exhaustive: bool = False,
        sources: "Sources | None" = None,
    ) -> Checked:
        """Check a text whose lines end in a line feed alone.

        `name` is its path within its project. `hits` are the prefilter's, if it has already run.
        `is_exhaustive` skips the prefilter and parses everything, which must give the same result.
        `sources` are the project's other files, if proof may come from them.
        """
        gatherer = Gatherer(self.prefilter, name, is_exhaustive, sources)
        gathered = gatherer.gather(text, file_type, hits)
        if gathered == Gathered():
            return Checked()
        lines, ignores = Lines(text), Ignores(gathered.directives, self._registry.rules)
        checked = Checked(
            proven_bases=count_proven_bases(gathered.quantities + gathered.in_examples)
        )
        silenced: list[Finding] = []
        hidden: list[Finding] = []
        reported: set[int] = set()
        for rule, quantity, complaint in self._complaints(gathered, checked):
            start = quantity.span.start
            if rule.name in self._selection.counted:
                checked.counted += not ignores.covers(rule.name, start)
            elif complaint.is_weak and not self._selection.is_strict:
                # An ignore comment on a weak hint is needed by whoever runs `--strict`.
                is_silenced = self._is_silenced(rule, quantity, ignores, checked)
                if not is_silenced and self._selection.shows(rule.level):
                    checked.counted += 1
                hidden.append(self._finding(rule, quantity, complaint, lines))
            elif self._is_silenced(rule, quantity, ignores, checked):
                silenced.append(self._finding(rule, quantity, complaint, lines))
            else:
                reported.add(start)
                checked.findings.append(self._finding(rule, quantity, complaint, lines))
        checked.findings += self._check_watches(gathered, ignores, text, lines, checked)
        checked.defaults = _rows(gathered.defaults, lines)
        if gathered.directives and self._ignore_rules:
            self._excuse_ignores(ignores, text, gathered, reported)
        checked.findings += self._check_ignores(ignores, text, lines, checked)
        found = sorted(checked.findings, key=lambda finding: finding.range)
        levels = ("error",) if is_archived(name) else ("error", "warning")
        shown: list[Finding] = []
        for finding in found:
            if finding.level in levels and self._selection.shows(finding.level):
                shown.append(finding)
            else:
                hidden.append(finding)
        checked.lines = lines.all if shown else []
        kept = keep(shown, hidden, lines) if keep else shown
        grouped = settle_groups(kept, among=found + silenced)
        quantities = gathered.quantities + gathered.in_examples
        welcome = unsafe_if_unwelcome(grouped, name, lines)
        checked.findings = unsafe_if_half_converted(welcome, quantities, lines)
        return checked

    def _complaints(
        self, gathered: Gathered, checked: Checked
    ) -> Iterator[tuple[Rule, Quantity, Complaint]]:
        """For each quantity, the complaint of the highest-ranked rule that has one."""
        asked = [(quantity, self._rules) for quantity in gathered.quantities]
        asked += [(quantity, self._error_rules) for quantity in gathered.in_examples]
        for quantity, rules in asked:
            for rule in rules:
                seen = self._as_seen_by(rule, quantity)
                if seen and (complaint := self._ask(rule, seen, checked)):
                    yield rule, seen, complaint
                    break

    def _as_seen_by(self, rule: Rule, quantity: Quantity) -> Quantity | None:
        for unit in rule.units:
            if quantity.label.text in unit.spellings and quantity.figure_span:
                own = self.prefilter.unit_filter.lexicon.own[quantity.label.text]
                return replace(quantity, label=replace(own, unit=unit, stem=unit.symbol))
        return quantity if quantity.label.topic in self._topics[rule.name] else None

    def _ask(self, rule: Rule, subject: Any, checked: Checked) -> Complaint | None:
        try:
            complaint = self._registry.run(rule, subject, self._selection.policy)
            if not isinstance(complaint, Complaint | None):
                raise TypeError(f"it returned {type(complaint).__name__}, not a Complaint or None")
        except (Exception, SystemExit) as error:
            from kibilint.engine.tracebacks import describe_in_plugin

            origin = self._registry.origins[rule.name]
            cause = describe_in_plugin(error, rule.check)
            checked.errors[rule.name] = f"rule {rule.name} of plugin {origin} failed: {cause}"
            return None
        return complaint

    def _is_silenced(
        self, rule: Rule, quantity: Quantity, ignores: Ignores, checked: Checked
    ) -> bool:
        """By a comment for this rule, or for one that an earlier release may have reported here."""
        start = quantity.span.start
        if ignores.silences(rule.name, start):
            return True
        named = [other for other in self._rules if ignores.covers(other.name, start)]
        if rule.kind == "proven-binary":
            # The size was a warning until it was proven.
            return any(
                self._warns_without_proof(other, quantity, checked)
                and ignores.silences(other.name, start)
                for other in named
            )
        if rule.level == "warning":
            # The size was an error until its proof was withdrawn.
            return any(_silences_as_error(other, rule, quantity, ignores) for other in named)
        return False

    def _warns_without_proof(self, rule: Rule, quantity: Quantity, checked: Checked) -> bool:
        # Which sizes look ambiguous changes between releases, so any of them may have.
        if rule.kind == "ambiguous-base":
            return True
        unproven = self._as_seen_by(rule, replace(quantity, proof=None))
        return bool(rule.level == "warning" and unproven and self._ask(rule, unproven, checked))

    def _excuse_ignores(
        self, ignores: Ignores, text: str, gathered: Gathered, reported: set[int]
    ) -> None:
        from kibilint.engine.upgrades import CoveredUnits

        quantities = gathered.quantities + gathered.in_examples
        unit_filter = self.prefilter.unit_filter
        units = CoveredUnits(text, unit_filter, self._registry.rules, quantities, reported)
        ignores.excuse(self._selection.rules, units.may_need)

    def _finding(
        self, rule: Rule, quantity: Quantity, complaint: Complaint, lines: Lines
    ) -> Finding:
        steps = quantity.proof.steps if quantity.proof else ()
        stale = quantity.stale_default if rule.kind == "wrong-value" else None
        convention = self._selection.policy.convention
        return Finding(
            rule.name,
            rule.level,
            complaint.message,
            lines.range(quantity.span),
            quantity.label.text,
            tuple(_note(step, lines) for step in steps),
            fixes_for(quantity, complaint.rewrites, lines),
            complaint.is_doubt,
            quantity.group,
            _true_amount(rule, quantity.proof),
            is_serious=rule.kind == "wrong-value",
            is_about_default=stale is not None,
            update=update_for(stale, convention, lines) if stale and quantity.is_fixable else None,
        )

    def _check_watches(
        self, gathered: Gathered, ignores: Ignores, text: str, lines: Lines, checked: Checked
    ) -> Iterable[Finding]:
        for watch in gathered.broken_watches:
            for rule in self._watch_rules:
                complaint = self._ask(rule, watch, checked)
                if complaint and not ignores.silences(rule.name, watch.span.start):
                    where, written = lines.range(watch.span), text[slice(*watch.span)]
                    finding = Finding(rule.name, rule.level, complaint.message, where, written)
                    yield replace(finding, is_about_default=True)
                    break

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


def _silences_as_error(error: Rule, warning: Rule, quantity: Quantity, ignores: Ignores) -> bool:
    from kibilint.engine.upgrades import could_report

    if error.level != "error" or not could_report(error, quantity.label, quantity.proof):
        return False
    # These two make the same remark. `ignore-file[wrong-quantity]` must not hide every warning.
    if (error.kind, warning.kind) == ("proven-binary", "ambiguous-base"):
        return ignores.silences(error.name, quantity.span.start)
    return ignores.silences_in_place(error.name, quantity.span.start)


def _rows(defaults: list[CheckedDefault], lines: Lines) -> list[DefaultRow]:
    """One for each number. A cell is read both as prose and with its row, which may tie it."""
    rows = {}
    for each in sorted(defaults, key=lambda each: (each.status != "unwatched", bool(each.name))):
        where = lines.range(each.span)
        notes = (_note(step, lines) for step in each.definitions)
        places = tuple(dict.fromkeys((note.path, note.range.line) for note in notes))
        row = DefaultRow(*where[:2], each.name, each.status, each.fact, each.advice, places)
        rows[where] = row
    return [rows[where] for where in sorted(rows)]


def _true_amount(rule: Rule, proof: Proof | None) -> str:
    """What a wrong number is checked against, such as `120 s`. Baselines store this text."""
    if rule.level != "error" or proof is None or proof.verdict in (Verdict.BINARY, Verdict.DECIMAL):
        return ""
    return f"{proof.amount} {proof.unit.symbol}"


def _note(step: Step, lines: Lines) -> Note:
    if step.file is None:
        return Note(lines.range(step.span), step.message)
    other = Lines(step.file.text)
    where = other.range(step.span)
    return Note(where, step.message, step.file.path, other.all[where.line - 1])
