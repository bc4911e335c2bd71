"""What a check produces. Lines and columns count from 1, in code points; ends are exclusive."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Literal, NamedTuple

from kibilint.common.caching import cached_property
from kibilint.model.defaults import DefaultRow
from kibilint.model.quantity import Span
from kibilint.model.rule import Level

_PAGE = 4096
# With fewer proven sizes, or less agreement among them, a project has no usual base.
_MIN_USUAL_BASE_SIZES = 5
_MIN_USUAL_BASE_PERCENT = 90


class Range(NamedTuple):
    line: int
    column: int
    end_line: int
    end_column: int


class Edit(NamedTuple):
    """A replacement within one line."""

    range: Range
    replacement: str


class Note(NamedTuple):
    """One step of a proof. If it is in another file, it has that file's path and its own line."""

    range: Range
    message: str
    path: str | None = None  # absolute
    line_text: str = ""


@dataclass(frozen=True)
class Fix:
    title: str
    is_safe: bool
    edits: tuple[Edit, ...]
    reason: str = ""  # why it is unsafe
    makes_binary: bool = field(default=False, compare=False)  # it writes MiB for MB
    is_update: bool = field(default=False, compare=False)  # it rewrites a stale default


@dataclass(frozen=True)
class Finding:
    rule: str
    level: Level
    message: str
    range: Range
    text: str
    evidence: tuple[Note, ...] = ()
    fixes: tuple[Fix, ...] = ()  # the first is the one that `--fix` applies
    is_doubt: bool = False
    group: Hashable | None = field(default=None, compare=False)
    value: str = field(default="", compare=False)  # the true amount, if the number is wrong
    is_serious: bool = False  # a wrong number or a mismatched unit: rare, and perhaps a bug
    is_about_default: bool = False  # a stale documented default, or a broken `watch`
    update: Fix | None = None  # what `--update-defaults` applies


def marked_ranges(findings: list[Finding]) -> list[Range]:
    """The units and the steps of their proofs."""
    ranges = [finding.range for finding in findings]
    notes = (note for finding in findings for note in finding.evidence)
    return ranges + [note.range for note in notes if note.path is None]


def line_starts(lines: list[str]) -> list[int]:
    """The offset of each line, and of one more after the last. Each ends in a line feed alone."""
    return [0, *accumulate(len(line) + 1 for line in lines)]


class Lines:
    """A text whose lines end in a line feed alone, and the positions in it."""

    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def all(self) -> list[str]:
        return self._text.split("\n")

    @cached_property
    def _page_starts(self) -> list[tuple[int, int]]:
        """The line and column at every `_PAGE` characters: far less work than one for each line."""
        places = [(1, 1)]
        for start in range(0, len(self._text), _PAGE):
            places.append(self._advance(places[-1], start, start + _PAGE))
        return places

    def range(self, span: Span) -> Range:
        return Range(*self._place(span.start), *self._place(span.end))

    def _place(self, offset: int) -> tuple[int, int]:
        page = offset // _PAGE
        return self._advance(self._page_starts[page], page * _PAGE, offset)

    def _advance(self, place: tuple[int, int], start: int, end: int) -> tuple[int, int]:
        """The line and column of `end`, given those of `start`."""
        line, column = place
        if line_feeds := self._text.count("\n", start, end):
            return line + line_feeds, end - self._text.rfind("\n", start, end)
        return line, column + end - start


class InCell(NamedTuple):
    """Where a range of a notebook is in its cell. `start` and `end` are indexes into `text`."""

    cell: int
    line: int
    text: str  # of that line
    start: int
    end: int


@dataclass(frozen=True)
class FileFindings:
    """One file's findings, with the lines of its text that reports need, by line number."""

    path: str
    findings: list[Finding]
    lines: Mapping[int, str]
    cells: Mapping[Range, InCell] = field(default_factory=dict)  # empty but for a notebook

    @classmethod
    def of(cls, path: str, findings: list[Finding], lines: list[str]) -> "FileFindings":
        ranges = marked_ranges(findings)
        fixes = (fix for each in findings for fix in (*each.fixes, each.update) if fix)
        ranges += [edit.range for fix in fixes for edit in fix.edits]
        numbers = {number for each in ranges for number in (each.line, each.end_line)}
        return cls(path, findings, {number: lines[number - 1] for number in numbers})


@dataclass(frozen=True)
class ProvenBases:
    """How many sizes in KB, MB, GB and so on are proven to be of each base."""

    binary: int = 0
    decimal: int = 0

    def __add__(self, other: "ProvenBases") -> "ProvenBases":
        return ProvenBases(self.binary + other.binary, self.decimal + other.decimal)

    @property
    def total(self) -> int:
        return self.binary + self.decimal

    @property
    def base(self) -> Literal["binary", "decimal"] | None:
        """None if the proofs are few or mixed."""
        is_mixed = 100 * max(self.binary, self.decimal) < _MIN_USUAL_BASE_PERCENT * self.total
        if self.total < _MIN_USUAL_BASE_SIZES or is_mixed:
            return None
        return "binary" if self.binary > self.decimal else "decimal"


@dataclass
class Checked:
    """The result of checking one text."""

    findings: list[Finding] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    counted: int = 0  # findings that only `--strict` would report
    errors: dict[str, str] = field(default_factory=dict)  # of each rule that failed, by its name
    proven_bases: ProvenBases = field(default_factory=ProvenBases)
    defaults: list[DefaultRow] = field(default_factory=list)
