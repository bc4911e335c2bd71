"""Readers find the units in a file, and the role of the text around each. They judge nothing."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from kibilint.readers.formats import FORMATS
from kibilint.units.filter import UnitFilter

# A file with no unit is never read, so its run need not import the kinds of text.
if TYPE_CHECKING:
    from kibilint.readers.reading import Reading


def read(
    text: str, file_type: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None
) -> "Reading":
    """Read what surrounds the offsets in `hits`, or the whole text if that is None.

    Lines in `text` end in a line feed alone. Each parser is imported on its first use.
    """
    if file_type not in FORMATS:
        from kibilint.readers import comments

        return comments.read(text, file_type, unit_filter, hits)
    reading: Reading = import_module(f"{__name__}.{file_type}").read(text, name, unit_filter, hits)
    return reading
