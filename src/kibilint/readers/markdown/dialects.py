"""Sets markdown-it-py up for the dialects that documentation is written in."""

import re
from functools import cache
from textwrap import dedent

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, html_block
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.myst_role import myst_role_plugin

from kibilint.common import limits
from kibilint.common.scanning import possessive
from kibilint.readers.markdown.site_blocks import (
    OPENING_TAG,
    closing_tag,
    in_text_shortcode,
    language_of,
)

# MkDocs admonitions, collapsed ones and tabs: `!!! note "Title"`, `??? tip`, `=== "Tab"`.
_INDENTED_CONTAINER = re.compile(
    r"(?:!!!|\?\?\?\+?|===[+!]*(?= +\")) *(?:[\w -]*\"(.*)\"|[\w -]+)\s*"
)
# Colon fences that hold Markdown as it is: `:::tip Title`, `::: warning`, and their closing line.
_COLON_LINE = re.compile(r":{3,}(?! ?\{) ?[\w-]*\[?(.*?)\]?\s*")
_MYST_COLON_FENCE = re.compile(r"(:{3,}) ?(\{[\w:-]+\}.*)")
# MyST's targets and comments, and the definition that nothing links to: `[//]: # (a comment)`.
_HIDDEN_LINE = re.compile(
    r"""\([^\s()]+\)=\s*|%(?: |(?=\S*:)).*|\[(?://|comment|_)\]: *(?:#|<>) *[("'].*"""
)
FRONT_MATTER_START = re.compile(r"(-{3,}|\+{3,})[ \t]*")
_MDX_STATEMENT = re.compile(r"(?:import|export)\s")
# Template tags, MDX comments and expressions, and attribute lists: `{{ x }}`, `{% y %}`, `{#id}`.
_TEMPLATE = re.compile(
    r"\{\{[^{}]{0,500}\}\}|\{%[^{}]{0,500}%\}|\{/\*.{0,2000}?\*/\}|\{[:#.][^{}\n]{0,200}\}", re.S
)
_MDX_EXPRESSION = re.compile(r"\{(?:[^{}]|\{[^{}]{0,500}\}){0,500}\}")
_JSX_VALUE = r"\{" + possessive(r"[^{}]|\{[^{}]*\}") + r"\}"
_JSX_ATTRIBUTES = possessive(rf"""[^<>{{}}"']|"[^"]*"|'[^']*'|{_JSX_VALUE}""", "{0,2000}")
_JSX_TAG = re.compile(rf"</?[A-Za-z][\w.:-]*(?:\s{_JSX_ATTRIBUTES})?/?>")

_FENCE = re.compile(r"`{3,}[^`]*|~{3,}.*")
# In CommonMark, the blocks of these tags go on past a blank line.
RAW_TAGS = "pre|script|style|textarea"
# HTML whose content is taken as it is, so that backticks in it open no fence.
_VERBATIM_START = re.compile(rf"<(?:!--|(?:code|{RAW_TAGS})\b)", re.IGNORECASE)
_VERBATIM_END = re.compile(rf"-->|</(?:code|{RAW_TAGS})>", re.IGNORECASE)
_TABLE_TAG = re.compile(r"</?t(?:[dhr]|head|body|foot)\b", re.IGNORECASE)
_OPEN_CELL = re.compile(r"<t[dh]\b[^<>]*>\s*\Z", re.IGNORECASE)
_MAX_TABLE_LENGTH = 20_000
_TAG_START = re.compile(rf"</?(?!(?:{RAW_TAGS})\b)[a-z]", re.IGNORECASE)


