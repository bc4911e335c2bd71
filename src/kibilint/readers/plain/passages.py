"""Splits text with no markup into passages of prose, leaving out code, settings and commands."""

import re
from collections.abc import Iterator

from kibilint.model.quantity import Role
from kibilint.readers.mapped import MappedText
from kibilint.readers.plain.output import has_sentence_word
from kibilint.readers.plain.paragraphs import blank_code_spans, paragraphs
from kibilint.readers.prose.passage import Passage, shifted

# `{@code 4KB}`, `<code>4KB</code>` and `\c 4KB`
_INLINE_CODE = re.compile(
    r"\{@(?:code|literal|link|value)\s(?P<braced>[^{}]{0,300})\}"
    r"|<(?P<tag>code|tt|c|kbd)>(?P<tagged>.{0,300}?)</(?P=tag)>|[\\@][cp] (?P<word>\S+)",
    re.DOTALL,
)
# Blocks of code in Javadoc, Doxygen, JSDoc and C#. Fences are found with the paragraphs.
_CODE_BLOCK = re.compile(
    r"""<pre\b .*? (?:</pre>|\Z) | <code>[ \t]*\n .*? (?:</code>|\Z)
      | (?<!\{)[@\\](?P<name>code|verbatim)\b .*? (?:[@\\]end(?P=name)|\Z)
      | \{@(?:code|snippet)[ \t:]*\n .*? (?:\n[ \t]*\}[ \t]*(?=\n)|\Z)
      | @example\b .*? (?=\n[ \t]*@\w|\Z)""",
    re.VERBOSE | re.DOTALL,
)
# A comment that trails commented-out code.
_TRAILING_COMMENT = re.compile(r"(?:\s|(?<=[;,]))(?://|/\*|#[\s\w]|;\s).*")
# Of `wait: 45  # Default is 30 s`, which is commented out, the remark is still prose.
_REMARK_ON_DEFAULT = re.compile(r"\s# ([^#]{0,200}\b[Dd]efault[^#]*)\Z")
_STRING = re.compile(r""""[^"]*"|(?<!\w)'[^']*'|`[^`]*`""")
_PATH = r"[A-Za-z_$][\w$]*(?:(?:\.|->|::)\w+|\[[^\]]*\])*"
_CODE = re.compile(
    rf"""\#\s*(?:define|include|ifn?def|undef|pragma)\b
      | (?:RUN|CMD|ENV|ARG|COPY|ENTRYPOINT)\s
      | (?:const|let|var|val|static|final|export|local|readonly|declare)\s.*=
      | (?:[\w:<>*&\[\]]+\s+){{0,3}} [*&]?{_PATH} \s*[-+*|]?=(?!=) .*[;,]$    # an assignment
      | {_PATH}\s*:=
      | \.?{_PATH}!?\(.*[,)]$                                    # a call
      | .*(?:[\w)\]"]\s*\{{ | \w[(\[] | \); | \s\\)$             # it ends as code does
      | (?=.*;$) .*(?:[=(]|->|::|\breturn\s)
      | <[\w:.-]+(?:\s[^<>=]*=[^<>]*)?>[^<>\s]*</ | <[\w:.-]+\s[^<>=]*=[^<>]*>$    # XML
      | [{{\[]?\s*""\s*: | [{{\[].*[}}\]],$                      # JSON, or a row of a table
    """,
    re.VERBOSE,
)
# `max_size = 10MB`, `- size: 10 MB` and `LIMIT=10MB ./run`
_SETTING = re.compile(
    r"(?:- )?(?P<key>[A-Za-z_][\w./-]*)"
    r"""(?:\s*[?:+]?=\s*|:\s+)(?:\S+|[\d.]+ \w+|\[.*\]|\{.*\})[,;]?$|[A-Za-z_][\w.-]*=\S"""
)
# `maxmemory 100mb` and `output-limit replica 256mb 64mb 60`
_SPACED_SETTING = re.compile(
    r"[a-z]\w*(?:[-_.]\w+)+(?:\s+[\w./:-]+){0,4}\s+\d\w*;?$|[a-z]{6,}\s+\d+[kmgt]b?;?$"
)
_PLAIN_WORD = re.compile(r"[A-Z]?[a-z]+")
# Keys that start a remark about a value, and are not the name of one.
_REMARK_KEYS = ("default", "defaults", "note", "todo")
# `fio --bs=4KB`, `./bench -s 4KB` and `dd if=/dev/zero bs=1MB`
_COMMAND = re.compile(r"(?:[$%>] )?(?:[a-z./$][\w./${}-]*\s+){1,4}(?:--?[a-zA-Z]|\w+=\S)|\./\w")
_DATA_ROW = re.compile(
    r"""[^\s,]*(?:,[^\s,]*){3,}$ | [^\t]+\t+[^\t]+\t | .*\s\|\s.*\s\|(?:\s|$)    # columns
      | [\w ]+\s:\s+[\d.]+[ ]?\w+$                               # cache size : 512 KB
      | .*[│┃║]                                                  # a diagram
      | 1[kmgt]i?b?\s+(?:=>?|->)\s                               # how a suffix is read: 1kb => 1024
    """,
    re.VERBOSE,
)
_RUN_OF_WORDS = re.compile(r"(?<![\w.=/-])(?:[^\W\d_]+,? ){3}[^\W\d_]{2,}")
_BULLET = re.compile(r"(?:[-*+•]|\d+[.)]|\(?[a-z]\)) |[@\\]\w+")
_MAX_CODE_LENGTH = 500  # a longer line is a value unless it is a sentence
_EXAMPLE_INDENT = 3  # more than the text before it; a tab counts as more


