"""Ties a message to the limit that guards it, and a help text to its option."""

import re

from kibilint.analysis.evaluator import Evaluator
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.python.claims import prove_figure
from kibilint.evidence.python.constants import constants_in
from kibilint.evidence.python.described import prove_described
from kibilint.evidence.python.thresholds import prove_threshold
from kibilint.model.quantity import Span
from kibilint.readers.prose.quantities import unproven
from kibilint.readers.prose.scan import Scan
from kibilint.syntax.nodes import Node


def prove_message(evaluator: Evaluator, scan: Scan, string: Node) -> None:
    if unproven(scan) and (option := _option_of(string)):
        prove_described(evaluator, scan, option, Span(0, len(evaluator.outline.text)))
    figures = [
        occurrence for occurrence in unproven(scan) if occurrence.figure and occurrence.figure.value
    ]
    if not figures:
        return
    line, guard = string.line, string.line.parent
    guards = [guard] if guard and guard.keyword in ("if", "elif") else []
    call = next(
        (outer for outer in string.ancestors() if outer.kind == "call" and len(outer.children) > 2),
        None,
    )
    if line.keyword in ("assert", "if", "elif"):
        guards, call = [line], None
    limits = [
        found for found in constants_in(evaluator, guards) if found.node.parent.kind == "compare"
    ]
    near = constants_in(evaluator, [line], call.span) if call else []
    near += [found for found in constants_in(evaluator, guards) if found not in limits]
    for occurrence in figures:
        # Only a refusal surely quotes the limit; a warning may come well before it.
        if line.keyword in ("raise", "assert") or (
            line.next and line.next.keyword in ("raise", "return")
        ):
            prove_figure(scan, occurrence, limits, near)
        else:
            prove_figure(scan, occurrence, [], limits + near)
        for each in guards:
            prove_threshold(evaluator, occurrence, each)


def _option_of(string: Node) -> str | None:
    """The attribute or parameter that receives the option whose help text this is."""
    keyword = next((outer for outer in string.ancestors() if outer.kind == "keyword"), None)
    if keyword is None or keyword.value not in ("help", "description", "help_text", "doc"):
        return None
    call = keyword.parent
    owner = next(
        (outer for outer in call.ancestors() if outer.kind in ("parameter", "assign")), None
    )
    if call.name not in NAMES["declares_option"] and not call.name.endswith(("Opt", "Field")):
        return None
    names = [
        each.source.strip("\"'")
        for each in [call.keyword("dest"), *call.arguments]
        if each and each.kind == "string"
    ]
    if call.name[0].isupper() and not call.name.endswith("Opt") and owner:
        names = [owner.name or owner.children[0].name]
    plain = [name for name in names if not name.startswith("-")]
    flags = sorted(names, key=lambda name: not name.startswith("--"))
    name = re.sub(r"\W", "_", (plain or flags or [""])[0].lstrip("-"))
    return f".{name}" if name else None
