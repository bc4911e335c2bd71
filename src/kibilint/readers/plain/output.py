"""Recognises what a program printed, where it is pasted into a comment or a docstring."""

import re
from collections.abc import Sequence

from kibilint.analysis.vocabulary import NAMES, any_of

_COLUMNS = re.compile(r"\S(?: {3,}|\t)\S.*\S(?: {2,}|\t)\S")
_PROGRESS_BAR = re.compile(r"[█▉░]|\[[=#]{3,}>?[ .-]*\]")
_STARTS_OUTPUT = re.compile(
    r"""\|.*\|$                                              # a row of a table
      | [\w()]+:[ ]{3,}[\d.]+[ ]?\w+$                        # Cached:     512 kB
      | [A-Z][a-z]+[A-Z]\w*:\s*\d+[ ]kB$                     # MemTotal: 16384 kB
      | \[?(?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d\b          # a log
      | \[\s*\d+\.\d{6}\]
      | \[(?:DEBUG|INFO|WARN|WARNING|ERROR)\] | (?:DEBUG|INFO|WARNING|ERROR):[\w.]+:
      | \d+[ ]bytes[ ]\(.*\)[ ]copied,                       # dd
    """,
    re.VERBOSE,
)
# `Transfer rate:    812.40 [Kbytes/sec] received`
_PADDED_ROW = re.compile(r"[A-Za-z][\w ()/.-]{0,40}:(?: {2,}|\t)\s*[0-9]")
# "Example output.", "The output looks like this:", "It prints:"
_ANNOUNCES = re.compile(
    rf"(?:\b{any_of('sample_words')} (?:\w+ )?{any_of('output_nouns')}\b[^.:]{{0,40}}[.:]*"
    rf"|\b{any_of('output_verbs')}\b(?: {any_of('after_output')}\b[^.:]{{0,40}})?:+"
    rf"|\b{any_of('output_subjects')} looks? like(?: this)?:+)$",
    re.IGNORECASE,
)
_FILLING = re.compile(r"[\s\d.]+")
_SENTENCE = re.compile(r"[A-Z][a-z]*(?: [^\s:]+){3,}")
# The example of a result, in the YAML that documents an Ansible module.
_SAMPLE = re.compile(r"sample:(?: |$)")


def has_sentence_word(text: str) -> bool:
    return not NAMES["sentence_words"].isdisjoint(text.lower().split())


def starts_with_command(text: str) -> bool:
    """As `tc qdisc add dev eth0 root tbf rate 1mbit` does."""
    words = [word for word in text.split(None, 3)[:3] if word != "sudo"]
    return " ".join(words[:2]) in NAMES["commands"] and not has_sentence_word(text)


def pasted_lines(lines: Sequence[tuple[int, str]]) -> set[int]:
    """The indexes of the lines that are output. Each line comes with its indentation."""
    found = set()
    for index, (indent, line) in enumerate(lines):
        if not line:
            continue
        if _looks_like_output(line) or starts_with_command(line) or _is_in_report(lines, index):
            found.add(index)
        elif index - 1 in found and _is_like(line, lines[index - 1][1]):
            found.add(index)
        elif _SAMPLE.match(line):
            found.update(range(index, _end_of_value(lines, index + 1, indent)))
        elif index not in found and line[-1] in ":.tT" and _ANNOUNCES.search(line[-100:]):
            found.update(_announced(lines, index + 1, indent))
    return found


def _looks_like_output(line: str) -> bool:
    has_columns = ("   " in line or "\t" in line) and _COLUMNS.search(line)
    return bool(has_columns or _STARTS_OUTPUT.match(line) or _PROGRESS_BAR.search(line))


def _is_like(line: str, above: str) -> bool:
    """Whether a line is the next row of a table: it differs only in its numbers and padding."""
    return _FILLING.sub("", line).lower() == _FILLING.sub("", above).lower()


def _is_in_report(lines: Sequence[tuple[int, str]], index: int) -> bool:
    """Whether a line is one of several whose numbers are padded to line up."""
    line = lines[index][1]
    if not _PADDED_ROW.match(line) or has_sentence_word(line):
        return False
    around = (*lines[max(index - 1, 0) : index], *lines[index + 1 : index + 2])
    return line[0].isupper() and any(_PADDED_ROW.match(other) for _, other in around)


def _end_of_value(lines: Sequence[tuple[int, str]], index: int, indent: int) -> int:
    while index < len(lines) and lines[index][1]:
        depth, line = lines[index]
        if depth < indent or (depth == indent and not line.startswith("- ")):
            break
        index += 1
    return index


def _announced(lines: Sequence[tuple[int, str]], start: int, indent: int) -> range:
    """The block after "Example output:", up to a blank line or the next sentence."""
    while start < len(lines) and not lines[start][1]:
        start += 1
    end = start
    while end < len(lines) and lines[end][1]:
        depth, line = lines[end]
        if depth < indent or (
            depth == indent and _SENTENCE.match(line) and has_sentence_word(line)
        ):
            break
        end += 1
    return range(start, end)