def passages_in(text: MappedText, *, is_remark: bool = False) -> Iterator[Passage]:
    """`is_remark` is true for a comment beside code, which is seldom a line of settings."""
    prose = without_values(text.text, is_remark=is_remark)
    for paragraph in paragraphs(prose):
        locate = shifted(text.locate, paragraph.start)
        words, code = blank_code_spans(prose[paragraph.start : paragraph.end])
        code += [match.span() for match in _INLINE_CODE.finditer(words)]
        words = _INLINE_CODE.sub(_without_markup, words)
        yield Passage(words, Role.HEADING if paragraph.is_heading else Role.PROSE, locate, code)


def _without_markup(match: re.Match[str]) -> str:
    """The code alone, with spaces in place of what is around it."""
    group = match.lastgroup or 0
    return (" " * (match.start(group) - match.start()) + match[group]).ljust(len(match[0]))


def without_values(text: str, *, is_remark: bool = False) -> str:
    """The text, with spaces in place of each line that is not prose."""
    lines = _CODE_BLOCK.sub(lambda block: re.sub(".", " ", block[0]), text).split("\n")
    examples = _indented_examples(lines)
    for index, line in enumerate(lines):
        if index in examples or is_value(line.strip(), is_remark=is_remark):
            remark = _REMARK_ON_DEFAULT.search(line)
            lines[index] = (remark[1] if remark else "").rjust(len(line))
    return "\n".join(lines)


def is_value(line: str, *, is_remark: bool = False) -> bool:
    """Whether a line is commented-out code, a setting, a command or a row of data."""
    with_comment = _STRING.sub('""', line)
    code = _TRAILING_COMMENT.sub("", with_comment).rstrip()
    if not code or len(code) > _MAX_CODE_LENGTH:
        return bool(code) and not _is_sentence(code)
    if _is_sentence(code):
        return False
    # `4 * 1024, // 4 KB` is one of a list of arguments.
    if code != with_comment and code.endswith((",", ";", "{", ")")):
        return True
    if _CODE.match(code) or _DATA_ROW.match(code):
        return True
    if _COMMAND.match(code) and not has_sentence_word(code):
        return True
    return not is_remark and _is_setting(code)


def _is_sentence(line: str) -> bool:
    """Code has no run of four words, or none with a word such as "the" around it."""
    return _RUN_OF_WORDS.search(line) is not None and has_sentence_word(line)


def _is_setting(code: str) -> bool:
    """True for `size: 10MB` and `MaxSize = 10MB`, and false for "Size: 10 MB" and "MB = 1024"."""
    match = _SETTING.match(code)
    if match is None:
        return _SPACED_SETTING.match(code) is not None
    key = match["key"] or ""
    is_label = _PLAIN_WORD.fullmatch(key) and key[0].isupper() and "=" not in code
    return not is_label and key.lower() not in _REMARK_KEYS


def _indented_examples(lines: list[str]) -> set[int]:
    """The lines that are indented under a blank line or a colon, and are no list or sentence."""
    found = set()
    margin = None  # of the latest line of prose
    may_start = True
    for index, line in enumerate(lines):
        written = line.strip()
        if not written:
            may_start = True
            continue
        indent = len(line[: len(line) - len(line.lstrip())].expandtabs())
        is_indented = indent >= (1 if margin is None else margin) + _EXAMPLE_INDENT
        is_prose = _BULLET.match(written) or _is_sentence(written)
        if is_indented and may_start and not is_prose and (margin is not None or index):
            found.add(index)
        else:
            margin, may_start = indent, written.endswith(":")
    return found
