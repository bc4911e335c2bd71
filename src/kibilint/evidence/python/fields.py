"""Links each unit in a message to the number that is shown with it."""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import usage
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, Scaled
from kibilint.evidence.link import Link, Strength
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.values import scale_links, use_links
from kibilint.readers.prose.passage import FIELD, Occurrence
from kibilint.readers.python.roles import reads_as_sentence
from kibilint.readers.text_kinds import Message, Suffix
from kibilint.syntax import nodes, strings
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin

# "Size (MB): {}", "MB/s read = {}", "size in MB is {}", "[MB] {}".
_LEADS_TO_FIELD = re.compile(
    rf"(?:[)\]]?[ \t]*(?:[^\W\d]+[ \t]*){{0,3}}[:=]|[)\]]|[ \t]+is)\s*{FIELD}"
)
_NOUN = re.compile(r" ?[^\W\d]|%")
_SHORT_WORD = re.compile(r"\s?(?:%|[^\W\d]{1,5}\b(?!\s*[:=]))")
# A longer branch does other things too.
_MAX_BRANCH_STATEMENTS = 5


@provider(Message)
def format_fields(text: Message, file: File) -> Iterator[Link]:
    """`f"{size / 1024**2:.1f} MB"`"""
    program = file.program
    # The sizes that one function returns are fixed together.
    is_returned = isinstance(nodes.statement_of(text.string), ast.Return)
    group = nodes.function_of(text.string) if is_returned else None
    for unit in text.units:
        if field := _own_field(text, unit):
            yield from scale_links(program, unit, field, group=group)
            yield from _links_by_use(program, unit, field)
        elif field := _only_field_on_line(text, unit):
            yield from scale_links(program, unit, field, Strength.NEARBY)


def _own_field(text: Message, unit: Occurrence) -> ast.expr | None:
    if unit.has_field:
        return text.fields.get(unit.figure_start)
    lead = None if unit.figure else _LEADS_TO_FIELD.match(text.scan.text, unit.end)
    if lead is None or _has_own_unit(text, lead.end() - 1):
        return None
    return text.fields.get(lead.end() - 1)


def _has_own_unit(text: Message, field: int) -> bool:
    """True for "{} ms" and "{}%", and false for "{} on disk"."""
    is_followed = _SHORT_WORD.match(text.scan.text, field + 1)
    return bool(is_followed) and text.scan.cues.after("function", field + 1) is None


def _only_field_on_line(text: Message, unit: Occurrence) -> ast.expr | None:
    """As in "mapped = {}  with all its files (GB)"."""
    words = text.scan.text
    if unit.is_counted or words[unit.start - 1 : unit.start] not in ("(", "["):
        return None
    start = words.rfind("\n", 0, unit.start) + 1
    line = words[start:].partition("\n")[0]
    # In "read {} blocks, cache (MB) is full", the field counts blocks.
    if line.count(FIELD) != 1 or _NOUN.match(line, line.index(FIELD) + 1):
        return None
    return text.fields.get(start + line.index(FIELD))


def _links_by_use(program: Program, unit: Occurrence, field: ast.expr) -> Iterator[Link]:
    """In `f"over {limit} MB"`, the unit of `limit` shows in `size > limit * 1024**2`."""
    value = program.evaluate(field)
    if isinstance(value, Constant) or (isinstance(value, Scaled) and not value.conversions):
        uses = usage.uses_of(program, usage.same_reads(program, field))
        # In `len(body) > limit`, the very same variable counts bytes.
        in_bytes = all(use.value == Scaled(Origin(BYTE)) for use in uses)
        for link in use_links(unit, uses):
            # An attribute may have been converted in between, by code that was not seen.
            yield replace(link, can_refute=in_bytes and isinstance(field, ast.Name))


@provider(Suffix)
def branch_units(text: Suffix, file: File) -> Iterator[Link]:
    """`unit = "MB/s"` beside `limit = rate / 2**20`, where `unit` ends up in a message."""
    assignment, unit = nodes.parent(text.string), text.scan.units[0]
    if not isinstance(assignment, ast.Assign) or not isinstance(nodes.parent(assignment), ast.If):
        return
    branch = nodes.block_of(assignment)
    if len(branch) > _MAX_BRANCH_STATEMENTS:
        return
    if any(map(_is_formatted, usage.reads_of(file.program, assignment.targets[0]))):
        group = nodes.function_of(assignment)
        for statement in branch:
            if isinstance(statement, ast.Assign):
                for link in scale_links(file.program, unit, statement.value, Strength.NEARBY):
                    yield replace(link, is_shown=True, group=group)


def _is_formatted(read: ast.expr) -> bool:
    """Whether a variable fills a field of a text that has words in it."""
    for owner in nodes.ancestors(read):
        is_template = isinstance(owner, ast.BinOp) and isinstance(owner.op, ast.Mod)
        if is_template or isinstance(owner, ast.JoinedStr) or nodes.called_name(owner) == "format":
            templates = filter(nodes.is_string, nodes.walk(owner))
            return any(reads_as_sentence(strings.wording(each)) for each in templates)
    return False
