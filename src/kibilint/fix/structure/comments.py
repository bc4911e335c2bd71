"""The parts of a program in any language that Pygments knows: its comments, and all the rest.

The reader scans the common languages itself, so there Pygments gives a second opinion.
"""

from collections.abc import Iterator
from typing import Any

from pygments.token import Comment, Error, String, Text

from kibilint.fix.structure.parts import WORDS, Part, joined
from kibilint.readers.comments.grammars import GRAMMARS
from kibilint.readers.comments.lexing import Comments, lexer_for
from kibilint.readers.comments.syntaxes import syntax_of
from kibilint.readers.comments.time_limit import TimeLimit

_DIRECTIVES = (Comment.Preproc, Comment.PreprocFile, Comment.Hashbang)
# The lexer for Dockerfiles sees no comment after an instruction.
_BETTER_LEXERS = {"docker": "bash"}


def parts(text: str, language: str) -> list[Part]:
    found = tokens(text, language)
    # An error, or a string that never ends, shows that the lexer does not know some syntax.
    is_lost = any(kind in Error for kind, _ in found) or (bool(found) and found[-1][0] in String)
    if is_lost and language in GRAMMARS:
        return list(_from_scanner(text, language))
    return joined(_from_tokens(found, language))


def tokens(text: str, language: str) -> list[tuple[Any, str]]:
    """The type and the text of each token."""
    lexer = lexer_for(_BETTER_LEXERS.get(language, language))
    if lexer is None:
        return [(Text, text)]
    limit = TimeLimit(language)
    found = []
    with limit.running():
        # Many lexers see a line comment only if a line feed ends it.
        for _, kind, value in lexer.get_tokens_unprocessed(text + "\n"):
            limit.check()
            found.append((kind, value))
    return found


def _from_scanner(text: str, language: str) -> Iterator[Part]:
    done = 0
    for comment in Comments(text, language, syntax_of(language)).between(0, len(text)):
        yield Part("code", text[done : comment.inside.start])
        done = comment.inside.end
    yield Part("code", text[done:])


def _from_tokens(found: list[tuple[Any, str]], language: str) -> Iterator[Part]:
    line_mark = syntax_of(language).line_mark
    for kind, value in found:
        if kind in _DIRECTIVES and (mark := line_mark.search(value, 1)):
            # Lexers give all of `#endif // large pages` as one token.
            yield Part("code", value[: mark.end()])
            yield Part("a comment", value[mark.end() :], WORDS)
        elif kind not in _DIRECTIVES and (kind in Comment or kind in String.Doc):
            yield Part("a comment", value, WORDS)
        else:
            yield Part("code", value)
