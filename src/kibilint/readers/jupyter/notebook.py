"""Finds the cells in a notebook's JSON, and where each character of their sources is written."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from kibilint.common.errors import FileError
from kibilint.model.quantity import Span
from kibilint.readers.mapped import MappedText

# What git leaves in place of a large file that it has not fetched.
_LFS_POINTER = "version https://git-lfs."
# How the names of Python start. Spark's kernels have their own.
_PYTHONS = ("python", "ipython", "pyspark", "synapse_pyspark")
_PUNCTUATION = re.compile(r"[\s,:]*")
# A line end, a surrogate pair or any other escape.
_ESCAPE = re.compile(r"\\r\\n|\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.")
_DECODER = json.JSONDecoder()

_Path = tuple[str | int, ...]


class Cell(NamedTuple):
    number: int  # counted from 1, with the cells of every kind
    file_type: str  # "markdown" or "python"
    path: _Path  # the keys and indexes that lead to its source
    source: str
    is_heading: bool = False  # version 3 of the format has cells for those


def sources_in(data: bytes) -> str:
    """All that is checked of a notebook, which is quick to get even if its images are large."""
    return "\n\n".join(cell.source for cell in _cells(data.decode("utf-8-sig", "replace")))


def mapped_cells(text: str) -> Iterator[tuple[Cell, MappedText]]:
    """The cells that are checked, each with its source mapped back to the JSON."""
    cells = {cell.path: cell for cell in _cells(text)}
    on_the_way = {path[:length] for path in cells for length in range(len(path))}
    strings: dict[_Path, list[Span]] = {}

    def walk(start: int, path: _Path) -> int:
        """Note the strings of the sources in the value at `start`, and return its end."""
        if path in cells:
            strings[path] = []
        if text[start] not in "[{" or not (path in on_the_way or path in cells):
            end = _DECODER.raw_decode(text, start)[1]
            if path in cells or path[:-1] in cells:
                strings[path if path in cells else path[:-1]].append(Span(start + 1, end - 1))
            return end
        position, index = _next_value(text, start + 1), 0
        while text[position] not in "]}":
            key: str | int = index
            if text[start] == "{":
                key, position = _DECODER.raw_decode(text, position)
            end = walk(_next_value(text, position), (*path, key))
            position, index = _next_value(text, end), index + 1
        return position + 1

    if cells:
        walk(text.index("{"), ())
    for path, cell in cells.items():
        yield cell, _decoded(text, strings[path])


def _next_value(text: str, position: int) -> int:
    punctuation = _PUNCTUATION.match(text, position)
    return punctuation.end() if punctuation else position


def _decoded(text: str, strings: list[Span]) -> MappedText:
    decoded = MappedText()
    for done, end in strings:
        for escape in _ESCAPE.finditer(text, done, end):
            decoded.add(text[done : escape.start()], Span(done, escape.start()))
            decoded.add(_unescape(escape[0]), Span(*escape.span()))
            done = escape.end()
        decoded.add(text[done:end], Span(done, end))
    return decoded


def _unescape(escape: str) -> str:
    if escape == "\\n":
        return "\n"
    character: str = json.loads(f'"{escape}"')
    if "\ud800" <= character <= "\udfff":
        return "\ufffd"  # half of a pair
    return "\n" if character in ("\r", "\r\n") else character


def _cells(text: str) -> list[Cell]:
    if not text or text.isspace() or text.startswith(_LFS_POINTER):
        return []
    try:
        notebook = json.loads(text)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").lower()
        raise _damaged(f"{cause} at line {error.lineno}, column {error.colno}") from None
    except ValueError:
        raise _damaged("it holds a number that is too long") from None
    is_python = _language_of(notebook).startswith(_PYTHONS)
    cells = []
    for number, (path, cell) in enumerate(_listed_cells(notebook), start=1):
        if not isinstance(cell, dict) or "cell_type" not in cell:
            raise _damaged(f'cell {number} has no "cell_type"')
        # Version 3 of the format has "input" in a code cell.
        key = "input" if "input" in cell and "source" not in cell else "source"
        source = _joined(cell.get(key, ""), number)
        own_language = _text_at(cell, "metadata", "vscode", "languageId") or _text_at(
            cell, "language"
        )
        is_own_python = not own_language or own_language.lower().startswith(_PYTHONS)
        if source and cell["cell_type"] in ("markdown", "heading"):
            is_heading = cell["cell_type"] == "heading"
            cells.append(Cell(number, "markdown", (*path, key), source, is_heading))
        elif source and cell["cell_type"] == "code" and is_python and is_own_python:
            cells.append(Cell(number, "python", (*path, key), source))
    return cells


def _listed_cells(holder: Any, path: _Path = ()) -> Iterator[tuple[_Path, Any]]:
    """Version 3 of the format keeps its cells in worksheets."""
    members = holder if isinstance(holder, dict) else {}
    if isinstance(members.get("cells"), list):
        for index, cell in enumerate(members["cells"]):
            yield (*path, "cells", index), cell
    elif isinstance(members.get("worksheets"), list) and not path:
        for index, sheet in enumerate(members["worksheets"]):
            yield from _listed_cells(sheet, ("worksheets", index))
    else:
        raise _damaged('it has no list of "cells"')


def _joined(source: Any, number: int) -> str:
    lines = source if isinstance(source, list) else [source]
    if not all(isinstance(line, str) for line in lines):
        raise _damaged(f"the source of cell {number} is not text")
    return "".join(lines)


def _language_of(notebook: Any) -> str:
    declared = _text_at(notebook, "metadata", "language_info", "name")
    kernel = _text_at(notebook, "metadata", "kernelspec", "language")
    return (declared or kernel or _text_at(notebook, "metadata", "language") or "python").lower()


def _text_at(value: Any, *keys: str) -> str:
    """The string under some nested keys, or "" if there is none."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, str) else ""


def _damaged(cause: str) -> FileError:
    return FileError(f"it is not a valid notebook: {cause}")
