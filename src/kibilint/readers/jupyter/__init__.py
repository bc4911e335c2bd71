"""Reads a Jupyter notebook: each Markdown cell as a document, and the code cells as one program."""

from collections.abc import Sequence

from kibilint.model.quantity import Span
from kibilint.readers.jupyter.magics import as_python
from kibilint.readers.jupyter.notebook import mapped_cells
from kibilint.readers.mapped import Embedded, MappedText
from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    reading = Reading(text)
    program = MappedText()
    for cell, source in mapped_cells(text):
        if cell.is_heading:
            heading = MappedText()
            heading.add("# ", Span(source.start, source.start))
            heading.extend(source)
            reading.embedded.append(Embedded(heading, "markdown"))
        elif cell.file_type == "markdown":
            reading.embedded.append(Embedded(source, "markdown"))
        elif python := as_python(source):
            program.extend(python)
            # With a blank line between, a comment that ends one cell is not about the next.
            program.add_filler("\n\n")
    reading.embedded.append(Embedded(program, "python"))
    return reading
