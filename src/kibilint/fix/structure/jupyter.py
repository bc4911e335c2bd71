"""The parts of a notebook: each cell's source in its own format, and the rest of the JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any

from kibilint.fix.structure.parts import EXACT, Part

# A cell magic that may take something other than Python, wherever in the cell it stands.
_FOREIGN_MAGIC = re.compile(r"^[ \t]*%%(?!(?:time|timeit|capture|prun|debug|memit)\b)\w", re.M)


def parts(text: str) -> list[Part]:
    try:
        notebook, cells = _split(text)
    except ValueError:
        return [Part("the notebook's JSON", text)]
    return [Part("the notebook's JSON", json.dumps(notebook)), *_cell_parts(cells)]


def markdown_cells(text: str) -> list[str]:
    """Raises ValueError if the text is not JSON."""
    return [source for kind, source in _split(text)[1] if kind == "markdown"]


def _split(text: str) -> tuple[Any, list[tuple[Any, str]]]:
    """The notebook without its cells' sources, and the type and the source of each cell."""
    cells = []

    def take_source(members: dict[str, Any]) -> dict[str, Any]:
        # Version 3 of the format has "input" in a code cell.
        key = "source" if "source" in members else "input"
        if "cell_type" in members and isinstance(members.get(key), str | list):
            cells.append((members["cell_type"], "".join(map(str, members.pop(key)))))
        return members

    return json.loads(text, object_hook=take_source), cells


def _cell_parts(cells: list[tuple[Any, str]]) -> Iterator[Part]:
    documents = []
    for kind, written in cells:
        source = written.replace("\r\n", "\n").replace("\r", "\n")
        if kind == "markdown":
            documents.append(source)
        elif kind == "heading":
            documents.append(f"# {source}")
        elif kind == "code" and not _FOREIGN_MAGIC.search(source):
            yield Part("a cell", source, "python")
        else:
            yield Part("a cell that is not Python", source, EXACT)
    if documents:
        from kibilint.fix.structure.markdown import Outline

        # A link in one cell may lead to a heading in another.
        yield from Outline(documents).parts()
