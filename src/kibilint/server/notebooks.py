"""Checks an editor's notebook as the command line does: as one file, whose cells are one program.

The cells are written out as JSON in Jupyter's layout, where each line of a cell has a line of its
own. That text is checked like any buffer, and each position is then moved back to its cell.
"""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lsprotocol import types

from kibilint.reports.lsp import code_units
from kibilint.server.buffers import Buffer

Json = dict[str, Any]

SYNC = types.NotebookDocumentSyncOptions(
    [
        types.NotebookDocumentFilterWithCells(
            [types.NotebookCellLanguage(each) for each in ("python", "markdown")]
        )
    ]
)
_MARGIN = '    "'


@dataclass
class Notebook:
    uri: str
    version: int
    cells: list[str]  # the URI of each, in order


class Snapshot:
    """A notebook as its cells are now."""

    def __init__(self, notebook: Notebook, buffers: Mapping[str, Buffer]) -> None:
        self.cells = [buffers[uri] for uri in notebook.cells if uri in buffers]
        self._places: dict[int, tuple[Buffer, int]] = {}  # a cell and its line, by the JSON's line
        self._lines = ['{"cells": [']
        for cell in self.cells:
            self._add(cell, is_last=cell is self.cells[-1])
        self._lines.append("]}")
        encoding = self.cells[0].encoding if self.cells else "utf-16"
        text = "\n".join(self._lines)
        self.buffer = Buffer(notebook.uri, "jupyter", notebook.version, text, encoding)

    def _add(self, cell: Buffer, *, is_last: bool) -> None:
        kind = "markdown" if cell.language == "markdown" else "code"
        language = json.dumps({"vscode": {"languageId": cell.language}})
        self._lines += [f'  {{"cell_type": "{kind}", "metadata": {language},', '   "source": [']
        *ended, last = cell.lines.split("\n")
        sources = [f"{line}\n" for line in ended] + [last] * bool(last)
        for number, source in enumerate(sources):
            self._places[len(self._lines)] = cell, number
            comma = "," if number < len(sources) - 1 else ""
            self._lines.append(f"    {json.dumps(source, ensure_ascii=False)}{comma}")
        self._lines += ["   ]", "  }" if is_last else "  },"]

    def range_in_json(self, cell: Buffer, where: types.Range) -> types.Range:
        return types.Range(self._in_json(cell, where.start), self._in_json(cell, where.end))

    def _in_json(self, cell: Buffer, position: types.Position) -> types.Position:
        own = [line for line, (each, _) in self._places.items() if each is cell]
        if position.line >= len(own):
            return types.Position(own[-1] + 1 if own else 0, 0)
        line = cell.lines.split("\n")[position.line]
        before = json.dumps(line[: cell.index_in(line, position.character)], ensure_ascii=False)
        return types.Position(
            own[position.line], len(_MARGIN) + code_units(before[1:-1], cell.encoding)
        )

    def _in_cell(self, where: Json) -> tuple[Buffer, Json]:
        """A range that runs on into another cell ends where it starts."""
        cell, start = self._position_in_cell(where["start"])
        last_cell, end = self._position_in_cell(where["end"])
        return cell, {"start": start, "end": end if last_cell is cell else start}

    def _position_in_cell(self, position: Json) -> tuple[Buffer, Json]:
        cell, number = self._places[position["line"]]
        line = self._lines[position["line"]]
        written = line[len(_MARGIN) : self.buffer.index_in(line, position["character"])]
        before = json.loads(f'"{written}"').removesuffix("\n")
        return cell, {"line": number, "character": code_units(before, cell.encoding)}

    def diagnostics_by_cell(self, diagnostics: Sequence[Json]) -> dict[str, list[Json]]:
        found: dict[str, list[Json]] = {cell.uri: [] for cell in self.cells}
        for diagnostic in diagnostics:
            cell, where = self._in_cell(diagnostic["range"])
            related = [self._related(each) for each in diagnostic["relatedInformation"]]
            # The fixes in `data` have no way to name a cell, so only code actions give them.
            moved = {"range": where, "relatedInformation": related, "data": {"fixes": []}}
            found[cell.uri].append(diagnostic | moved)
        return found

    def _related(self, step: Json) -> Json:
        if step["location"]["uri"] != self.buffer.uri:
            return step
        cell, where = self._in_cell(step["location"]["range"])
        return step | {"location": {"uri": cell.uri, "range": where}}

    def edits_by_cell(self, edits: Sequence[Json]) -> dict[str, list[Json]]:
        found = defaultdict(list)
        for edit in edits:
            cell, where = self._in_cell(edit["range"])
            found[cell.uri].append({"range": where, "newText": json.loads(f'"{edit["newText"]}"')})
        return found
