"""Readers find the units in a file, and the role of the text around each. They judge nothing."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from kibilint.readers.formats import FORMATS
from kibilint.units.filter import UnitFilter

# A file with no unit is never read, so its run need not import the kinds of text.
if TYPE_CHECKING:
    from kibilint.analysis.index import Index
    from kibilint.readers.reading import Reading


def read(
    text: str,
    file_type: str,
    name: str,
    unit_filter: UnitFilter,
    hits: Sequence[int] | None,
    index: "Index | None" = None,
) -> "Reading":
    """Read what surrounds the offsets in `hits`, or the whole text if that is None.

    Lines in `text` end in a line feed alone. Each parser is imported on its first use.
    """
    reading: Reading
    if file_type == "python":
        from kibilint.readers import python

        reading = python.read(text, name, unit_filter, hits, index)
    elif file_type in FORMATS:
        reading = import_module(f"{__name__}.{file_type}").read(text, name, unit_filter, hits)
    else:
        from kibilint.readers import comments

        reading = comments.read(text, file_type, unit_filter, hits)
    reading.index = index or reading.index
    reading.unit_filter = unit_filter
    return reading
