"""Makes plain Python of a code cell, by passing over IPython's magics and shell lines."""

import re

from kibilint.common.scanning import advance, possessive
from kibilint.model.quantity import Span
from kibilint.readers.mapped import MappedText

# IPython allows blank lines before a cell magic. Comments make it an error there, but Colab
# allows them, and either way the rest of the cell is meant for the magic.
_CELL_MAGIC = re.compile(possessive(r"\s+|#.*") + r"%%(\w+).*")
# The rest of such a cell is Python. After `%%bash` or `%%writefile` it is not.
_RUN_PYTHON = frozenset({"time", "timeit", "capture", "prun", "debug", "memit"})
_TARGETS = r"(?:[\w.,()\[\] ]+=[ \t]*)"
# `%pip install x`, `!ls`, `?len`, `len?`, and with a name that they bind: `files = !ls`, or
# `%time size = measure()`.
_MAGIC = re.compile(
    rf"""(?P<indent>[ \t]*)
    (?: (?P<before>{_TARGETS})?[%!?] (?:\w+[ \t]+(?P<after>{_TARGETS})(?!=))? (?:\\\n|.)*
      | [\w.]+\?\??[ \t]*$ )""",
    re.VERBOSE | re.MULTILINE,
)
_TOKEN = re.compile(
    r"""(?P<string> \"\"\"(?:\\.|[^\\])*?\"\"\" | '''(?:\\.|[^\\])*?''')
      | (?P<open_string> \"\"\" | ''')
      | "(?>(?:\\.|[^\\"\n]+)*)" | '(?>(?:\\.|[^\\'\n]+)*)' | \#[^\n]* | \\\n
      | (?P<opening>[(\[{]) | (?P<closing>[)\]}]) | (?P<line_end>\n)""",
    re.VERBOSE | re.DOTALL,
)


def as_python(cell: MappedText) -> MappedText | None:
    """None for a cell in another language, or one that leaves a bracket or a string open."""
    source, python = cell.text, MappedText(cell)
    position = 0
    # A magic that runs Python takes the rest as a cell, which may start with another.
    while cell_magic := _CELL_MAGIC.match(source, position):
        if cell_magic[1] not in _RUN_PYTHON:
            return None
        comments = source[position : cell_magic.start(1)].rstrip("% \t")
        python.add(comments, Span(position, position + len(comments)))
        position = cell_magic.end()
    while position < len(source):
        start = position
        if magic := _MAGIC.match(source, position):
            # Whatever the line assigns to is unknown from here on.
            targets = magic["before"] or magic["after"]
            statement = f"{targets}magic()" if targets else "pass"
            python.add(magic["indent"] + statement, Span(position, position))
            position = magic.end()
        end = _end_of_statement(source, position)
        if end is None:
            return None
        python.add(source[position:end], Span(position, end))
        position = advance(start, end)
    return python


def _end_of_statement(source: str, start: int) -> int | None:
    """Only a statement can start with a magic: in brackets, `%` and `!=` are operators."""
    depth = 0
    for token in _TOKEN.finditer(source, start):
        if token["open_string"]:
            return None
        depth += bool(token["opening"]) - bool(token["closing"])
        if token["line_end"] and depth <= 0:
            return token.end()
    return len(source) if depth <= 0 else None
