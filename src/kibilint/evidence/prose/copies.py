"""Passes a proof on to the copies of its sentence, as in the docstrings of sibling methods."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from kibilint.evidence.link import Link
from kibilint.evidence.prose.repeats import is_proven_binary, repeated_link
from kibilint.evidence.providers import File, Round, provider
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import Comment, Docstring, Prose

# A shorter sentence, such as "The limit is 8 MB", may be said of anything.
_FEWEST_WORDS = 8


@provider(Reading, in_round=Round.PASS_ON)
def copied_sentences(reading: Reading, file: File) -> Iterator[Link]:
    """`The default value of chunk_size is 100 MB.`, once with its constant and once without."""
    copies: dict[Hashable, list[Occurrence]] = defaultdict(list)
    for text in reading.texts if file.rulings else ():
        for unit in text.sizes if isinstance(text, Comment | Docstring | Prose) else ():
            start, end = text.scan.sentence(unit)
            before = tuple(text.scan.text[start : unit.start].split())
            after = tuple(text.scan.text[unit.start : end].split())
            if len(before) + len(after) >= _FEWEST_WORDS:
                copies[before, after].append(unit)
    for units in copies.values():
        source = next((unit for unit in units if is_proven_binary(file, unit)), None)
        for unit in units if source and len(units) > 1 else ():
            assert source
            yield repeated_link(file, source, unit)
