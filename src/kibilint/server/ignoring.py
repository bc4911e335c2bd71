"""Finds the place for a comment that silences a finding."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from kibilint.fix import passes
from kibilint.model.finding import Checked, Edit, Finding, Range
from kibilint.run.jobs import Job

_NAMED_IGNORE = re.compile(r"kibilint:\s*ignore\[[^\]]*(?=\])")
_MAX_TRIES = 6


def ignore_edit(
    finding: Finding, checked: Checked, job: Job, check: Callable[[str], Checked]
) -> Edit | None:
    """The first edit that works. Trying is surer than knowing where comments are allowed."""
    text = "\n".join(checked.rows)
    before = sum(each.rule == finding.rule for each in checked.findings)
    for edit in islice(_candidates(finding, checked.rows, job), _MAX_TRIES):
        after = check(passes.apply(text, [edit])).findings
        if sum(each.rule == finding.rule for each in after) < before and len(after) < len(
            checked.findings
        ):
            return edit
    return None


def _insertion(index: int, column: int, text: str) -> Edit:
    return Edit(Range(index + 1, column + 1, index + 1, column + 1), text)


def _candidates(finding: Finding, lines: list[str], job: Job) -> Iterator[Edit]:
    index, words = finding.range.line - 1, f"kibilint: ignore[{finding.rule}]"
    line = lines[index].rstrip()
    if existing := _NAMED_IGNORE.search(line):
        yield _insertion(index, existing.end(), f", {finding.rule}")
    if job.file_type == "python":
        # In a long string, the comment goes after the closing quotes.
        closers = (
            place for place in range(index + 1, len(lines)) if re.search("\"{3}|'{3}", lines[place])
        )
        for place in (index, *islice(closers, 1)):
            if not lines[place].rstrip().endswith("\\"):
                yield _insertion(place, len(lines[place].rstrip()), f"  # {words}")
        while index and lines[index - 1].endswith("\\"):
            index -= 1
        yield _above(lines, index, f"# {words}\n")
    elif job.file_type == "markdown":
        comment = f"{{/* {words} */}}" if job.path.lower().endswith(".mdx") else f"<!-- {words} -->"
        # Inside a table's last cell, and before what ends a heading or breaks the line.
        yield _insertion(index, len(line.rstrip("|#\\ ")), f" {comment}")
        yield _insertion(index, finding.range.end_column - 1, f" {comment}")
    else:
        starts = (
            place
            for place in range(index, -1, -1)
            if lines[place].strip() and not (place and lines[place - 1].strip())
        )
        yield from (_above(lines, place, f".. {words}\n\n") for place in starts)


def _above(lines: list[str], index: int, comment: str) -> Edit:
    margin = lines[index][: len(lines[index]) - len(lines[index].lstrip())]
    return _insertion(index, 0, margin + comment)