@cache
def parser(*, is_mdx: bool) -> MarkdownIt:
    # Each level of a list is two levels of tokens.
    markdown = MarkdownIt("commonmark", {"maxNesting": 2 * limits.NESTING + 4})
    markdown.enable(["table", "strikethrough"])
    markdown.use(footnote_plugin).use(myst_role_plugin).use(deflist_plugin)
    markdown.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    # Footnotes stay where they are written, whether or not a piece holds their reference.
    markdown.disable(["footnote_tail", "footnote_inline", "text_join"])
    # Addresses are never read, so none is worth normalising or refusing.
    markdown.normalizeLink = markdown.normalizeLinkText = str  # type: ignore[method-assign,assignment]
    markdown.validateLink = lambda url: True  # type: ignore[method-assign]
    interrupts = {"alt": ["paragraph", "reference", "blockquote", "list"]}
    block = markdown.block.ruler
    block.before("table", "front_matter", _front_matter)
    block.before("fence", "indented_container", _indented_container, interrupts)  # type: ignore[arg-type]
    block.before("fence", "colon_fence", _colon_fence, interrupts)  # type: ignore[arg-type]
    block.before("table", "site_block", _site_block, interrupts)  # type: ignore[arg-type]
    block.before("fence", "hidden_line", _hidden_line)
    block.before("code", "indented_text", _indented_text)
    block.at("html_block", _html_up_to_fence, {"alt": ["paragraph", "reference", "blockquote"]})
    markdown.inline.ruler.before("html_inline", "template", _template)
    if is_mdx:
        # MDX has no indented code, and reads Markdown between its tags.
        markdown.disable(["code", "html_block"])
        block.before("fence", "mdx_statement", _mdx_statement)
        markdown.inline.ruler.before("html_inline", "jsx", _jsx)
    return markdown


def _line(state: StateBlock, line: int) -> str:
    return state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]]


def _push(state: StateBlock, kind: str, content: str, start: int, end: int) -> None:
    token = state.push(kind, "", 0)
    token.content, token.map = content, [start, end]
    if kind == "inline":
        token.children = []
    state.line = end


