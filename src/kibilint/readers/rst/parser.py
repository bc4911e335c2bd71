"""Runs docutils so that it reads no other file, knows every directive and never gives up."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, ClassVar

from docutils import frontend, nodes, utils
from docutils.parsers.rst import Parser, directives, states

from kibilint.common.errors import nested_too_deeply
from kibilint.readers.sphinx import (
    DEFAULT_OPTION,
    DIRECTIVE_OPTION,
    TITLED_DIRECTIVES,
    code_language,
    holds_code,
    role_text,
)

_NO_REPORTS = 5

_SETTINGS = frontend.get_default_settings(Parser)
_SETTINGS.file_insertion_enabled = _SETTINGS.raw_enabled = False


class DirectiveBody(nodes.General, nodes.Element):
    """The prose in a directive.

    Its attributes are its `name`, the `values` in it that are not parsed, and a glossary's `terms`.
    """


class _NestedMachine(states.NestedStateMachine):  # type: ignore[misc,unused-ignore]
    """A machine that is reused. docutils builds one for each list, which is most of its time."""

    _idle: ClassVar[list["_NestedMachine"]] = []

    @classmethod
    def take(cls, state_classes: Any, initial_state: str, **options: Any) -> Any:
        # The one machine with other states, for quoted literal blocks, rewires itself as it runs.
        if len(state_classes) != len(states.state_classes):
            return states.NestedStateMachine(state_classes, initial_state, **options)
        machine = cls._idle.pop() if cls._idle else cls(state_classes, initial_state, **options)
        machine.initial_state = initial_state
        vars(machine).update(options)
        return machine

    def unlink(self) -> None:
        self._idle.append(self)


def parse(text: str) -> nodes.document:
    # `splitlines` would also break at form feeds and the like, which editors do not.
    cleaned = re.sub("[\v\f\0\x1c-\x1e\x85\u2028\u2029]", " ", text)
    lines = [line.expandtabs(8).rstrip() for line in cleaned.split("\n")]
    reporter = utils.Reporter("", _NO_REPORTS, _NO_REPORTS, stream=False)
    document = nodes.document(_SETTINGS, reporter, source="")
    machine, inliner = _machine()
    try:
        with _own_directives_and_sections():
            machine.run(lines, document, inliner=inliner)
    except RecursionError:
        _machine.cache_clear()
        raise nested_too_deeply("blocks") from None
    return document


@cache
def _machine() -> tuple[Any, Any]:
    """One state machine serves every piece, since building it costs more than a small parse."""
    inliner: Any = states.Inliner()
    inliner.init_customizations(_SETTINGS)
    inliner.init_customizations = lambda settings: None
    # Addresses are found later, in the same way for every kind of file.
    inliner.implicit_dispatch = []
    inliner.interpreted = _role
    return states.RSTStateMachine(states.state_classes, "Body"), inliner


@contextmanager
def _own_directives_and_sections() -> Iterator[None]:
    """docutils builds nested parsers from its own classes, so a subclass would not reach them."""
    saved = [getattr(owner, name) for owner, name, _ in _REPLACEMENTS]
    try:
        for owner, name, replacement in _REPLACEMENTS:
            setattr(owner, name, replacement)
        yield
    finally:
        for (owner, name, _), original in zip(_REPLACEMENTS, saved, strict=True):
            setattr(owner, name, original)


def _role(raw: str, text: str, role: str, line: int) -> tuple[list[nodes.Node], list[nodes.Node]]:
    shown, is_code = role_text(role, nodes.unescape(text))
    return [nodes.literal(raw, shown) if is_code else nodes.inline(raw, shown)], []


def _section(state: Any, title: str, source: str, style: Any, line: int, messages: Any) -> None:
    """Keep titles flat: their levels do not matter here, and a piece cannot know them."""
    state.parent += nodes.title(title, "", *state.inline_text(title, line)[0])


def _directive(
    state: Any, kind: Any, match: re.Match[str], name: str, presets: Any
) -> tuple[list[nodes.Node], bool]:
    """Parse the prose or keep the code of any directive, and run none."""
    name = name.lower()
    block, _, offset, ends_blank = state.state_machine.get_first_known_indented(
        match.end(), strip_top=False
    )
    node = DirectiveBody(name=name)
    head = next(
        (index for index, line in enumerate(block) if not line.strip() and index), len(block)
    )
    if (language := code_language(name, block[0] if block else "")) is not None:
        node += nodes.literal_block("\n".join(block[head:]), language=language)
    if holds_code(name):
        node["values"] = "\n".join(block if language is None else block[:head])
        return [node], ends_blank
    options = next((index for index in range(head) if DIRECTIVE_OPTION.match(block[index])), head)
    has_title = name in TITLED_DIRECTIVES and any(block[:options])
    if has_title:
        state.nested_parse(block[:options], offset, node)
    elif not block[0] and options == head:
        head = 0
    values = block[options if has_title else 0 : head]
    node["values"] = "\n".join(line for line in values if not _is_parsed_option(name, line))
    for index in range(options, head) if name == "confval" else ():
        if DEFAULT_OPTION.match(block[index]):
            state.nested_parse(block[index : index + 1], offset + index, node)
    if name == "csv-table":
        node += _csv_rows(state, list(block[options:head]), list(block[head:]))
        return [node], ends_blank
    if name == "glossary":
        # Each unindented line is a term, perhaps with a key to sort it by: `term : key`.
        node["terms"] = [line.split(" : ")[0] for line in block[head:] if line[:1].strip()]
    state.nested_parse(block[head:], offset + head, node)
    return [node], ends_blank


def _is_parsed_option(directive: str, line: str) -> bool:
    is_default = directive == "confval" and DEFAULT_OPTION.match(line) is not None
    return is_default or (directive == "csv-table" and line.startswith(":header:"))


def _csv_rows(state: Any, options: list[str], lines: list[str]) -> nodes.bullet_list:
    """The rows of a `csv-table`, in the shape of those of a `list-table`."""
    given = dict(re.findall(r"(?m)^:([\w-]+): +(.*(?:\n .*)*)", "\n".join(options)))
    delimiter = {"tab": "\t", "space": " "}.get(given.get("delim", ""), given.get("delim", ","))
    records = [given["header"].replace("\n", "")] if "header" in given else []
    records += [f"{line}\n" for line in lines]
    try:
        quote = given.get("quote", '"')
        cells = list(
            csv.reader(records, delimiter=delimiter, quotechar=quote, skipinitialspace=True)
        )
    except (csv.Error, TypeError, ValueError):
        cells = [[line] for line in lines]
    rows = nodes.bullet_list()
    for row in filter(None, cells):
        paragraphs = (nodes.paragraph(cell, "", *state.inline_text(cell, 0)[0]) for cell in row)
        items = (nodes.list_item("", paragraph) for paragraph in paragraphs)
        rows += nodes.list_item("", nodes.bullet_list("", *items))
    return rows


_REPLACEMENTS: tuple[tuple[object, str, object], ...] = (
    (directives, "directive", lambda name, language, document: (DirectiveBody, [])),
    (states.Body, "run_directive", _directive),
    (states.RSTState, "section", _section),
    (states.RSTState, "nested_sm", _NestedMachine.take),
    (states.RSTState, "nested_sm_cache", []),
)
