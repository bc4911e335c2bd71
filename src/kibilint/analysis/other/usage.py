"""Tells from its uses whether a constant of another language counts bytes."""

import re

from kibilint.analysis import naming
from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.units.catalog import BYTE

_COMPARES = r"\s*(?:[<>]=?|-[gl][te])\s*"
# `file.size`, `len(body)`, `body.len()` and `r.ContentLength`, with any cast around them.
_MEASURE = r"[\w.>()-]{1,80}"
_LENGTHS = frozenset({"len", "length", "Length"})


def is_used_as_bytes(name: str, source: str) -> bool:
    """As `LIMIT` is in `file.size > LIMIT` and `malloc(LIMIT)`, unless it is scaled somewhere."""
    word = rf"\b{re.escape(name)}\b"
    if re.search(rf"{word}\s*(?:\*|<<)|\*\s*{word}", source):
        return False
    calls = rf"{any_of('allocates')}\(|{any_of('limits_bytes')}\([^()]*|\[\]byte,\s*|\bbyte\["
    if re.search(rf"(?:{calls}){word}[)\]]", source):
        return True
    lines = (line[0] for line in re.finditer(rf"^.{{0,200}}{word}.{{0,200}}$", source, re.M))
    pattern = re.compile(rf"({_MEASURE}){_COMPARES}{word}|{word}{_COMPARES}({_MEASURE})")
    compared = (match[1] or match[2] for line in lines for match in pattern.finditer(line))
    return any(_counts_bytes(re.findall(r"\w+", measure), source) for measure in compared)


def _counts_bytes(names: list[str], source: str) -> bool:
    """`names` are those in one expression, such as `["len", "body"]`."""
    if not names or not NAMES["byte_members"].isdisjoint(names):
        return bool(names)
    origin = naming.origin_of(names[-1])
    if origin:
        return origin.unit is BYTE
    if names[-1].lower() in ("size", "getsize"):
        return any(naming.has_word(each, "files") for each in names[-2:-1])
    return not _LENGTHS.isdisjoint(names) and any(_holds_bytes(each, source) for each in names)


def _holds_bytes(name: str, source: str) -> bool:
    """Whether a variable is declared as `body []byte`, `byte[] body` or `body: &[u8]`."""
    types = any_of("byte_types")
    declared = rf"\b{name}:?\s+&?(?:\[\]|\[|Vec<)?{types}\b|\b{types}\[\]\s+{name}\b"
    return re.search(declared, source) is not None
