"""Ties a claim to the definitions that decide it, or says why it is not watched."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from kibilint.analysis import naming
from kibilint.analysis.dimensions import COUNT
from kibilint.analysis.paths import is_dated, is_test_file
from kibilint.evidence.defaults.claims import Claim
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File
from kibilint.model.defaults import CheckedDefault, Status
from kibilint.model.quantity import Span
from kibilint.readers.prose.defaults import Clarity, is_anothers

if TYPE_CHECKING:
    from kibilint.analysis.defaults.definitions import Definition
    from kibilint.evidence.defaults.comparison import Comparison

_TIE_BY_HAND = "tie it with a `kibilint: watch[NAME]` comment"
_MAX_READERS_OF_A_COUNT = 5


class Unwatched(Exception):
    """Why a default is not checked. `fact` goes on from the setting's name."""

    def __init__(
        self, fact: str, advice: str = _TIE_BY_HAND, definitions: "Sequence[Definition]" = ()
    ) -> None:
        self.fact, self.advice, self.definitions = fact, advice, definitions


def tie(file: File, claim: Claim) -> Iterator[Link]:
    """The links of a stated default. Its row goes into `file.defaults`."""
    value = claim.stated.occurrence
    span = claim.scan.passage.locate(value.figure_start, value.figure_end)
    is_wanted = claim.dimension.topic in claim.scan.unit_filter.topics
    # The code can prove the base of a size, even where no rule asks whether its number is wrong.
    if span is None or not (is_wanted or (claim.scan.wanted and claim.stated.written)):
        return
    if span in file.watched:
        return
    try:
        links, row = settle(file, claim, span)
    except Unwatched as unwatched:
        links = list(_base_links(file, claim))
        row = _row(claim, span, "unwatched", unwatched.fact, unwatched.definitions)
        row = replace(row, advice=unwatched.advice)
    if is_wanted:
        file.defaults.append(row)
    yield from links


def settle(file: File, claim: Claim, span: Span) -> tuple[list[Link], CheckedDefault]:
    """Compare a claim with the definitions that decide it. Raises `Unwatched` if there are none."""
    if not claim.is_watched:
        _guard_wording(claim)
    definitions = claim.own or _definitions_by_name(file, claim)
    comparisons = _comparisons(file, claim, definitions)
    right = next((each for each in comparisons if not each.is_wrong), None)
    if right:
        return right.links(), _row(claim, span, "right", f"is {right.value}", definitions)
    if not claim.is_watched:
        _guard_overrides(file, claim, definitions)
    first = comparisons[0]
    # Which of several values the text should have, only its author knows.
    is_certain = bool(claim.own) or len({each.value for each in comparisons}) == 1
    fact = f"is {first.value}, not {first.stated}"
    return first.links(may_update=is_certain), _row(claim, span, "wrong", fact, definitions)


def _row(
    claim: Claim, span: Span, status: Status, fact: str, definitions: "Sequence[Definition]"
) -> CheckedDefault:
    steps = tuple(each.program.step(each.value or each.node, "") for each in definitions)
    return CheckedDefault(span, claim.name or None, status, fact, definitions=steps)


def _guard_wording(claim: Claim) -> None:
    if not claim.name:
        raise Unwatched("names no one setting", f"put its name beside it, or {_TIE_BY_HAND}")
    least = Clarity.WORDY if claim.own else Clarity.PLAIN
    if claim.stated.clarity < least:
        advice = f"end the sentence after the value, or {_TIE_BY_HAND}"
        raise Unwatched("is not given one plain value", advice)
    if is_anothers(claim.scan, claim.stated) or not claim.stated.is_about(claim.name):
        advice = f'write "defaults to", or {_TIE_BY_HAND}'
        raise Unwatched("may not be what this is the default of", advice)


def _definitions_by_name(file: File, claim: Claim) -> "Sequence[Definition]":
    index, name = file.index, claim.name
    if not index.has_project:
        advice = "check it in a git repository or under a settings file, with `cross-file` on"
        raise Unwatched("cannot be looked up outside a project", advice)
    if not claim.is_watched:
        if is_dated(index.name) or is_test_file(index.name):
            raise Unwatched("is in a test, or in a text that tells of the past")
        if len(naming.words(name.rpartition(".")[2])) < 2:
            raise Unwatched("is one word, which may name anything")
    from kibilint.analysis.defaults.search import deciding

    found = deciding(index, name, is_watched=claim.is_watched)
    if found is None:
        advice = "give its module too, as in `kibilint: watch[app.conf.NAME]`"
        raise Unwatched("is in too many files, or in one that cannot be read", advice)
    if not found:
        raise Unwatched(
            "has no definition in Python of a shape that kibilint knows",
            f"spell it as the code does, or {_TIE_BY_HAND}",
        )
    if claim.dimension is COUNT and not claim.is_watched:
        _guard_count(file, claim, found)
    return found


