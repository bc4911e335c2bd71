"""Finds the place for a comment that silences a finding."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from kibilint.fix import passes
from kibilint.model.finding import Checked, Edit, Finding, Range
from kibilint.run.jobs import Job

_NAMED_IGNORE = re.compile(r"kibilint:\s*ignore\[[^\]]*(?=\])")
_MOST_TRIES = 6


def ignore_edit(
    finding: Finding, checked: Checked, job: Job, check: Callable[[str], Checked]
) -> Edit | None:
    """The first edit that works. Trying is surer than knowing where comments are allowed."""
    text = "\n".join(checked.rows)
    before = sum(each.rule == finding.rule for each in checked.findings)
    for edit in islice(_candidates(finding, checked.rows, job), _MOST_TRIES):
        after = check(passes.apply(text, [edit])).findings
        if sum(each.rule == finding.rule for each in after) < before and len(after) < len(
            checked.findings
        ):
            return edit
    return None


def _insertion(index: int, column: int, text: str) -> Edit:
    return Edit(Range(index + 1, column + 1, index + 1, column + 1), text)


def _candidates(finding: Finding, rows: list[str], job: Job) -> Iterator[Edit]:
    index, words = finding.range.line - 1, f"kibilint: ignore[{finding.rule}]"
    row = rows[index].rstrip()
    if existing := _NAMED_IGNORE.search(row):
        yield _insertion(index, existing.end(), f", {finding.rule}")
    if job.file_type == "python":
        # In a long string, the comment goes after the closing quotes.
        closers = (
            place for place in range(index + 1, len(rows)) if re.search("\"{3}|'{3}", rows[place])
        )
        for place in (index, *islice(closers, 1)):
            if not rows[place].rstrip().endswith("\\"):
                yield _insertion(place, len(rows[place].rstrip()), f"  # {words}")
        while index and rows[index - 1].endswith("\\"):
            index -= 1
        yield _above(rows, index, f"# {words}\n")
    elif job.file_type == "markdown":
        comment = f"{{/* {words} */}}" if job.path.lower().endswith(".mdx") else f"<!-- {words} -->"
        # Inside a table's last cell, and before what ends a heading or breaks the line.
        yield _insertion(index, len(row.rstrip("|#\\ ")), f" {comment}")
        yield _insertion(index, finding.range.end_column - 1, f" {comment}")
    else:
        starts = (
            place
            for place in range(index, -1, -1)
            if rows[place].strip() and not (place and rows[place - 1].strip())
        )
        yield from (_above(rows, place, f".. {words}\n\n") for place in starts)


def _above(rows: list[str], index: int, comment: str) -> Edit:
    margin = rows[index][: len(rows[index]) - len(rows[index].lstrip())]
    return _insertion(index, 0, margin + comment)
