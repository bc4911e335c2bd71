"""The output formats. Each is a module here with a function `render`."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module

from kibilint.model.finding import FileFindings, Finding
from kibilint.model.rule import Rule

FORMATS_WITH_EDITS = ("json", "lsp", "sarif")
# Their paths start at the repository's root, and they list what failed.
FORMATS_FOR_CI = ("sarif", "github", "gitlab", "junit")
FORMATS_FOR_PEOPLE = ("full", "concise")
FORMATS_OF_STATISTICS = (*FORMATS_FOR_PEOPLE, "json")


@dataclass(frozen=True)
class Failure:
    """Why the run exits with 2."""

    cause: str
    path: str = ""  # empty for a failure of the whole run, or of a plugin

    @property
    def message(self) -> str:
        return f"{self.path}: {self.cause}" if self.path else self.cause


@dataclass(frozen=True)
class Report:
    files: Sequence[FileFindings]
    rules: Mapping[str, Rule]
    colour: bool = False
    failures: Sequence[Failure] = ()
    root: str = ""  # where the paths start, in the formats for CI
    columns: int | None = None  # of the terminal, if the report goes to one
    unsafe_fixes: bool = False  # `--fix` would apply the unsafe fixes too

    def __iter__(self) -> Iterator[tuple[FileFindings, Finding]]:
        return ((file, finding) for file in self.files for finding in file.findings)

    def identified(self) -> Iterator[tuple[FileFindings, Finding, str]]:
        """Each finding with a unique id that stays the same when lines move."""
        from kibilint.project.fingerprints import digest, fingerprint

        copies: Counter[tuple[str, ...]] = Counter()
        for file, finding in self:
            path = file.path.replace("\\", "/")
            line = file.lines[finding.range.line]
            key = (path, *fingerprint(finding, line))
            copies[key] += 1
            yield file, finding, digest(*key, str(copies[key]))[:32]


def render(name: str, report: Report) -> str:
    if name in FORMATS_FOR_PEOPLE and not report.files:
        # A clean run need not load their modules.
        return ""
    from kibilint.reports.other_files import with_names

    files = [with_names(file, report.root) for file in report.files]
    text: str = import_module(f"{__name__}.{name}").render(replace(report, files=files))
    return text
