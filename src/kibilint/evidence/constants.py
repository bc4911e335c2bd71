"""What the providers that link text to constants share, whatever the language of the code."""

from collections.abc import Sequence
from typing import TypeVar

from kibilint.analysis import naming
from kibilint.analysis.candidates import Candidate
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.link import Size
from kibilint.evidence.providers import File
from kibilint.readers.text_kinds import Comment

_Candidate = TypeVar("_Candidate", bound=Candidate)


def size_of(found: Candidate, *, is_compared: bool, is_fallback: bool, has_arrays: bool) -> Size:
    """A constant as the judge sees it. `has_arrays` is true if it may be an array's length."""
    words = frozenset(word for name in found.names for word in naming.words(name))
    return Size(
        found.value.number,
        found.value.factors,
        found.origin,
        words,
        is_whole=found.is_whole,
        has_typo=found.value.has_typo,
        is_named_as_size=not words.isdisjoint(NAMES["size"]),
        is_named_as_rate=not words.isdisjoint(NAMES["rate"]),
        is_limit=is_compared or not words.isdisjoint(NAMES["limit"]),
        is_default="default" in words or is_fallback,
        may_count_elements=has_arrays or _is_plural(found),
    )


def _is_plural(found: Candidate) -> bool:
    """`MAX_BLOCKS` counts blocks, however large each is."""
    last_words = [naming.words(name)[-1] for name in found.names[:1] if naming.words(name)]
    return any(word.endswith("s") and not word.endswith(("ss", "bytes")) for word in last_words)


def only_size(found: Sequence[_Candidate]) -> _Candidate | None:
    """The one size in some code. Beside `4 * 1024`, a 200 is taken for something else."""
    wholes = [each for each in found if each.is_whole and not each.is_address]
    evident = [each for each in wholes if each.origin or each.value.number % 1024 == 0]
    candidates = evident or wholes
    return candidates[0] if len({each.value.number for each in candidates}) == 1 else None


def gives_one_size(text: Comment, file: File) -> bool:
    """Whether a comment has one size, in the paragraph that is next to the code."""
    paragraphs = file.paragraphs_of(text)
    count = sum(bool(unit.figure) for each in paragraphs for unit in each.scan.units)
    return count == 1 and is_closing_remark(text, file)


def is_closing_remark(text: Comment, file: File) -> bool:
    """An item of a list, or a paragraph that others follow, is not about the next statement."""
    last = text.scan.passage.locate(0, len(text.scan.text))
    is_last = last is not None and "\n" not in file.reading.source[last.end : text.span.end]
    return is_last and not text.scan.text.startswith(("- ", "* "))
