"""Reads AsciiDoc: prose, headings and tables. Listings, literals and code spans are left alone.

With no parser to verify a fix against, a fix is safe only in text that is surely plain.
"""

import re
from collections.abc import Iterator, Sequence
from html import unescape

from kibilint.model.quantity import Role
from kibilint.readers.asciidoc.blocks import VERBATIM_STYLE, Part, parts_of
from kibilint.readers.directives import IGNORE_MARK, Directive
from kibilint.readers.document import Block, Document
from kibilint.readers.offsets import hits_in
from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter

_COMMENT = re.compile(rf"//[ \t]*(?P<mark>(?={IGNORE_MARK}))?")

# A cell's bar, with its span or style: `|`, `2+|`, `a|`.
_CELL = re.compile(r"(?:(?<!\S)(?P<span>[0-9.]+[+*])?[<^>.]*(?P<style>[adehlms])?)?(?<!\\)\|")
# Each is sought on its own, since one may start inside another.
_NOT_PLAIN = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        r"[a-z]:[^\s\[][^\[\n]{0,300}\[",  # a macro's target, which may hold spaces
        r"\[.*?(?:(?<!\\)\]|\Z)",  # a macro's text, or an anchor
        r"\][#_*`].*[#_*`]",  # text with a role
        r"\$\$.*\$\$",  # a passthrough
        r"\+\S.*\+",  # another
        r"<<\S.*?(?:>>|\Z)",  # a reference
        r"\(\(.*?(?:\)\)|\Z)",  # an index term
        r"\{[^{}]*\}",  # an attribute
    )
]
# Backticks that can pair in no other way.
_SIMPLE_CODE = re.compile(r"""(?<![\w;:"'`}\\])`(?![\s'"])[^`]+(?<!\s)`(?![\w"'`])""")
# Asciidoctor takes these lines out of a table before it looks for cells.
_HIDDEN_LINE = re.compile(r"^(?://|(?:ifn?def|ifeval|include)::)", re.MULTILINE)
_INLINE = re.compile(
    r"(?P<code>``.+?``|`[^`]+`|(?<![\w+])\+{1,3}[^\s+][^+\n]*\+{1,3}(?!\w)"
    r"|(?:pass|stem|kbd):\w*\[.{0,1000}?\])"
    r"|(?P<space>\{(?:nbsp|sp|empty|zwsp|wj)\})|(?P<attribute>\{[\w-]+\}|<<[^<>,]*>>)"
    r"|(?P<note>footnote:[\w-]*\[[^\[\]a-zA-Z]*\])"
    # The markup around a link's text, and that for bold, italic and marked text.
    r"|\b(?:https?|link|xref|mailto|image):[^\s\[]*\[|<<[^<>,]*,|>>|(?<!\w)[*_#]{1,8}(?=\S)|(?<=\S)[*_#]{1,8}(?!\w)",
    re.DOTALL,
)
_ENTITY = re.compile(r"&#?\w+;")


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    document = Document(text, unit_filter, hits)
    found = list(parts_of(text))
    whole = document.markers.mark(0, len(text))
    for start, end in _runs_of(found):
        if hits_in(hits, start, end):
            document.add_delicate(_not_plain_in(whole[start:end]))
    for index, (kind, span, is_plain) in enumerate(found):
        if not hits_in(hits, *span):
            continue
        if kind != "verbatim":
            marked = whole[span.start : span.end]
            if not is_plain or _HIDDEN_LINE.search(marked):
                document.add_delicate([marked])
            if kind == "table":
                _add_table(document, marked)
            else:
                document.add_block(
                    render(marked, Role.HEADING if kind == "heading" else Role.PROSE)
                )
        elif (comment := _COMMENT.match(text, span.start)) and comment["mark"] is not None:
            following = (
                each.span for each in found[index + 1 : index + 9] if each.kind != "verbatim"
            )
            if directive := Directive.at(text, comment.end(), next(following, span)):
                document.directives.append(directive)
    return document.finish()


def _runs_of(parts: list[Part]) -> list[tuple[int, int]]:
    """Parts with nothing between them may be one paragraph, through which inline markup runs."""
    runs: list[tuple[int, int]] = []
    for _, (start, end), _ in parts:
        if runs and start <= runs[-1][1] + 1:
            start = runs.pop()[0]
        runs.append((start, end))
    return runs


def _not_plain_in(text: str) -> Iterator[str]:
    for pattern in _NOT_PLAIN:
        yield from pattern.findall(text)
    yield from _SIMPLE_CODE.findall(text)
    if "`" in _SIMPLE_CODE.sub("", text):
        yield text[text.index("`") : text.rindex("`")]


def render(marked: str, role: Role = Role.PROSE) -> Block:
    block, done = Block(role), 0
    for markup in _INLINE.finditer(marked):
        block.add(_unescaped(marked[done : markup.start()]))
        done = markup.end()
        if markup["space"]:
            block.add(" ")
        elif markup["code"] or markup["attribute"]:
            block.add(markup[0].strip("`+"), is_code=True)
    block.add(_unescaped(marked[done:]))
    return block


def _unescaped(text: str) -> str:
    return _ENTITY.sub(lambda entity: unescape(entity[0]), text)


def _add_table(document: Document, marked: str) -> None:
    """Cells may each have a line. So the first row's length says where the other rows end."""
    bars = list(_CELL.finditer(marked))
    cells = []
    for bar, end in zip(bars, [*(each.start() for each in bars[1:]), len(marked)], strict=False):
        content = marked[bar.end() : end].strip()
        if bar["style"]:
            document.add_delicate([content])
        cells.append(_cell(content, bar["style"]))
    if any(bar["span"] for bar in bars):
        # A cell that spans shifts the others, so no cell's column is certain.
        for cell in cells:
            document.add_block(cell)
        return
    first_row = marked.strip().partition("\n")[0]
    if len(_CELL.findall(first_row)) == 1:
        first_row = marked.strip().partition("\n\n")[0]
    width = max(len(_CELL.findall(first_row)), 1)
    document.add_table([cells[start : start + width] for start in range(0, len(cells), width)])


def _cell(content: str, style: str | None) -> Block:
    """A literal cell is code, and so is a monospaced one, or one that holds a listing."""
    has_listing = re.search(r"(?m)^(?:-{4,}|\.{4,}|```)", content) or VERBATIM_STYLE.search(content)
    if style not in ("l", "m") and not has_listing:
        return render(content)
    cell = Block()
    cell.add(content, is_code=True)
    return cell
