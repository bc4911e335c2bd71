"""Runs the marked inputs in cases/. Its README gives their format."""

import pytest

from support import MARK, findings, fixed, is_skipped, load_cases, updated


@pytest.mark.parametrize("case", list(load_cases()), ids=lambda case: case.name)
def test_case(case):
    arguments = case.text, case.file, case.settings
    found = findings(*arguments, others=case.others)
    assert findings(*arguments, others=case.others, is_exhaustive=True) == found
    if is_skipped(case):
        assert not MARK.search(case.body)
        return
    assert_reports_what_is_marked_and_nothing_else(case, found)
    assert fixed(*arguments, others=case.others) == case.fixed({"safe"})
    if all(mark[3] for mark in MARK.finditer(case.body)):
        assert fixed(*arguments, others=case.others, unsafe=True) == case.fixed({"safe", "unsafe"})
    if any(mark[3] == "update" for mark in MARK.finditer(case.body)):
        once = updated(*arguments, others=case.others)
        assert once == case.fixed({"safe", "update"})
        assert updated(once, case.file, case.settings, others=case.others) == once


def assert_reports_what_is_marked_and_nothing_else(case, found):
    left = list(found)
    for mark in MARK.finditer(case.body):
        before = MARK.sub(r"\1", case.body[: mark.start()])
        line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
        hits = [
            f for f in left if f.range.line == line and 0 <= f.range.column - column < len(mark[1])
        ]
        assert hits, f"line {line}: {mark[1]} is not reported"
        assert hits[0].rule in mark[2].split(","), f"line {line}: {mark[1]}"
        left.remove(hits[0])
    assert [(finding.range.line, finding.text, finding.rule) for finding in left] == []


@pytest.mark.parametrize(
    "case", [case for case in load_cases() if case.says or case.proofs], ids=lambda case: case.name
)
def test_messages_and_proofs(case):
    found, lines = (
        findings(case.text, case.file, case.settings, others=case.others),
        case.text.split("\n"),
    )

    def underlined(note):
        where = note.range
        line = note.line_text if note.path else lines[where.line - 1]
        return f"{line[where.column - 1 : where.end_column - 1]} → {note.message}"

    if case.says:
        assert tuple(finding.message for finding in found) == case.says
    if case.proofs:
        assert tuple("; ".join(map(underlined, each.evidence)) for each in found) == case.proofs
