"""An outcome as plain JSON. Paths are within its project, so another checkout can use it."""

import os
from dataclasses import replace
from typing import Any

from kibilint.files.paths import name_within
from kibilint.model.finding import (
    Edit,
    FileFindings,
    Finding,
    Fix,
    InCell,
    Note,
    ProvenBases,
    Range,
)
from kibilint.run.jobs import Outcome

Json = dict[str, Any]

_PLAIN_FIELDS = (
    "counted",
    "known",
    "known_fixable",
    "stale",
    "is_skipped",
    "note",
    "only_defaults",
    "is_generated",
)
_FLAGS = ("is_doubt", "is_serious", "is_about_default")


def as_json(outcome: Outcome, root: str, variant: str) -> Json:
    """Only what is not empty. `variant` is kept with findings, since it changes only those."""
    data = {name: getattr(outcome, name) for name in (*_PLAIN_FIELDS, "unlisted")}
    data["basis"] = list(outcome.basis.items())
    data["proven_bases"] = outcome.proven_bases.total and [
        outcome.proven_bases.binary,
        outcome.proven_bases.decimal,
    ]
    if found := outcome.found:
        data["findings"] = [_finding_as_json(each, root) for each in found.findings]
        data["lines"] = list(found.lines.items())
        data["cells"] = list(found.cells.items())
        data["variant"] = variant
    if outcome.found or outcome.unlisted:
        data["file_type"] = outcome.file_type
    return {name: value for name, value in data.items() if value}


def from_json(data: Json, path: str, root: str) -> Outcome:
    outcome = Outcome(
        path, data.get("file_type", ""), proven_bases=ProvenBases(*data.get("proven_bases", ()))
    )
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
    fixes = list(map(_fix_as_json, finding.fixes))
    head = [finding.rule, finding.level, finding.message, finding.range, finding.text]
    flags = {name: True for name in _FLAGS if getattr(finding, name)}
    return [*head, notes, fixes, finding.update and _fix_as_json(finding.update), flags]


def _fix_as_json(fix: Fix) -> list[Any]:
    return [fix.title, fix.is_safe, fix.edits, fix.reason]


def _finding_from_json(data: list[Any], root: str) -> Finding:
    rule, level, message, where, text, notes, fixes, update, flags = data
    evidence = tuple(
        Note(Range(*place), words, name and os.path.join(root, *name.split("/")), line)
        for place, words, name, line in notes
    )
    finding = Finding(rule, level, message, Range(*where), text, evidence, **flags)
    offered = tuple(map(_fix_from_json, fixes))
    return replace(
        finding, fixes=offered, update=update and replace(_fix_from_json(update), is_update=True)
    )


def _fix_from_json(data: list[Any]) -> Fix:
    title, is_safe, edits, reason = data
    return Fix(title, is_safe, tuple(Edit(Range(*place), new) for place, new in edits), reason)
