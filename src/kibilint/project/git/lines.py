"""Tells whether a finding is on a changed line. Git is asked only once there is a finding."""

from typing import NamedTuple

from kibilint.common import limits
from kibilint.common.caching import cached_property
from kibilint.common.errors import FileError, NotTextError
from kibilint.files import encoding
from kibilint.model.finding import Finding, marked_ranges
from kibilint.project.git import objects
from kibilint.project.git.command import GitError
from kibilint.project.git.comparing import changed_lines
from kibilint.project.git.renames import old_blob_of


class OldVersion(NamedTuple):
    """Where to find what a file held before. With no `commit`, the file is new as a whole."""

    root: str = ""
    commit: str = ""
    name: str = ""
    blob: str | None = None  # None if the file is new, or was renamed and changed

    def read(self) -> bytes | None:
        """None if the file is new."""
        if not self.commit:
            return None
        blob = self.blob or old_blob_of(self.root, self.commit, self.name)
        if blob is None:
            return None
        sizes = objects.blob_sizes(self.root, [blob])
        if sizes[blob] > limits.NOTEBOOK_BYTES:
            return None
        return dict(objects.read_blobs(self.root, sizes))[blob]


class ChangedLines:
    """`source` is the file before any fix, so that a fix never makes a line count as changed."""

    def __init__(self, old: OldVersion, source: encoding.Source, file_type: str) -> None:
        self._old = old
        self._source = source
        self._file_type = file_type

    def touches(self, finding: Finding) -> bool:
        """Whether the finding's unit or a step of its proof is on a changed line."""
        if self._numbers is None:
            return True
        for where in marked_ranges([finding]):
            if not self._numbers.isdisjoint(range(where.line, where.end_line + 1)):
                return True
        return False

    @cached_property
    def _numbers(self) -> set[int] | None:
        """None if the file is new as a whole."""
        try:
            data = self._old.read()
        except GitError as error:
            advice = objects.how_to_fetch(self._old.commit)
            raise FileError(f"--since cannot read its old version: {error}; {advice}") from None
        if data is None:
            return None
        try:
            old_text = self._decode(data)
        except (NotTextError, UnicodeError):
            return None
        return changed_lines(_lines_of(old_text), _lines_of(self._source.text))

    def _decode(self, data: bytes) -> str:
        old = encoding.decode(data, self._file_type)
        is_unicode = old.encoding.startswith("utf") and not old.note
        if is_unicode or encoding.is_wide(self._source.encoding):
            return old.text
        # A code page is guessed, and the guess must be the same for both versions.
        return data.removeprefix(old.mark).decode(self._source.encoding, "surrogateescape")


def _lines_of(text: str) -> list[str]:
    return encoding.with_line_feeds(text).split("\n")
