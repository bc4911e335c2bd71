"""A rule's Markdown page as plain text, for `kibilint rule NAME`."""

import re

_EXAMPLE = re.compile(r"^(?P<fence>`{3,})(?P<info>[^`\n]*)\n(?P<body>.*?)^(?P=fence)$", re.M | re.S)
# The second word after a fence says what the example shows.
_CAPTIONS = {
    "bad": "Reported",
    "good": "Not reported",
    "fixed": "After --fix",
    "unsafe-fixed": "After --fix --unsafe-fixes",
}


def as_plain_text(page: str) -> str:
    """The page with a caption and an indent in place of each example's fences."""
    return _EXAMPLE.sub(_captioned, page)


def _captioned(example: re.Match[str]) -> str:
    """An example that is marked `python bad strict=true` gets "Reported, with strict=true:"."""
    words = example["info"].split()
    indented = "\n".join(f"    {line}".rstrip() for line in example["body"].splitlines())
    caption = _CAPTIONS.get("".join(words[1:2]))
    if caption is None:
        return indented
    settings = f", with {' and '.join(words[2:])}" if words[2:] else ""
    return f"{caption}{settings}:\n\n{indented}"
