"""The file types that kibilint reads.

Each of FORMATS has a reader of its name beside this file. Any other type is a language that
Pygments knows, under the first of its names there, and only its comments are read.
"""

from typing import NamedTuple


class Format(NamedTuple):
    suffixes: tuple[str, ...]
    languages: tuple[str, ...]  # what editors and code fences call it


FORMATS = {
    "markdown": Format((".md", ".markdown", ".mdx"), ("markdown", "md", "mdx")),
    "rst": Format((".rst", ".rest"), ("rst", "restructuredtext")),
    "python": Format((".py", ".pyi"), ("python", "py")),
    "jupyter": Format((".ipynb",), ("jupyter", "ipynb")),
}

FILE_TYPES = tuple(FORMATS)
TYPE_BY_SUFFIX = {suffix: name for name, each in FORMATS.items() for suffix in each.suffixes}
TYPE_BY_LANGUAGE = {alias: name for name, each in FORMATS.items() for alias in each.languages}


def type_of_language(language: str) -> str | None:
    """The file type for a name on a code fence, in an editor or in the `types` setting."""
    language = language.lower()
    if language in TYPE_BY_LANGUAGE:
        return TYPE_BY_LANGUAGE[language]
    from pygments.lexers import get_all_lexers

    for _, names, _, _ in get_all_lexers(plugins=False):
        if language in names:
            return TYPE_BY_LANGUAGE.get(names[0], names[0])
    return None
