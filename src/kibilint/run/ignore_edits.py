"""Writes the comment that silences a finding, in the right syntax and at a place where it works."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from kibilint.fix import passes
from kibilint.model.finding import Checked, Edit, Finding, Range
from kibilint.readers.formats import inverted
from kibilint.run.jobs import Job

# The languages in which a comment can be added, by the marker that starts one.
_TYPES_BY_MARKER = {
    "//": """c cpp csharp cuda d dart fsharp glsl go groovy java javascript json json5 jsonnet jsx
        kotlin less objective-c objective-c++ php protobuf rust scala scss solidity swift
        systemverilog thrift tsx typescript verilog zig""",
    "#": """apacheconf awk bash cmake cython docker elixir fish graphql ini julia kconfig make meson
        nginx nimrod nixos perl powershell properties ruby splus systemd tcl tcsh terraform toml
        yaml yaml+jinja""",
    "--": "ada elm haskell lua mysql plpgsql postgresql sql tsql vhdl",
    ";": "clojure common-lisp emacs-lisp nasm racket scheme",
    "%": "erlang matlab tex",
}
LINE_COMMENTS = inverted(_TYPES_BY_MARKER)
# For languages that have no line comments: the opening and the closing marker.
BLOCK_COMMENTS = {
    "css": ("/*", "*/"),
    "html": ("<!--", "-->"),
    "ocaml": ("(*", "*)"),
    "xml": ("<!--", "-->"),
}
_NAMED_IGNORE = re.compile(r"(?i)kibilint:\s*ignore\[[^\]]*(?=\])")
# Up to the first name in `ignore: wrong-case`, `ignore=wrong-case` and `ignore(wrong-case)`.
_BEFORE_NAMES = re.compile(r"kibilint:\s*ignore[ :=(]+(?=\w+-\w)")
_TRIPLE_QUOTES = re.compile("\"{3}|'{3}")
_MAX_TRIES = 6


def ignore_edit(
    finding: Finding, checked: Checked, job: Job, check: Callable[[str], Checked]
) -> Edit | None:
    """The first edit that works. Trying is more reliable than knowing where comments may go."""
    text = "\n".join(checked.lines)
    before = checked.findings
    for edit in islice(_candidates(finding, checked.lines, job), _MAX_TRIES):
        after = check(passes.apply(text, [edit])).findings
        is_silenced = _count(finding.rule, after) < _count(finding.rule, before)
        # A comment above an earlier block may silence another finding of the same rule instead.
        is_silenced &= _start_after(edit, finding.range) not in {each.range[:2] for each in after}
        # The total must fall too, or the comment has caused a finding of its own.
        if is_silenced and len(after) < len(before):
            return edit
    return None


def _start_after(insertion: Edit, where: Range) -> tuple[int, int]:
    """The line and column at which `where` starts, once the comment is in."""
    if insertion.range[:2] > where[:2]:
        return where.line, where.column
    *whole_lines, rest = insertion.replacement.split("\n")
    shift = len(rest) if insertion.range.line == where.line else 0
    return where.line + len(whole_lines), where.column + shift


def _count(rule: str, findings: list[Finding]) -> int:
    return sum(finding.rule == rule for finding in findings)


def _insertion(index: int, column: int, text: str) -> Edit:
    return Edit(Range(index + 1, column + 1, index + 1, column + 1), text)


def _candidates(finding: Finding, lines: list[str], job: Job) -> Iterator[Edit]:
    """The edits that may silence the finding, the best first."""
    index = finding.range.line - 1
    words = f"kibilint: ignore[{finding.rule}]"
    line = lines[index].rstrip()
    # A notebook's buffer is JSON, and plain text has no comments.
    if job.file_type in ("jupyter", "text"):
        return
    if existing := _NAMED_IGNORE.search(line):
        yield _insertion(index, existing.end(), f", {finding.rule}")
    elif existing := _BEFORE_NAMES.search(line):
        yield _insertion(index, existing.end(), f"{finding.rule}, ")
    if job.file_type == "python":
        yield from _in_python(lines, index, f"# {words}")
    elif job.file_type == "markdown":
        comment = f"{{/* {words} */}}" if job.path.lower().endswith(".mdx") else f"<!-- {words} -->"
        # Inside a table's last cell, and before what ends a heading or breaks the line.
        yield _insertion(index, len(line.rstrip("|#\\ ")), f" {comment}")
        yield _insertion(index, finding.range.end_column - 1, f" {comment}")
    elif job.file_type == "asciidoc":
        blank = (above for above in range(index, -1, -1) if not lines[above].strip())
        yield _insertion(next(blank, -1) + 1, 0, f"// {words}\n")
    elif job.file_type == "rst":
        yield from _in_rst(lines, index, f".. {words}")
    elif marker := LINE_COMMENTS.get(job.file_type):
        yield from _line_comments(lines, index, f"{marker} {words}")
    elif job.file_type in BLOCK_COMMENTS:
        yield from _block_comments(lines, finding.range, words, *BLOCK_COMMENTS[job.file_type])


def _in_python(lines: list[str], index: int, comment: str) -> Iterator[Edit]:
    places = [index]
    # In a long string, the comment goes after the closing quotes.
    for place in range(index + 1, len(lines)):
        if _TRIPLE_QUOTES.search(lines[place]):
            places.append(place)
            break
    for place in places:
        line = lines[place].rstrip()
        if not line.endswith("\\"):
            yield _insertion(place, len(line), f"  {comment}")
    yield _above_continued(lines, index, comment)


def _line_comments(lines: list[str], index: int, comment: str) -> Iterator[Edit]:
    """The end of the line is safe in `// 4 kiB`, after `/* 4 kiB */`, and in an open `/* 4 kiB`."""
    line = lines[index].rstrip()
    if not line.endswith("\\"):
        yield _insertion(index, len(line), f" {comment}")
    yield _above_continued(lines, index, comment)


def _block_comments(
    lines: list[str], where: Range, words: str, opening: str, closing: str
) -> Iterator[Edit]:
    """These comments do not nest, so the new one goes after the finding's own, or inside it."""
    index = where.line - 1
    line = lines[index].rstrip()
    end = line.find(closing, where.column)
    if end >= 0:
        yield _insertion(index, end + len(closing), f" {opening} {words} {closing}")
    else:
        yield _insertion(index, len(line), f" {words}")


def _above_continued(lines: list[str], index: int, comment: str) -> Edit:
    """No comment may follow a backslash, so go above the first of the continued lines."""
    while index > 0 and lines[index - 1].endswith("\\"):
        index -= 1
    return _above(lines, index, f"{comment}\n")


def _in_rst(lines: list[str], index: int, comment: str) -> Iterator[Edit]:
    """Above the finding's block, and then above each earlier block."""
    for place in range(index, -1, -1):
        follows_blank = place == 0 or not lines[place - 1].strip()
        if follows_blank and lines[place].strip():
            yield _above(lines, place, f"{comment}\n\n")


def _above(lines: list[str], index: int, comment: str) -> Edit:
    line = lines[index]
    margin = line.removesuffix(line.lstrip())
    return _insertion(index, 0, margin + comment)