def _guard_count(file: File, claim: Claim, definitions: "Sequence[Definition]") -> None:
    """Many things have a `batch_size` or an `api_port`, so a count needs a closer tie than a time.

    A declaration is enough. A parameter must be of a function or class that the text's file names,
    and a fallback must be for a setting that few modules read, and none declares.
    """
    from kibilint.analysis.defaults.definitions import Kind
    from kibilint.analysis.defaults.search import declarations_of

    if claim.scan.passage.in_python and not claim.is_entry:
        raise Unwatched("may be another library's, in a remark on code", definitions=definitions)
    kinds, nodes = {each.kind for each in definitions}, {each.node for each in definitions}
    others = [each for each in declarations_of(file.index, claim.name) if each.node not in nodes]
    if any(each.is_parameter and each.owner_name in file.reading.source for each in others):
        raise Unwatched("may be a parameter in another folder", definitions=definitions)
    if all(each.is_parameter for each in definitions):
        if not any(each.owner_name in file.reading.source for each in definitions):
            raise Unwatched("may not be the parameter of that name", definitions=definitions)
    elif kinds == {Kind.FALLBACK}:
        readers = file.index.programs_with(claim.name.rpartition(".")[2]) or ()
        if len(readers) > _MAX_READERS_OF_A_COUNT or others:
            raise Unwatched("may have a fallback in each of its uses", definitions=definitions)


def _comparisons(
    file: File, claim: Claim, definitions: "Sequence[Definition]"
) -> "list[Comparison]":
    from kibilint.analysis.defaults.values import default_of
    from kibilint.evidence.defaults.comparison import Comparison

    read = [(each, default) for each in definitions if (default := default_of(each))]
    if len(read) < (1 if claim.own else len(definitions)):
        unreadable = [each for each in definitions if default_of(each) is None]
        advice = "give it one constant default in the code, which nothing overrides"
        raise Unwatched("has a default that cannot be worked out", advice, unreadable)
    values = {(default.value.number, default.suffix) for _, default in read}
    if len(values) > 1 and not (claim.is_row or claim.own):
        advice = "name one of them, as in `kibilint: watch[app.conf.NAME]`"
        raise Unwatched(f"has {len(read)} definitions that differ", advice, definitions)
    if any(default.is_marker for _, default in read) and not claim.is_watched:
        raise Unwatched('is a marker such as 0 or -1, for "none"', definitions=definitions)
    # Of definitions that agree, the one that gives its unit is the strictest.
    comparisons = [Comparison(file, claim, *each) for each in read]
    comparisons.sort(key=lambda each: not each.has_unit_in_code)
    strictest = {each.default.value.number: each for each in reversed(comparisons)}
    kept = [each for each in comparisons if each in strictest.values()]
    if problem := next(filter(None, (each.problem for each in kept)), None):
        raise Unwatched(problem, "give the unit in the name, and after the number", definitions)
    return kept


def _guard_overrides(file: File, claim: Claim, definitions: "Sequence[Definition]") -> None:
    """A text that differs from the code may tell of the default that users really get."""
    from kibilint.analysis.defaults.search import is_overridden_elsewhere

    if claim.own:
        if any(map(is_overridden_elsewhere, definitions)):
            raise Unwatched("gets another default in another module", definitions=definitions)
        return
    figure = claim.stated.occurrence.figure
    key = "[-_]?".join(map(re.escape, naming.words(claim.name.rpartition(".")[2])))
    setting = re.compile(rf"""(?<![\w-]){key}["']?\s*[:=]\s*["']?([0-9]+(?:\.[0-9]+)?)""", re.I)
    for shipped in file.index.shipped_defaults_with(claim.name):
        if figure and figure.value in set(map(Fraction, setting.findall(shipped.text))):
            name = shipped.path.replace("\\", "/").rpartition("/")[2]
            raise Unwatched(f"gets this value from {name}", "make the code agree", definitions)


def _base_links(file: File, claim: Claim) -> Iterator[Link]:
    """A size at its definition shows its base, even if the text may mean another value."""
    if claim.own and claim.stated.written and not claim.stated.subject:
        from kibilint.analysis.defaults.values import default_of
        from kibilint.evidence.defaults.comparison import Comparison

        for definition in claim.own:
            default = default_of(definition)
            if default and not default.is_marker:
                yield from Comparison(file, claim, definition, default).base_links()
