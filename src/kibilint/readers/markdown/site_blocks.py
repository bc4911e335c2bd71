"""The tags that site generators put around code, such as Hugo's `{{< highlight go >}}`."""

import re

from kibilint.readers.sphinx import holds_code

_NAME = r"highlight|code(?:[-_]?(?:block|toggle))?|sourcecode|prism"
# Hugo's `{{< name >}}` and `{{% name %}}`, or the `{% name %}` of Jekyll and Hexo.
# A tag that closes itself, as `{{< code file="a.go" />}}` does, holds nothing.
OPENING_TAG = re.compile(
    rf"\{{(?:\{{[<%]|%-?)\s*(?P<name>{_NAME})(?![\w-])"
    r"(?P<arguments>(?:(?![>%]\}).){0,500})(?<!/)[>%]\}\}?",
    re.DOTALL,
)
_CLOSING_SHORTCODE = re.compile(r"\{\{[<%]\s*/\s*([\w/-]+)\s*[>%]\}\}")
_MAX_SHORTCODE_LENGTH = 4000
_NAMED_LANGUAGE = re.compile(r"""\b(?:lang|language|type)[=:]["']?([\w+#-]+)""")
_FIRST_ARGUMENT = re.compile(r"""\s*["']?(\w[\w+#-]*)["']?(?!\S)""")


def closing_tag(text: str, opening: re.Match[str], start: int) -> re.Match[str] | None:
    """The first tag from `start` on that closes `opening`, unless another opens before it."""
    name = opening["name"]
    closing = rf"\{{\{{[<%]\s*/\s*{name}\s*[>%]\}}\}}|\{{%-?\s*end{name}\s*-?%\}}"
    found = re.compile(rf"{closing}|(\{{(?:\{{[<%]|%-?)\s*{name}(?![\w-]))").search(text, start)
    return found if found and not found[1] else None


def in_text_shortcode(text: str, offset: int) -> bool:
    """Whether a place is between `{{< note >}}` and `{{< /note >}}`, or such a pair."""
    closing = _CLOSING_SHORTCODE.search(text, offset, offset + _MAX_SHORTCODE_LENGTH)
    if closing is None or holds_code(closing[1].lower()):
        return False
    above = text[max(offset - _MAX_SHORTCODE_LENGTH, 0) : offset]
    tags = re.findall(rf"\{{\{{[<%]\s*(/?)\s*{re.escape(closing[1])}(?![\w-])", above)
    return tags[-1:] == [""]


def language_of(opening: re.Match[str]) -> str:
    arguments = opening["arguments"]
    found = _NAMED_LANGUAGE.search(arguments) or _FIRST_ARGUMENT.match(arguments)
    return found[1] if found else ""
