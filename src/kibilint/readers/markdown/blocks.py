"""Parses the blocks of a whole Markdown file, with those inside MyST's directives."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from markdown_it.common.utils import normalizeReference
from markdown_it.token import Token

from kibilint.common import limits
from kibilint.readers.code_blocks import language_in
from kibilint.readers.markdown.dialects import parser
from kibilint.readers.markdown.quarto import PROSE_CHUNKS
from kibilint.readers.sphinx import TITLED_DIRECTIVES, code_language, holds_code

_MYST_DIRECTIVE = re.compile(r"\{([\w:-]+)\}\s*(.*)")
# In Quarto and R Markdown, "```{r}" starts a code cell, and no directive.
_CELL_LANGUAGES = frozenset(
    "bash c css dot go js julia ojs perl python r rcpp ruby scala sh sql stan zsh".split()
)
_MYST_OPTIONS = re.compile(r"\A(?:---\n.*?\n---\n|(?::[\w-]+:[^\n]*\n)+)", re.DOTALL)
# MkDocs takes this for a definition even in the middle of a paragraph, where CommonMark does not.
_DEFINITION_IN_PARAGRAPH = re.compile(r"^\[([^\[\]\n]+)\]:", re.MULTILINE)


class Fence(NamedTuple):
    """What a fenced block holds."""

    body: str  # with blank lines in place of a directive's options
    language: str | None  # "" if the code's is not known, and None if the body is Markdown
    directive: str = ""
    title: str = ""

    @classmethod
    def of(cls, token: Token, *, is_quarto: bool = False) -> "Fence":
        directive = _MYST_DIRECTIVE.fullmatch(token.info.strip())
        if directive is None or directive[1].lower() in _CELL_LANGUAGES:
            return cls(token.content, language_in(token.info))
        name, argument = directive.groups()
        if is_quarto and name not in PROSE_CHUNKS:
            return cls(token.content, language_in(token.info))
        body = _MYST_OPTIONS.sub(lambda options: "\n" * options[0].count("\n"), token.content)
        language = "rst" if name == "eval-rst" else code_language(name, argument)
        if language is None and holds_code(name):
            language = "text"
        return cls(body, language, name, argument if name in TITLED_DIRECTIVES else "")


def blocks(text: str, env: dict[str, Any], *, is_mdx: bool, depth: int = 0) -> Iterator[Token]:
    """The block tokens. `env` gets the links' definitions, and a fence's `meta` its language."""
    markdown = parser(is_mdx=is_mdx)
    tokens: list[Token] = []
    env["is_start_of_file"] = depth == 0
    markdown.block.parse(text.replace("\0", "\ufffd"), markdown, env, tokens)
    lines = text.split("\n")
    for token in tokens:
        if token.type == "hidden" and token.map:
            token.content = "\n".join(lines[slice(*token.map)])
        if token.type != "fence" or depth > limits.NESTING:
            yield token
            continue
        fence = Fence.of(token)
        options = token.content.removesuffix(fence.body.lstrip("\n"))
        yield Token("options", "", 0, content=token.info.replace(fence.title, "") + options)
        if fence.language is None:
            yield Token("inline", "", 0, content=fence.title)
            yield from blocks(fence.body, env, is_mdx=is_mdx, depth=depth + 1)
            yield Token("directive_close", "", 0)
        else:
            yield Token("fence", "", 0, content=fence.body, meta={"language": fence.language})


def defined_labels(text: str, *, is_mdx: bool) -> set[str]:
    """The labels of a file's link definitions, as `normalizeReference` gives them."""
    if "]:" not in text:
        return set()
    env: dict[str, Any] = {}
    labels: set[str] = set()
    for token in blocks(text, env, is_mdx=is_mdx):
        if token.type in ("inline", "html_block"):
            labels.update(map(normalizeReference, _DEFINITION_IN_PARAGRAPH.findall(token.content)))
    return labels.union(env.get("references", ()))
