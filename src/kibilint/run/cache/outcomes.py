"""An outcome as plain JSON. Paths are within its project, so another checkout can use it."""

import os
from typing import Any

from kibilint.files.paths import name_within
from kibilint.model.finding import Edit, FileFindings, Finding, Fix, Habit, InCell, Note, Range
from kibilint.run.jobs import Outcome

Json = dict[str, Any]

_PLAIN_FIELDS = ("counted", "known", "stale", "is_skipped", "note")


def as_json(outcome: Outcome, root: str, variant: str) -> Json:
    """Only what is not empty. `variant` is kept with findings, since it changes only those."""
    data = {name: getattr(outcome, name) for name in (*_PLAIN_FIELDS, "unlisted")}
    data["basis"] = list(outcome.basis.items())
    data["habit"] = outcome.habit.total and [outcome.habit.binary, outcome.habit.decimal]
    if found := outcome.found:
        data["findings"] = [_finding_as_json(each, root) for each in found.findings]
        data["lines"] = list(found.lines.items())
        data["cells"] = list(found.cells.items())
        data["variant"] = variant
    if outcome.found or outcome.unlisted:
        data["file_type"] = outcome.file_type
    return {name: value for name, value in data.items() if value}


def from_json(data: Json, path: str, root: str) -> Outcome:
    outcome = Outcome(path, data.get("file_type", ""), habit=Habit(*data.get("habit", ())))
    for name in data.keys() & _PLAIN_FIELDS:
        setattr(outcome, name, data[name])
    if "unlisted" in data:
        from kibilint.project.baseline import Entry

        outcome.unlisted = [Entry(*each) for each in data["unlisted"]]
    if "findings" in data:
        findings = [_finding_from_json(each, root) for each in data["findings"]]
        cells = {Range(*where): InCell(*place) for where, place in data.get("cells", ())}
        outcome.found = FileFindings(path, findings, dict(data["lines"]), cells)
    return outcome


def _finding_as_json(finding: Finding, root: str) -> list[Any]:
    notes = [
        note._replace(path=note.path and name_within(note.path, root)) for note in finding.evidence
    ]
    fixes = [[fix.title, fix.is_safe, fix.edits] for fix in finding.fixes]
    head = [finding.rule, finding.level, finding.message, finding.range, finding.text]
    return [*head, notes, fixes, finding.is_doubt]


def _finding_from_json(data: list[Any], root: str) -> Finding:
    rule, level, message, where, text, notes, fixes, is_doubt = data
    evidence = tuple(
        Note(Range(*place), words, name and os.path.join(root, *name.split("/")), line)
        for place, words, name, line in notes
    )
    offered = tuple(
        Fix(title, is_safe, tuple(Edit(Range(*place), new) for place, new in edits))
        for title, is_safe, edits in fixes
    )
    return Finding(rule, level, message, Range(*where), text, evidence, offered, is_doubt)
