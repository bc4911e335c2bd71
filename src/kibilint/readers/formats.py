"""The file types that kibilint reads. Each has a package of its name beside this file."""

from typing import NamedTuple


class Format(NamedTuple):
    suffixes: tuple[str, ...]
    languages: tuple[str, ...]  # what editors and code fences call it


FORMATS = {
    "markdown": Format((".md", ".markdown", ".mdx"), ("markdown", "md", "mdx")),
    "rst": Format((".rst", ".rest"), ("rst", "restructuredtext")),
    "python": Format((".py", ".pyi"), ("python", "py")),
}

FILE_TYPES = tuple(FORMATS)
TYPE_BY_SUFFIX = {suffix: name for name, each in FORMATS.items() for suffix in each.suffixes}
TYPE_BY_LANGUAGE = {alias: name for name, each in FORMATS.items() for alias in each.languages}
