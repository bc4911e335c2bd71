"""The words of a source file, by which a project is searched for a name.

Letter case, hyphens and underscores do not count. So `MAX_SIZE`, `--max-size` and `maxSize` are one
word, and `max_size_mb` is another. A file that may assign to an attribute, as in `conf.MAX = 1`,
also holds the special word `.MAX=`.
"""

import re

_KEPT = b"abcdefghijklmnopqrstuvwxyz0123456789"
_FOLDED = bytes(byte if byte in _KEPT else ord(" ") for byte in bytes(range(256)).lower())


def words_in(data: bytes) -> set[bytes]:
    return set(data.translate(_FOLDED, delete=b"-_").split())


def word_for(name: str) -> str:
    """`maxsize` for `--max-size`, and for `server.max_size`."""
    words = name.encode("utf-8", "replace").translate(_FOLDED, delete=b"-_").split()
    return words[-1].decode() if words else ""


def assignment_to(attribute: str) -> str:
    return f".{attribute}="


def is_assignment(word: str) -> bool:
    return word.endswith("=")


def has_word(text: str, word: str) -> bool:
    if is_assignment(word):
        name = re.escape(word[1:-1])
        # Before `=`, `+=` or `: int =`, among several targets, or as the string of a `setattr`.
        target = rf"\.(?<!self\.){name}\b[\s)]*(?:[-+*/|&<>]{{0,2}}=(?!=)|[:,][^\n=(]*=(?!=))"
        by_name = "setattr" in text and re.search(rf"setattr\([^()]*[\"']{name}[\"']", text)
        return bool(by_name or re.search(target, text))
    folded = text.encode("utf-8", "replace").translate(_FOLDED, delete=b"-_")
    return f" {word} ".encode() in b" %b " % folded
