"""SARIF 2.1.0."""

import json
import os
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from kibilint.model.finding import Finding, Fix, Note, Range
from kibilint.model.rule import Rule
from kibilint.reports import Failure, Report

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_ROOT_ID = "%SRCROOT%"


def render(report: Report) -> str:
    names = sorted(report.rules)
    driver = {
        "name": "kibilint",
        "version": version("kibilint"),
        "rules": [_rule(report.rules[name]) for name in names],
    }
    results = [
        _result(_artifact(file.path), finding, names.index(finding.rule), identity)
        for file, finding, identity in report.identified()
    ]
    run: dict[str, Any] = {
        "tool": {"driver": driver},
        "invocations": [_invocation(report.failures)],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results,
    }
    if report.root:
        root_uri = Path(report.root).as_uri().removesuffix("/") + "/"
        run["originalUriBaseIds"] = {_ROOT_ID: {"uri": root_uri}}
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}) + "\n"


def _invocation(failures: Sequence[Failure]) -> dict[str, Any]:
    """Tells a reader whether the results are complete (appendix I)."""
    return {
        "executionSuccessful": not failures,
        "toolExecutionNotifications": [_notification(failure) for failure in failures],
    }


def _notification(failure: Failure) -> dict[str, Any]:
    notification: dict[str, Any] = {"level": "error", "message": _message(failure.message)}
    if failure.path:
        place = {"artifactLocation": _artifact(failure.path)}
        notification["locations"] = [{"physicalLocation": place}]
    return notification


def _rule(rule: Rule) -> dict[str, Any]:
    return {
        "id": rule.name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": f"{rule.summary} {rule.basis}".strip()},
        "help": {"text": rule.page, "markdown": rule.page},
        "defaultConfiguration": {"level": rule.level, "enabled": rule.on == "default"},
    }


def _artifact(path: str) -> dict[str, str]:
    name = path.encode("utf-8", "surrogateescape")
    if os.path.isabs(path):
        return {"uri": Path(os.fsdecode(name)).as_uri()}
    return {"uri": quote(name), "uriBaseId": _ROOT_ID}


def _message(text: str) -> dict[str, str]:
    """A single brace would start a placeholder (section 3.11.5)."""
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _region(where: Range) -> dict[str, int]:
    return {
        "startLine": where.line,
        "startColumn": where.column,
        "endLine": where.end_line,
        "endColumn": where.end_column,
    }


def _location(artifact: dict[str, str], where: Range) -> dict[str, Any]:
    return {"physicalLocation": {"artifactLocation": artifact, "region": _region(where)}}


def _result(
    artifact: dict[str, str], finding: Finding, rule_index: int, identity: str
) -> dict[str, Any]:
    return {
        "ruleId": finding.rule,
        "ruleIndex": rule_index,
        "level": finding.level,
        "message": _message(finding.message),
        "locations": [_location(artifact, finding.range)],
        "relatedLocations": [
            _related(number, artifact, note) for number, note in enumerate(finding.evidence)
        ],
        "partialFingerprints": {"kibilint/v1": identity},
        "fixes": [_fix(artifact, fix) for fix in finding.fixes],
    }


def _related(number: int, artifact: dict[str, str], note: Note) -> dict[str, Any]:
    holder = _artifact(note.path) if note.path else artifact
    return {"id": number, **_location(holder, note.range), "message": _message(note.message)}


def _fix(artifact: dict[str, str], fix: Fix) -> dict[str, Any]:
    replacements = [
        {"deletedRegion": _region(edit.range), "insertedContent": {"text": edit.replacement}}
        for edit in fix.edits
    ]
    return {
        "description": _message(fix.title),
        "artifactChanges": [{"artifactLocation": artifact, "replacements": replacements}],
        "properties": {"safe": fix.is_safe},
    }
