"""The file of known findings: one line of JSON for each, sorted, after a line with the version."""

import json
import os
import unicodedata
from collections import defaultdict, deque
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from kibilint.common.caching import cached_property
from kibilint.common.errors import FileError, UsageError
from kibilint.files import disk
from kibilint.files.paths import relative_path, shown_path
from kibilint.model.finding import Finding
from kibilint.model.rule import Level, Rule
from kibilint.project.fingerprints import Fingerprint, fingerprint, neighbourhood

FORMAT_VERSION = 1
_VERSION_KEY = "kibilint-baseline"


class Entry(NamedTuple):
    """One known finding. Each copy of it has an entry of its own."""

    rule: str
    text: str
    context: str
    above: str
    below: str
    value: str = ""  # what a wrong number was accepted against; "" accepts any

    @classmethod
    def of(cls, finding: Finding, lines: list[str]) -> "Entry":
        rule, text, context = fingerprint(finding, lines[finding.range.line - 1])
        above, below = neighbourhood(finding, lines)
        return cls(rule, text, context, above, below, finding.value)

    @property
    def fingerprint(self) -> Fingerprint:
        return Fingerprint(self.rule, self.text, self.context)


class Baseline:
    """The entries of one file, by the path of the checked file from the baseline's own folder."""

    def __init__(self, path: str) -> None:
        self.path = os.path.abspath(path)
        self.entries: dict[str, list[Entry]] = defaultdict(list)
        self._folder = os.path.realpath(os.path.dirname(self.path))
        self._folders: dict[str, str] = {}
        self._data: bytes | None = None  # as it was read; None if there was no file

    def key(self, path: str) -> str:
        """The path as the baseline stores it: the same on any platform and from any folder."""
        folder, name = os.path.split(path)
        if folder not in self._folders:
            relative = relative_path(os.path.realpath(folder), self._folder)
            prefix = "" if relative == "." else os.path.join(relative, "")
            self._folders[folder] = prefix.replace(os.sep, "/")
        return unicodedata.normalize("NFC", self._folders[folder] + name)

    def _path_of(self, key: str) -> str:
        return os.path.normpath(os.path.join(self._folder, key))

    def known_in(self, path: str) -> tuple[Entry, ...]:
        return tuple(self.entries.get(self.key(path), ()))

    def has_file(self, key: str) -> bool:
        return self._has_path(self._path_of(key))

    def _has_path(self, path: str) -> bool:
        """A file outside the folders of a sparse checkout is not on disk, but is not gone."""
        return _exists(path) or path in self._not_checked_out

    @cached_property
    def _not_checked_out(self) -> frozenset[str]:
        from kibilint.project.git.objects import not_checked_out

        return not_checked_out(self._folder)

    def move(self, old_key: str, new_key: str) -> None:
        """Give a renamed file its entries. Nothing is written until `save`."""
        self.entries[new_key] = self.entries.pop(old_key)

    def gone(self, within: Sequence[str]) -> list[str]:
        """The keys of the files under some absolute paths that no longer exist."""
        folders = tuple(os.path.join(os.path.realpath(path), "") for path in within)
        keys = []
        for key in self.entries:
            path = self._path_of(key)
            if path.startswith(folders) and not self._has_path(path):
                keys.append(key)
        return keys

    @classmethod
    def load(cls, path: str, *, may_be_new: bool = False) -> "Baseline":
        """With `may_be_new`, a file that is missing or empty has no entries."""
        baseline = cls(path)
        if may_be_new and not os.path.exists(path):
            return baseline
        if not os.path.lexists(path):
            raise UsageError(
                f"{shown_path(path)}: there is no such baseline; --write-baseline makes one"
            )
        try:
            baseline._data = disk.read(path)
            if may_be_new and not baseline._data:
                return baseline
            header, *lines = baseline._data.decode("utf-8-sig").split("\n")
            _check_version(header)
            for number, line in enumerate(lines, 2):
                if line.strip():
                    key, entry = _parse(line, number)
                    baseline.entries[key].append(entry)
        except UnicodeDecodeError:
            raise UsageError(
                f"{shown_path(path)}: the baseline is damaged: it is not UTF-8"
            ) from None
        except FileError as error:
            raise UsageError(f"{shown_path(path)}: {error}") from None
        return baseline

    def save(self) -> None:
        lines = [json.dumps({_VERSION_KEY: FORMAT_VERSION})]
        for key, entries in sorted(self.entries.items()):
            lines += [_as_line(key, entry) for entry in sorted(entries)]
        # A byte of a file name that is not UTF-8 is kept as a JSON escape.
        data = ("\n".join(lines) + "\n").encode("utf-8", "backslashreplace")
        try:
            disk.replace(self.path, data, expected=self._data)
        except FileError as error:
            raise UsageError(
                f"{shown_path(self.path)}: the baseline was not written: {error}"
            ) from None


