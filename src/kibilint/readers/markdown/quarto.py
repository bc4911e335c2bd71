"""What Quarto and R Markdown add to Markdown. kibilint has no parser of theirs."""

import re

SUFFIXES = (".qmd", ".rmd")
# The engines of knitr and bookdown whose chunks are Markdown. Every other chunk is code.
PROSE_CHUNKS = frozenset(
    """asis block block2 theorem lemma corollary proposition conjecture definition example exercise
    hypothesis proof remark solution""".split()
)
# Raw LaTeX: an environment, `\verb|...|`, or a command with its arguments.
_LATEX = re.compile(
    r"""\\begin\{(?P<name>[^{}\s]{1,40})\}.*?(?:\\end\{(?P=name)\}|\Z)
      | \\(?:verb|lstinline)\*?(?P<mark>[^\sA-Za-z{\[])[^\n]*?(?P=mark)
      | \\[A-Za-z]+\*?(?:\[[^\[\]]{0,200}\]|\{(?:[^{}]|\{[^{}]{0,500}\}){0,2000}\})+""",
    re.VERBOSE | re.DOTALL,
)
# Pandoc's simple and multiline tables, whose columns go by position.
_RULE = r" *-{2,}(?: +-{2,})+ *"
_RULED_TABLE = re.compile(
    rf"^ *-{{10,}} *\n(?:.+\n){{1,9}}{_RULE}\n(?:.*\n){{0,500}}? *-{{10,}} *$"
    rf"|^{_RULE}\n(?:.*\n){{0,500}}?{_RULE}$"
    rf"|^(?:.+\n)?{_RULE}(?:\n.+)+",
    re.MULTILINE,
)


def without_raw_latex(text: str) -> str:
    """The text, with an equal number of dots in place of each word of LaTeX."""
    return _LATEX.sub(lambda latex: re.sub(r"[^\s`~]", ".", latex[0]), text)


def ruled_tables_in(text: str) -> list[str]:
    return _RULED_TABLE.findall(text)
