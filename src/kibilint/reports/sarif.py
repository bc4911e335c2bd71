"""SARIF 2.1.0."""

import json
import os
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from kibilint.model.finding import Finding, Fix, Range
from kibilint.model.rule import Rule
from kibilint.reports import Report

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)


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
    run = {
        "tool": {"driver": driver},
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results,
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}) + "\n"


def _rule(rule: Rule) -> dict[str, Any]:
    return {
        "id": rule.name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": f"{rule.summary} {rule.basis}".strip()},
        "help": {"text": rule.page, "markdown": rule.page},
        "defaultConfiguration": {"level": rule.level, "enabled": rule.on == "default"},
    }


def _artifact(path: str) -> dict[str, str]:
    if os.path.isabs(path):
        return {"uri": Path(path).as_uri()}
    return {"uri": quote(os.fsencode(path.replace(os.sep, "/")))}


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
            {"id": number, **_location(artifact, note.range), "message": _message(note.message)}
            for number, note in enumerate(finding.evidence)
        ],
        "partialFingerprints": {"kibilint/v1": identity},
        "fixes": [_fix(artifact, fix) for fix in finding.fixes],
    }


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
