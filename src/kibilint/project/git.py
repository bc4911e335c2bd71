"""Asks git which lines have changed since the merge base with a ref."""

import codecs
import os
import re
import subprocess
from dataclasses import dataclass

from kibilint.common.errors import UsageError
from kibilint.files.paths import relative_path
from kibilint.model.finding import Finding

_HUNK = re.compile(rb"@@ -\d+(?:,(\d+))? \+(\d+)(?:,(\d+))? @@")
# Spelled out, so that the user's git settings cannot change the form of the diff.
_DIFF_OPTIONS = (
    "--unified=0",
    "--inter-hunk-context=0",
    "--find-renames",
    "--text",
    "--no-color",
    "--no-ext-diff",
    "--no-textconv",
    "--no-relative",
    "--src-prefix=a/",
    "--dst-prefix=b/",
    "--ignore-cr-at-eol",
)
_DEEPEN = "this clone is shallow: run `git fetch --unshallow`, or check out with fetch-depth: 0"


@dataclass(frozen=True)
class ChangedLines:
    """`lines` is None for a file that is new as a whole."""

    lines: frozenset[int] | None

    def touches(self, finding: Finding) -> bool:
        """Whether the finding's unit or a step of its proof is on a changed line."""
        if self.lines is None:
            return True
        ranges = [finding.range] + [note.range for note in finding.evidence]
        for where in ranges:
            if not self.lines.isdisjoint(range(where.line, where.end_line + 1)):
                return True
        return False


class Changes:
    """The changes in one repository, uncommitted and untracked work included."""

    def __init__(self, root: str, ref: str) -> None:
        self._root = root
        base = self._merge_base(ref)
        self._tracked = {os.fsdecode(name) for name in self._git("ls-files", "-z").split(b"\0")}
        self._lines = _parse_diff(self._git("diff", *_DIFF_OPTIONS, base, "--"))

    def of(self, path: str) -> ChangedLines | None:
        """None if nothing in the file has changed."""
        relative = relative_path(os.path.realpath(path), os.path.realpath(self._root))
        name = relative.replace(os.sep, "/")
        if name not in self._tracked:
            return ChangedLines(None)
        line_numbers = self._lines.get(name)
        return ChangedLines(frozenset(line_numbers)) if line_numbers else None

    def _merge_base(self, ref: str) -> str:
        is_shallow = self._git("rev-parse", "--is-shallow-repository").strip() == b"true"
        commit = self._git(
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            f"{ref}^{{commit}}",
            may_fail=True,
        )
        if not commit:
            advice = f"; {_DEEPEN}" if is_shallow else ""
            raise UsageError(
                f'--since: git knows no "{ref}"; '
                f"check the name, or fetch it with `git fetch`{advice}"
            )
        base = self._git("merge-base", commit.decode().strip(), "HEAD", may_fail=True)
        if not base:
            advice = _DEEPEN if is_shallow else "name a ref that this branch started from"
            raise UsageError(f'--since: "{ref}" and HEAD have no commit in common; {advice}')
        return base.decode().strip()

    def _git(self, *arguments: str, may_fail: bool = False) -> bytes:
        # A checked tree's own git settings must not start a program.
        command = [
            "git",
            "-C",
            self._root,
            "-c",
            "core.fsmonitor=false",
            "--no-optional-locks",
            *arguments,
        ]
        try:
            done = subprocess.run(
                command, capture_output=True, stdin=subprocess.DEVNULL, check=False
            )
        except OSError:
            raise UsageError("--since needs git, which is not on the PATH") from None
        if done.returncode and not may_fail:
            cause = done.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise UsageError(f"--since: git {arguments[0]} failed: {cause}")
        return done.stdout


def _parse_diff(diff: bytes) -> dict[str, set[int]]:
    """The numbers of the added or changed lines, by file name."""
    changed: dict[str, set[int]] = {}
    line_numbers: set[int] = set()
    in_hunk = 0  # how many lines of the current hunk are left
    for line in diff.split(b"\n"):
        if in_hunk:
            # `\ No newline at end of file` does not count.
            if not line.startswith(b"\\"):
                in_hunk -= 1
        elif line.startswith(b"+++ "):
            name = _unquoted(line.removeprefix(b"+++ ").removesuffix(b"\t"))
            line_numbers = changed.setdefault(name.removeprefix("b/"), set())
        elif hunk := _HUNK.match(line):
            removed, first, added = (int(number or 1) for number in hunk.groups())
            line_numbers.update(range(first, first + added))
            in_hunk = removed + added
    return changed


def _unquoted(name: bytes) -> str:
    """Git puts an unusual name in quotes, with C's escapes."""
    if name.startswith(b'"'):
        name = codecs.decode(name[1:-1], "unicode_escape").encode("latin-1")
    return os.fsdecode(name)