def _front_matter(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    opening = None if start or state.level else FRONT_MATTER_START.fullmatch(_line(state, 0))
    if not opening or not state.env.get("is_start_of_file"):
        return False
    for line in range(1, end):
        if _line(state, line).rstrip() in (opening[1], "...") and not state.sCount[line]:
            _push(state, "hidden", "", start, line + 1)
            return True
    return False


def _indented_container(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    if not state.src.startswith(("!!!", "???", "==="), state.bMarks[start] + state.tShift[start]):
        return False
    header = _INDENTED_CONTAINER.fullmatch(_line(state, start))
    if not header or state.is_code_block(start):
        return False
    if silent:
        return True
    indent, last = state.sCount[start] + 4, start + 1
    while last < end and (state.isEmpty(last) or state.sCount[last] >= indent):
        last += 1
    state.push("container_open", "", 1).map = [start, last]
    _push(state, "inline", header[1] or "", start, start + 1)
    outer = state.blkIndent, state.lineMax
    state.blkIndent, state.lineMax = indent, last
    state.md.block.tokenize(state, start + 1, last)
    state.blkIndent, state.lineMax = outer
    state.push("container_close", "", -1)
    state.line = last
    return True


def _colon_fence(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    if not state.src.startswith(":::", state.bMarks[start] + state.tShift[start]):
        return False
    if state.is_code_block(start):
        return False
    if silent:
        return True
    directive = _MYST_COLON_FENCE.fullmatch(_line(state, start))
    if directive is None:
        title = _COLON_LINE.fullmatch(_line(state, start))
        _push(state, "inline", title[1] if title else "", start, start + 1)
        return True
    last = start + 1
    while last < end and (state.isEmpty(last) or state.sCount[last] >= state.blkIndent):
        line = _line(state, last).rstrip()
        if line.startswith(directive[1]) and not line.strip(":"):
            break
        last += 1
    body = state.getLines(start + 1, last, state.sCount[start], True)
    is_closed = last < end and _line(state, last).startswith(directive[1])
    _push(state, "fence", body, start, last + is_closed)
    state.tokens[-1].info = directive[2]
    return True


def _site_block(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """A generator takes its tags out before Markdown is parsed, so indentation does not count."""
    opening = OPENING_TAG.match(state.src, state.bMarks[start] + state.tShift[start])
    closing = opening and closing_tag(state.src, opening, opening.end())
    if not opening or not closing:
        return False
    first = start + opening[0].count("\n") + 1
    last = start + state.src.count("\n", opening.start(), closing.start())
    if last < first:
        return False  # on one line, it is inline code
    if silent:
        return True
    code = state.getLines(first, last + 1, 0, False)
    code = code[: code.rfind(closing[0].partition("\n")[0])].rstrip(" \t")
    _push(state, "fence", dedent(code), start, last + 1)
    state.tokens[-1].info = language_of(opening)
    return True


def _indented_text(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """What is indented for looks alone: a table's HTML, and the text inside a Hugo shortcode."""
    if not state.is_code_block(start):
        return False
    indent, last = state.sCount[start], start + 1
    is_cell = _TABLE_TAG.match(_line(state, start)) or _follows_open_cell(state)
    if not (is_cell and _is_in_table(state, start)) and not in_text_shortcode(
        state.src, state.bMarks[start]
    ):
        return False
    while last < end and (state.isEmpty(last) or state.sCount[last] >= indent):
        last += 1
    outer = state.blkIndent, state.lineMax
    state.blkIndent, state.lineMax = indent, last
    state.md.block.tokenize(state, start, last)
    state.blkIndent, state.lineMax = outer
    state.line = last
    return True


def _follows_open_cell(state: StateBlock) -> bool:
    above = state.tokens[-1] if state.tokens else None
    return bool(above and above.type == "html_block" and _OPEN_CELL.search(above.content))


def _is_in_table(state: StateBlock, line: int) -> bool:
    """An indented example that shows `<td>` is in none."""
    above = state.src[max(state.bMarks[line] - _MAX_TABLE_LENGTH, 0) : state.bMarks[line]].lower()
    is_html = any(token.type == "html_block" for token in state.tokens[-200:])
    return is_html and above.rfind("<table") > above.rfind("</table")


def _html_up_to_fence(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """CommonMark's HTML runs to a blank line, but a fence right after `<TabItem>` is code."""
    if not silent and _TAG_START.match(_line(state, start)):
        end = _first_fence(state, start, end)
    return html_block(state, start, end, silent)


def _first_fence(state: StateBlock, start: int, end: int) -> int:
    """The line where a fence interrupts the HTML at `start`, or `end` if none does."""
    depth = 0
    for number in range(start, end):
        line = _line(state, number)
        if not line or state.sCount[number] < state.blkIndent:
            break
        if depth <= 0 and (_FENCE.fullmatch(line) or (number > start and OPENING_TAG.match(line))):
            return number
        depth += len(_VERBATIM_START.findall(line)) - len(_VERBATIM_END.findall(line))
    return end


def _hidden_line(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    if not _HIDDEN_LINE.fullmatch(_line(state, start)):
        return False
    _push(state, "hidden", _line(state, start), start, start + 1)
    return True


def _mdx_statement(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    if state.sCount[start] or not _MDX_STATEMENT.match(_line(state, start)):
        return False
    last = start + 1
    while last < end and not state.isEmpty(last):
        last += 1
    _push(state, "hidden", "", start, last)
    return True


def _consume(state: StateInline, pattern: re.Pattern[str], kind: str, silent: bool) -> bool:
    match = pattern.match(state.src, state.pos, state.posMax)
    if match is None:
        return False
    if not silent:
        state.push(kind, "", 0).content = match[0]
    state.pos = match.end()
    return True


def _template(state: StateInline, silent: bool) -> bool:
    if state.src[state.pos] != "{":
        return False
    opening = OPENING_TAG.match(state.src, state.pos, state.posMax)
    closing = opening and closing_tag(state.src[: state.posMax], opening, opening.end())
    if not closing:
        return _consume(state, _TEMPLATE, "template", silent)
    if not silent:
        state.push("template", "", 0).content = state.src[state.pos : closing.end()]
    state.pos = closing.end()
    return True


def _jsx(state: StateInline, silent: bool) -> bool:
    if state.src[state.pos] == "{":
        return _consume(state, _MDX_EXPRESSION, "template", silent)
    return state.src[state.pos] == "<" and _consume(state, _JSX_TAG, "html_inline", silent)
