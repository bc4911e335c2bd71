"""Guards for scanning text with regular expressions, so that no file can make a scan hang."""


def possessive(pattern: str, repeat: str = "*") -> str:
    """A pattern for `(?:pattern)*+`, which gives nothing back. `repeat` may be `+` or `{0,9}` too.

    Before Python 3.11.5, such a repeat ends wherever its last attempt failed, and not where that
    attempt began (CPython gh-100061, gh-106052). A last alternative that fails at once puts the
    position back. An atomic group would serve too, but takes ten times the time and memory.
    """
    return f"(?:{pattern}|(?!)){repeat}+"


def advance(position: int, new_position: int) -> int:
    """The next position of a scanning loop. Raises if the loop would never end."""
    if new_position <= position:
        raise RuntimeError(f"the scan is stuck at offset {position}")
    return new_position
