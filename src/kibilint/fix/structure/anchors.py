"""Tells whether a link may lead to a heading, where no known renderer's rule says that it does."""

import re
import unicodedata

# A number and the word after it.
_AMOUNT = re.compile(r"(?<!\d)(\d+)[\W_]*([^\W\d_]+)")


def may_lead_to(anchor: str, title: str) -> bool:
    """True for `#the-16-mib-limit` and "2.1 The 16 MiB limit :warning:".

    Renderers differ in what they keep of numbers, marks and emoji, so only letters are compared.
    Some drop or replace words too, such as `(C)` or `{name}`, so a shared amount is enough.
    """
    letters, others = sorted(map(_letters_of, (anchor, title)), key=len)
    shared = set(_AMOUNT.findall(anchor.casefold())) & set(_AMOUNT.findall(title.casefold()))
    return bool(shared) or (bool(letters) and letters in others)


def _letters_of(text: str) -> str:
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", text).casefold()))
