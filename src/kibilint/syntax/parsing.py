"""Hands libcst one logical line at a time."""

import re
from functools import lru_cache

from kibilint.common import limits
from kibilint.common.errors import FileError
from kibilint.syntax.lexer import prefix_of, tokens
from kibilint.syntax.nodes import Shape

_HEADER = re.compile(
    r"(?:async\s+)?(if|elif|else|while|for|try|except|finally|with|def|class)\b|(match|case)\b.*:\Z",
    re.DOTALL,
)
_LINK = re.compile(r"[-+*/%@&|^~<>.]|\b(?:and|or|not|if|await|for)\b")
_ANY_LINK = re.compile(rf"""{_LINK.pattern}|["'(\[{{]|lambda""")
_DOCSTRING = re.compile(r"""([rRuU]?)("{3}|'{3})""")
# Python 2, rewritten without moving anything.
_PRINT = re.compile(r"(print|exec) (?!\s*[=.])( *>>)?")
_RAISE = re.compile(r"(raise +[\w.]+ *),")
_OLD_LITERAL = re.compile(r"(?<=\d)[lL]\b|\b0(?=\d+\b)|(?<!\w)[uU](?=[rR]['\"])")


@lru_cache(maxsize=2048)
def parse_line(code: str) -> tuple[Shape, ...] | None:
    """The statements of a logical line whose comments are blanked. None if it does not parse."""
    docstring = _DOCSTRING.match(code)
    if docstring and code.find(docstring[2], docstring.end()) == len(code) - 3:
        return (_lone_string(code, docstring[1].lower()),)
    if len(code) > 2 * limits.NESTING and not _is_within_limits(code):
        return None
    if code.startswith("@"):
        decorator = _parse(code[1:].lstrip(), len(code) - len(code[1:].lstrip()))
        return decorator and (decorator[0]._replace(kind="decorator"),)
    header = _HEADER.match(code)
    if header is None:
        return _parse(code, 0)
    colon = _header_end(code)
    if colon is None:
        return None
    keyword = header[1] or header[2]
    head: tuple[Shape, ...] | None = (Shape("other", 0, 0),)
    if keyword in ("elif", "match"):
        head = _parse("if".ljust(len(keyword)) + code[len(keyword) : colon] + ":0", 0)
    elif keyword not in ("else", "try", "except", "finally", "case"):
        head = _parse(code[:colon] + ":0", 0)
    body = code[colon + 1 :].lstrip()
    rest = _parse(body, len(code) - len(body)) if body else ()
    return None if head is None or rest is None else head + rest


def _lone_string(code: str, prefix: str) -> Shape:
    """A docstring needs no parser, and many files need one for nothing else."""
    text = Shape("text", len(prefix) + 3, len(code) - 3, prefix)
    return Shape("expression", 0, len(code), None, (Shape("string", 0, len(code), None, (text,)),))


def _header_end(code: str) -> int | None:
    if code.endswith(":"):
        return len(code) - 1
    depth = 0
    for start, _ in tokens(code, 0, len(code)):
        depth += (code[start] in "([{") - (code[start] in ")]}")
        if code[start] == ":" and not depth and not code.startswith(":=", start):
            return start
    return None


def _is_within_limits(code: str) -> bool:
    """Follow the length of the chain of operations that leads to each token."""
    if len(code) < 8 * limits.NESTING and len(_ANY_LINK.findall(code)) <= limits.NESTING:
        return True
    chains, chain, done, lambdas = [], 0, 0, code.count("lambda")
    for count, (start, end) in enumerate(tokens(code, 0, len(code))):
        mark = code[start]
        chain += len(_LINK.findall(code, done, start)) + (mark in "\"'([{")
        if mark in "\"'" and set(prefix_of(code, start)) & set("fFtT"):
            fields = re.findall(r"\{[^}]{50,}", code[start:end])
            if any(
                len(_LINK.findall(text)) + text.count("(") + text.count("[") > limits.NESTING
                for text in fields
            ):
                return False
        if chain + lambdas > limits.STATEMENT_CHAIN or count > limits.STATEMENT_TOKENS:
            return False
        if mark in "([{":
            chains.append(chain)
            if len(chains) > limits.NESTING:
                raise FileError(
                    f"brackets are nested over {limits.NESTING} deep, which is the limit"
                )
        elif mark in ")]}" and chains:
            chain = chains.pop()
        elif mark == ",":
            chain = chains[-1] if chains else 0
        done = end
    return chain + lambdas + len(_LINK.findall(code, done)) <= limits.STATEMENT_CHAIN


def _parse(code: str, shift: int) -> tuple[Shape, ...] | None:
    shapes = _parse_exactly(code, shift)
    if shapes is None and (modern := _from_python_2(code)) != code:
        return _parse_exactly(modern, shift)
    return shapes


def _parse_exactly(code: str, shift: int) -> tuple[Shape, ...] | None:
    import libcst

    from kibilint.syntax.lowering import Lowering

    try:
        statement = libcst.parse_statement(code)
        lowering = Lowering(" " * shift + code, shift)
        if isinstance(statement, libcst.SimpleStatementLine):
            return tuple(lowering.lower(small) for small in statement.body)
        return (lowering.lower(statement),)
    # libcst raises many kinds of error on code that it cannot represent; so does a lone surrogate.
    except Exception:
        return None


def _from_python_2(code: str) -> str:
    code = _OLD_LITERAL.sub(" ", code)
    if statement := _PRINT.match(code):
        return f"{statement[1]}(".ljust(statement.end()) + code[statement.end() :] + ")"
    if statement := _RAISE.match(code):
        return f"{statement[1]}({code[statement.end() :]})"
    return code
