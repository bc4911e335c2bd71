"""Adds settings to a file, and keeps all that is there: comments, layout and line ends."""

import codecs
import os
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from kibilint.common.errors import FileError, UsageError
from kibilint.common.sequences import common_prefix_length
from kibilint.files import disk
from kibilint.files.paths import shown_path


class SettingsFile:
    """A file that need not exist yet. `table` holds its settings for kibilint."""

    def __init__(self, path: str) -> None:
        self.path = path
        try:
            self._data = disk.read(path) if os.path.lexists(path) else None
            document = tomllib.loads(self._text)
        except UnicodeDecodeError:
            raise self._error("it is not UTF-8, as TOML must be") from None
        except (FileError, tomllib.TOMLDecodeError, RecursionError) as error:
            raise self._error(str(error)) from None
        self._is_nested = os.path.basename(path) == "pyproject.toml" or list(document) == ["tool"]
        self.table = self._table_in(document)

    @property
    def _text(self) -> str:
        return (self._data or b"").decode("utf-8-sig")

    def require_writable(self) -> None:
        if self._data is not None and not os.access(self.path, os.W_OK):
            raise self._error("it is read-only")

    def add(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Write those of `settings` that the file lacks, and return them."""
        new = {key: value for key, value in settings.items() if key not in self.table}
        if not new:
            return {}
        mark = codecs.BOM_UTF8 if (self._data or b"").startswith(codecs.BOM_UTF8) else b""
        try:
            data = mark + self._verified_text(new).encode()
            disk.replace(self.path, data, expected=self._data)
        except (FileError, UnicodeEncodeError) as error:
            raise self._error(str(error)) from None
        self._data = data
        self.table |= new
        return new

    def _verified_text(self, new: Mapping[str, Any]) -> str:
        """Read again, the text must differ from the old one by the new settings alone."""
        expected = tomllib.loads(self._text, parse_float=str)  # as a float, nan equals nothing
        self._table_in(expected).update(new)
        try:
            text = self._text_with(new)
            if tomllib.loads(text, parse_float=str) == expected:
                return text
        except (TOMLKitError, tomllib.TOMLDecodeError):
            pass
        lines = " and ".join(as_toml(key, value) for key, value in new.items())
        raise FileError(f"its layout is too unusual to edit; add {lines} by hand")

    def _text_with(self, new: Mapping[str, Any]) -> str:
        # tomlkit ends a new line with a line feed alone.
        has_crlf = 0 < self._text.count("\n") == self._text.count("\r\n")
        text = self._text.replace("\r\n", "\n") if has_crlf else self._text
        if text and not text.endswith("\n"):
            text += "\n"
        if self._is_nested and "kibilint" not in tomllib.loads(text).get("tool", {}):
            gap = "\n" if text and not text.endswith("\n\n") else ""
            text += f"{gap}[tool.kibilint]\n"
        document: Any = tomlkit.parse(text)
        table = document["tool"]["kibilint"] if self._is_nested else document
        for key, value in new.items():
            table[key] = _item(value)
        text = _above_next_table(tomlkit.dumps(document), text)
        return text.replace("\n", "\r\n") if has_crlf else text

    def _table_in(self, document: dict[str, Any]) -> dict[str, Any]:
        """Adds the table to `document` if it has none."""
        table = document
        for key in ("tool", "kibilint") if self._is_nested else ():
            table = table.setdefault(key, {})
            if not isinstance(table, dict):
                raise self._error(f'"{key}" must be a table')
        return table

    def _error(self, cause: str) -> UsageError:
        return UsageError(f"{shown_path(self.path)}: the settings were not written: {cause}")


def _above_next_table(new_text: str, old_text: str) -> str:
    """Move the added lines above the comment that heads the next table.

    tomlkit adds keys at the very end of a table, and counts such a comment as part of it.
    """
    old, new = old_text.splitlines(keepends=True), new_text.splitlines(keepends=True)
    place = common_prefix_length(old, new)
    added = [line for line in new[place : place + len(new) - len(old)] if line.strip()]
    is_before_header = place < len(old) and old[place].lstrip().startswith("[")
    if not (is_before_header and place and old[place - 1].lstrip().startswith("#")):
        return new_text
    while place and old[place - 1].lstrip().startswith("#"):
        place -= 1
    while place and not old[place - 1].strip():
        place -= 1
    return "".join(old[:place] + added + old[place:])


def as_toml(key: str, value: Any) -> str:
    return f"{key} = {_item(value).as_string()}"


def _item(value: Any) -> Any:
    """A table is written inline, so that every setting takes one line."""
    if not isinstance(value, dict):
        return tomlkit.item(value)
    table = tomlkit.inline_table()
    table.update(value)
    return table
