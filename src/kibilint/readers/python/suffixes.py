"""Strings that are nothing but units, as in a size formatter or a table of factors."""

import ast
import re
from dataclasses import replace

from kibilint.readers.prose.passage import Occurrence
from kibilint.syntax import nodes
from kibilint.units.labels import Flaw, Label, Topic
from kibilint.units.language import LETTERS
from kibilint.units.lexicon import lexicon

# "KB", " MB/s" or "%.1f GB"
_SUFFIX = re.compile(rf"(?:%[\d.]*[dfs]|\{{[^{{}}]*\}})? ?(?P<unit>[{LETTERS}]+(?:/s(?:ec)?)?) ?")
_LISTED = re.compile(r"(?P<unit>[^\s,]+)")
_PREFIXES = re.compile(r"\b[kK]i?,Mi?,Gi?\b")
_MAX_LENGTH = 120
_MAX_PREFIXES = 12


def suffixes_in(string: nodes.String) -> list[Occurrence]:
    """The unit in "KB", or those in `"B KB MB".split()`. Positions are within the source."""
    value = nodes.literal_text(string)
    if not value or len(value) > _MAX_LENGTH or not (written := nodes.name_span(string)):
        return []
    owner = nodes.parent(string)
    is_split = isinstance(owner, ast.Attribute) and owner.attr == "split"
    shift = written.start - nodes.span(string).start
    found = []
    for word in _LISTED.finditer(value) if is_split else [_SUFFIX.fullmatch(value)]:
        label = _label(word["unit"]) if word else None
        if not (word and label):
            return []
        start, end = shift + word.start("unit"), shift + word.end("unit")
        if not label.stem and not is_split and not prefix_list(string):
            return []
        found.append(Occurrence(start, end, label, None, start, start, is_tentative=True))
    return found


def prefix_list(string: nodes.String) -> list[nodes.String]:
    """The strings of a list such as `["", "K", "M", "G"]`, if this string is in one."""
    elements = getattr(nodes.parent(string), "elts", [])
    if len(elements) > _MAX_PREFIXES:
        return []
    written = ",".join(nodes.literal_text(element) or "" for element in elements)
    return list(filter(nodes.is_string, elements)) if _PREFIXES.search(written) else []


def _label(written: str) -> Label | None:
    word, slash, period = written.partition("/")
    label = lexicon().read({"b": "B", "k": "K"}.get(word, word))
    if label is None or not label.is_data:
        return None
    if label.flaw is Flaw.BARE:
        # The formatter adds the B.
        label = replace(label, stem="", topic=Topic.DATA, flaw=None)
    if slash:
        label = replace(label, period="s", suffix=slash + period)
    return replace(label, text=written)
