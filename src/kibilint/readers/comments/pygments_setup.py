"""Makes the Pygments lexer for a language."""

from functools import cache

from pygments.lexer import Lexer, inherit
from pygments.lexers import find_lexer_class, get_all_lexers
from pygments.token import Text

from kibilint.common.scanning import possessive

# Code in which no string, comment or directive of a C-like language can start. It stops before
# the `R` of `R"(`, and before a line that may be `  #define`.
_PLAIN_CODE = r"(?![ \t]*#)" + possessive(r"""\w++(?!["'#])|[^\w/"'`#\\\n]|\n(?![ \t]*[#/])""", "+")


@cache
def lexer_for(language: str, skips_in: tuple[str, ...] = ()) -> Lexer | None:
    """One of the lexers that come with Pygments. Looking up an unknown name would load plugins.

    In the states `skips_in`, it takes a run of plain code as one token, and so is much quicker.
    """
    names = (name for name, aliases, _, _ in get_all_lexers(plugins=False) if language in aliases)
    name = next(names, None)
    kind = find_lexer_class(name) if name else None
    if kind is None:
        return None
    if skips_in:
        tokens = {state: [(_PLAIN_CODE, Text), inherit] for state in skips_in}
        kind = type(kind.__name__, (kind,), {"tokens": tokens})
    # PHP in a code block has no `<?php` before it.
    return kind(startinline=True)
