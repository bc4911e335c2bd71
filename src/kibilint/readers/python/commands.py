"""Recognises command lines and SQL, also where they are joined from pieces."""

import ast
import re

from kibilint.analysis import naming
from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.readers.plain.output import has_sentence_word, starts_with_command
from kibilint.readers.prose.passage import FIELD
from kibilint.syntax import nodes

# "Select a size" and "set the limit" are English, so in lower case a verb is not enough.
SQL = re.compile(
    rf"\s*{any_of('sql_verbs')}\s"
    rf"|\s*(?i:{any_of('sql_phrases')}"
    r"|select\s.*\sfrom\s"  # select size from files
    r"|set\s+(?:\w+\s+)?[\w.]+\s*(?:=|to\s+')"  # set local work_mem = '64MB'
    r"|create\s+database\s+\S+\s+on)",  # create database sales on (size = 10MB)
    re.DOTALL,
)
# `mkfs.ext4 -b 4096`
_STARTS_WITH_OPTION = re.compile(r"\s*(?:[\w./%{}-]+ +){1,4}--?[a-z]")
_OPTION = re.compile(r"--?[a-z][\w-]*")
# `10mbit`, with no space
_JOINED_SIZE = re.compile(f"[0-9{FIELD}][kmgt](?:bit|bps|b)\\b", re.IGNORECASE)
_PUNCTUATION = re.compile(r"[,:;.!?)](?:\s|$)|\A\s*[A-Z]|[^\x00-\x7f\ufffc]")
_MIN_ARGUMENTS = 6


def is_command(whole: ast.AST, text: str) -> bool:
    """`whole` is the expression that joins the pieces, and `text` is one of them."""
    if _is_used_as_command(whole) or starts_with_command(text) or _is_run_of_arguments(text):
        return True
    strings = sorted(filter(nodes.is_string, nodes.walk(whole)), key=nodes.span)
    first = nodes.literal_text(strings[0]) if strings else None
    if len(strings) > 1 and first and not first.strip():  # the separator of a `join`
        first = " ".join(nodes.literal_text(each) or "" for each in strings[1:])
    if not first:
        return False
    return bool(SQL.match(first) or _STARTS_WITH_OPTION.match(first) or starts_with_command(first))


def _is_used_as_command(whole: ast.AST) -> bool:
    """As in `cmd += ...`, `sql.append(...)`, `run(command=...)` and `host.ssh(...)`."""
    owner = nodes.parent(whole)
    if isinstance(owner, ast.List | ast.Tuple):
        # `["--rate", "limit 10mbit"]`
        if any(_OPTION.fullmatch(nodes.literal_text(each) or "") for each in owner.elts):
            return isinstance(owner, ast.List)
        owner = nodes.parent(owner)
    holders: list[ast.AST] = list(nodes.targets_of(owner))
    match owner:
        case ast.AugAssign():
            holders = [owner.target]
        case ast.keyword():
            holders = [owner]
        case ast.Call(func=ast.Attribute(attr=method, value=receiver)) if (
            method in NAMES["adds_element"]
        ):
            holders = [receiver]
        case ast.Call():
            return nodes.called_name(owner) in NAMES["runs_command"]
    last_words = (word for each in holders for word in naming.words(nodes.name_of(each))[-1:])
    return not NAMES["holds_command"].isdisjoint(last_words)


def _is_run_of_arguments(text: str) -> bool:
    """`ceil 10mbit quantum 9000 overhead 4` has neither the words nor the marks of a sentence."""
    return (
        len(text.split()) >= _MIN_ARGUMENTS
        and _JOINED_SIZE.search(text) is not None
        and not (_PUNCTUATION.search(text) or has_sentence_word(text))
    )
