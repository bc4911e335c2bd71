"""What Quarto and R Markdown add to Markdown.

kibilint has no parser of theirs, so a fix is safe only where Pandoc surely reads plain text too.
"""

import re
from collections.abc import Iterator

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
_MARKER = re.compile("[\U000f0000-\U0010ffff]")  # the first letter of a unit
_ENVIRONMENT = re.compile(r"\\(?:(begin)|end)\s*\{|<(?:(?=(\w))|/)(?:pre|script|style|textarea)\b")
_FRONT_MATTER = re.compile(r"\A---[ \t]*\n(?=\S).*?\n(?:---|\.\.\.)[ \t]*$", re.DOTALL | re.M)
# The marks of quotations, items, definitions and notes that a line starts with.
_MARGIN = r"(?:[ \t>]|[-*+:~][ \t]|\(?[\w#@]{1,9}[.)][ \t]|\[\^[^\]\n]{1,99}\]:){0,40}"
_FENCE = re.compile(rf"{_MARGIN}(`{{3,}}(?=[^`]*$)|~{{3,}})(.*)")
# Lines with no blank one between them.
_RUN = re.compile(r"^[ \t>]*[^\s>].*(?:\n[ \t>]*[^\s>].*)*", re.MULTILINE)
# The dashes of a table whose columns go by position, or the edge of a block of YAML.
_RULE = re.compile(rf"^{_MARGIN}(?:--[- \t]*|\.\.\.[ \t]*)$", re.MULTILINE)
_GRID_BORDER = re.compile(r"\+:?[-=]{2,200}:?\+")
# A grid is not redrawn if something stands before it, and any of its cells may hold code.
_ODD_GRID = re.compile(r"^ *[^ +|]|\| {4,}[^ |]|```|~~~|\t", re.MULTILINE)
# Pandoc reads Markdown in a block of HTML, where CommonMark does not.
_HTML_BLOCK = re.compile(rf"^{_MARGIN}</?[A-Za-z][\w-]*(?![\w:@-])", re.MULTILINE)
_SIMPLE_CODE = re.compile(r"(?<![`\\])(`{1,2})[^`|\n]+\1(?!`)")
# Each is sought on its own, since one may start inside another.
_NOT_PLAIN = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"(?s)\\[A-Za-z].*",  # only LaTeX knows where a command's arguments end
        r"(?s)\$\S.*\$",  # mathematics
        r"\{[^{}]*\}",  # attributes
        r"\]\((?:[^()]|\([^()]*\))*",  # a link's address, which may hold spaces
        r"^[ >]*\[(?!\^)[^\[\]]+\]:.*",  # the same in a definition
        rf"^{_MARGIN}(?: {{4}}|\t)(?![ \t]|[-*+] |\d+\. ).*",  # indented code
    )
]
_HEADING = re.compile(
    r"^[ >]*#+ (?P<marked>.*)|^(?P<underlined>.+)(?=\n[ >]*(?:=+|-+) *$)", re.MULTILINE
)
_LABEL = re.compile(r"\[([^\[\]]{1,999})\](?!\()")


def without_code(text: str) -> str:
    """The text, with dots in place of LaTeX and of the titles that links name a heading by."""
    text = _LATEX.sub(lambda latex: re.sub(r"[^\s`~]", ".", latex[0]), text)
    labels = {_name_of(label) for label in _LABEL.findall(text)}
    titles = {_name_of(_title_of(heading)) for heading in _HEADING.finditer(text)}
    if not (linked := labels & titles):
        return text

    def hidden(source: str, title: str) -> str:
        return _MARKER.sub(".", source) if _name_of(title) in linked else source

    text = _HEADING.sub(lambda heading: hidden(heading[0], _title_of(heading)), text)
    return _LABEL.sub(lambda label: hidden(label[0], label[1]), text)


def _title_of(heading: re.Match[str]) -> str:
    title = (heading["marked"] or heading["underlined"] or "").strip()
    return (title.rpartition("{")[0] if title.endswith("}") else title).rstrip("# ").lstrip("> ")


def _name_of(title: str) -> str:
    """Each unit has a marker of its own, so any two must compare equal."""
    return " ".join(_MARKER.sub(".", title).casefold().split())


def delicate_parts_of(text: str) -> Iterator[str]:
    """The pieces that Pandoc may read as something other than plain text."""
    prose, code = _split_at_fences(_FRONT_MATTER.sub("", text))
    yield code
    yield from _environments_in(_SIMPLE_CODE.sub("", prose))
    table_start = None
    for run in _RUN.finditer(prose):
        rules = list(_RULE.finditer(run[0]))
        if rules:
            # A table or YAML that opens with a rule goes on over blank lines, up to another.
            yield prose[run.start() if table_start is None else table_start : run.end()]
            is_open = rules[0].start() == 0 and rules[-1].end() < len(run[0])
            table_start = run.start() if is_open else None
        elif _HTML_BLOCK.search(run[0]) or (
            _GRID_BORDER.search(run[0]) and _ODD_GRID.search(run[0])
        ):
            yield run[0]
        else:
            yield from _not_plain_in(run[0])


def _split_at_fences(text: str) -> tuple[str, str]:
    """The text with blank lines in place of its fenced code, wherever that stands, and the code."""
    prose, code = [], []
    opening, is_code = "", False
    for line in text.split("\n"):
        fence = _FENCE.match(line)
        if fence and not opening:
            opening, is_code = fence[1], fence[2].strip("{} ") not in PROSE_CHUNKS
        elif fence and fence[1].startswith(opening) and not fence[2].strip():
            opening, is_code = "", False
        prose.append("" if fence or is_code else line)
        if fence or is_code:
            code.append(line)
    return "\n".join(prose), "\n".join(code)


def _environments_in(text: str) -> Iterator[str]:
    """LaTeX's environments and HTML's verbatim elements, which may nest and hold blank lines."""
    depth = start = 0
    for edge in _ENVIRONMENT.finditer(text):
        if edge[1] or edge[2]:
            start = start if depth else edge.start()
            depth += 1
        elif depth:
            depth -= 1
            if not depth:
                yield text[start : edge.end()]
    if depth:
        yield text[start:]


def _not_plain_in(run: str) -> Iterator[str]:
    rest = _SIMPLE_CODE.sub("code", run)
    if "`" in rest:
        yield run[run.index("`") : run.rindex("`")]
        rest = run
    for pattern in _NOT_PLAIN:
        yield from pattern.findall(rest)
