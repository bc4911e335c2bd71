"""How reports name the other files that hold steps of a proof."""

import os
from dataclasses import replace

from kibilint.files.paths import relative_path
from kibilint.model.finding import FileFindings, Finding, Note


def with_names(file: FileFindings, root: str = "") -> FileFindings:
    """Give each step's absolute path the form that `file.path` has. `root` is the report's."""

    def name_of(path: str) -> str:
        if root:
            from kibilint.reports.checkout import from_root

            return from_root(path, root)
        return path if os.path.isabs(file.path) else relative_path(path, os.getcwd())

    def named(finding: Finding) -> Finding:
        if not any(note.path for note in finding.evidence):
            return finding
        notes = [note._replace(path=note.path and name_of(note.path)) for note in finding.evidence]
        return replace(finding, evidence=tuple(notes))

    return replace(file, findings=[named(finding) for finding in file.findings])


def place_of(note: Note) -> str:
    """Of a step in another file."""
    return f"{note.path}:{note.range.line}:{note.range.column}"


def message_with_places(finding: Finding) -> str:
    """Where no proof is shown, the message names each other file, at its last step."""
    places = {note.path: place_of(note) for note in finding.evidence if note.path}
    if not places:
        return finding.message
    return f"{finding.message} (see {' and '.join(places.values())})"
