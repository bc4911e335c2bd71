"""Whether a text speaks of another product, whose sizes are not this code's to choose."""

import re

from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan

# "GitHub", "gRPC", "S3", "GCS" and "Twilio". Whether a capital marks a name is decided later.
_CAPITALISED = re.compile(r"\b(?:[a-z]?[A-Z][A-Za-z0-9]+)\b(?![_(])")
_POSSESSIVE = re.compile(r"\b(?!(?:it|let|that|what|there|here)\b)\w+['’]s\b", re.IGNORECASE)
# A word that is in one of these lists is no name, though it has a capital: "Max Upload Size".
_ORDINARY = ("gloss", "bytes", "memory", "disk", "exceeds", "sets_limit", "not_a_name", "function")


def mentions_another(scan: Scan, unit: Occurrence) -> bool:
    """Whether the sentence names a product or a server. Its size may then be that one's."""
    start, end = scan.sentence(unit)
    is_named = bool(_POSSESSIVE.search(scan.text, start, end)) or _has_name(scan, unit)
    return is_named or scan.says("party", unit) or scan.says("imposes", unit)


def is_anothers_limit(scan: Scan, unit: Occurrence) -> bool:
    """As "30 MB (Twilio limit)" is. If it is decimal, our constant is wrong, not the comment.

    "Piece size when streaming to Safari (2 MB)" names a product, but the size is our own.
    """
    if scan.says("cites", unit):
        return True
    is_limit = scan.says("sets_limit", unit) or scan.says("imposes", unit)
    return is_limit and (scan.says("party", unit) or _has_name(scan, unit))


def _has_name(scan: Scan, unit: Occurrence) -> bool:
    start, end = scan.sentence(unit)
    words = _CAPITALISED.finditer(scan.text, start, end)
    return scan.language.capitals_mark_names and any(_is_name(scan, word, start) for word in words)


def _is_name(scan: Scan, word: re.Match[str], sentence_start: int) -> bool:
    start, end = word.span()
    if any(unit.start < end and start < unit.end for unit in scan.units):
        return False
    if any(scan.cues.has(name, start, end) for name in _ORDINARY):
        return False
    if scan.passage.is_code_at(start):
        return False
    is_first = not any(map(str.isalpha, scan.text[sentence_start:start]))
    if not (is_first and word[0].istitle() and word[0].isalpha()):
        return True
    # Any word may start a sentence. In "Twilio allows 30 MB", the next one shows a name.
    follows = (scan.cues.after(name, end) for name in ("imposes", "after_name"))
    return any(follows) or scan.text.startswith(("'s", "’s"), end)