def _as_line(key: str, entry: Entry) -> str:
    fields = {"path": key, **entry._asdict()}
    if not entry.value:
        del fields["value"]
    return json.dumps(fields, ensure_ascii=False)


def _exists(path: str) -> bool:
    """Keys are composed (NFC), but the name on the disk may be decomposed (NFD)."""
    return any(os.path.lexists(unicodedata.normalize(form, path)) for form in ("NFC", "NFD"))


def _check_version(header: str) -> None:
    try:
        version = json.loads(header)[_VERSION_KEY]
    except (ValueError, LookupError, TypeError, RecursionError):
        version = None
    if type(version) is not int or version < 1:
        raise FileError("it is damaged, or no baseline: its first line gives no format version")
    if version > FORMAT_VERSION:
        raise FileError(
            f"the baseline has format {version}, newer than this kibilint reads "
            f"({FORMAT_VERSION}); upgrade kibilint"
        )


def _parse(line: str, number: int) -> tuple[str, Entry]:
    try:
        fields = {"value": "", **json.loads(line)}
        key = fields["path"]
        parts = [fields[name] for name in Entry._fields]
        if all(isinstance(value, str) for value in (key, *parts)):
            return key, Entry(*parts)
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    cause = "an unresolved merge conflict" if line.startswith("<<<<<<<") else "no entry"
    raise FileError(f"the baseline is damaged: line {number} is {cause}")


def match(
    found: Sequence[Entry], known: Sequence[Entry], rules: Mapping[str, Rule]
) -> dict[int, int]:
    """Pair findings with the known entries that cover them, by index. No entry is used twice.

    An entry covers a finding of its own rule. Failing that, an entry for a warning covers the same
    unit as `si-for-binary`, so that a release that proves more does not fail a gate.
    """
    pairs = _pair(dict(enumerate(found)), dict(enumerate(known)))
    used = set(pairs.values())
    uncovered = {index: entry for index, entry in enumerate(found) if index not in pairs}
    proven = next((name for name, rule in rules.items() if rule.kind == "proven-binary"), "")
    warnings = {
        index: entry._replace(rule=proven)
        for index, entry in enumerate(known)
        if index not in used and entry.rule in rules and rules[entry.rule].level == "warning"
    }
    return pairs | _pair(uncovered, warnings)


def match_withdrawn(
    found: Sequence[Entry],
    known: Sequence[Entry],
    pairs: Mapping[int, int],
    rules: Mapping[str, Rule],
) -> dict[int, int]:
    """More pairs, after those of `match`: an entry for an error covers a warning on the same unit.

    A release that withdraws the proof of `4 KB` leaves an `ambiguous-prefix` in the error's place.
    """

    def left(entries: Sequence[Entry], paired: Collection[int], level: Level) -> dict[int, Entry]:
        return {
            index: entry._replace(rule="", value="")
            for index, entry in enumerate(entries)
            if index not in paired and entry.rule in rules and rules[entry.rule].level == level
        }

    return _pair(left(found, pairs, "warning"), left(known, set(pairs.values()), "error"))


def _pair(found: Mapping[int, Entry], known: Mapping[int, Entry]) -> dict[int, int]:
    """Pair the entries that have the same fingerprint, and the same value if one is known."""
    pairs: dict[int, int] = {}
    # Of several copies, those whose surroundings are unchanged are the known ones.
    for sides in (("above", "below"), ("above",), ("below",), ()):
        used = set(pairs.values())
        unused: dict[tuple[str, ...], deque[int]] = defaultdict(deque)
        for index, entry in known.items():
            if index not in used:
                unused[_key(entry, sides, entry.value)].append(index)
        for index, entry in found.items():
            for value in (entry.value, ""):
                if index not in pairs and (candidates := unused.get(_key(entry, sides, value))):
                    pairs[index] = candidates.popleft()
    return pairs


def _key(entry: Entry, sides: tuple[str, ...], value: str) -> tuple[str, ...]:
    neighbours = [getattr(entry, side) for side in sides]
    return *entry.fingerprint, value, *neighbours


def unmatched(known: Sequence[Entry], pairs: Mapping[int, int]) -> list[Entry]:
    """The known entries that cover no finding. `pairs` is the result of `match`."""
    used = set(pairs.values())
    return [entry for index, entry in enumerate(known) if index not in used]
