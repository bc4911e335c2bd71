"""Runs the marked inputs in cases/. Its README gives their format."""

import pytest

from support import MARK, findings, fixed, load_cases

each_case = pytest.mark.parametrize("case", list(load_cases()), ids=lambda case: case.name)


@each_case
def test_reports_what_is_marked_and_nothing_else(case):
    left = findings(case.text, case.file, case.settings)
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


@each_case
def test_fixes_as_marked(case):
    assert fixed(case.text, case.file, case.settings) == case.fixed({"safe"})
    if all(mark[3] for mark in MARK.finditer(case.body)):
        assert fixed(case.text, case.file, case.settings, unsafe=True) == case.fixed(
            {"safe", "unsafe"}
        )


@each_case
def test_reading_everything_gives_the_same(case):
    filtered = findings(case.text, case.file, case.settings)
    assert findings(case.text, case.file, case.settings, is_exhaustive=True) == filtered
