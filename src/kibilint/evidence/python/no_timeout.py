"""Links a documented time to a default of None, and "no timeout" to a default that is a time."""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from kibilint.analysis import naming
from kibilint.analysis.defaults.values import default_of
from kibilint.analysis.dimensions import TIME
from kibilint.analysis.inference import known
from kibilint.evidence.defaults.claims import Claim
from kibilint.evidence.link import Link, Restated, Strength
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.described import Described
from kibilint.evidence.python.subjects import subject_of
from kibilint.model.defaults import CheckedDefault, StaleDefault
from kibilint.readers.prose.defaults import Clarity
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.text_kinds import Docstring, Message
from kibilint.syntax import nodes
from kibilint.units.verdicts import wrong_fit

_NONE = r"(no\s+time(?:out|\s+limit))"
_NONE_BY_DEFAULT = re.compile(
    rf"\bdefaults?(?:[\s,:(]|\b(?:is|to|there|none|value)\b)+{_NONE}\s*(?:[.,;)]|\Z)"
    rf"|(?:\A|[.;(:]|\bis)\s*{_NONE}\s+by\s+default\b",
    re.IGNORECASE,
)


def endless_default_links(file: File, claim: Claim, own: Described) -> Iterator[Link]:
    """For "Defaults to 40 seconds", where a default of None reaches a known timeout as it is."""
    default = nodes.default_of(own.declaration) if isinstance(own.declaration, ast.arg) else None
    stated, scan = claim.stated, claim.scan
    if own.definitions or default is None or not nodes.is_none(default):
        return
    if (
        claim.dimension is not TIME
        or stated.clarity < Clarity.WORDY
        or not stated.is_about(own.name)
    ):
        return
    reads = own.find_reads()
    # Any other use, such as `if timeout is None`, may supply the documented time.
    taken = [known.unit_taken(own.program, read) for read in reads]
    is_only_binding = all(own.program.scopes.only_binding(read) for read in reads)
    value = stated.occurrence
    span = scan.passage.locate(value.figure_start, value.figure_end)
    if not (taken and all(taken) and is_only_binding and span):
        return
    start, end = (value.start, value.end) if stated.written else (value.figure_start, value.end)
    label = replace(
        stated.written[1] if stated.written else TIME.plain_label, text=scan.text[start:end]
    )
    unit = file.add_occurrence(scan, replace(value, start=start, end=end, label=label))
    steps = (
        own.program.step(default, "no limit"),
        own.program.step(reads[0], "passed on as it is"),
    )
    if unit in file.scans:
        file.defaults.append(
            CheckedDefault(span, own.name, "wrong", "is None", definitions=steps[:1])
        )
    fit = wrong_fit(Fraction(0), TIME.base)
    yield Link(unit, Restated(fit), Strength.STATED, steps, stale_default=StaleDefault(None))


@provider(Docstring, Message, needs_unit=False)
def denied_timeouts(text: Docstring | Message, file: File) -> Iterator[Link]:
    """`timeout: By default there is no timeout.`, where the default is 25."""
    match = _NONE_BY_DEFAULT.search(text.scan.text)
    own = subject_of(file, text) if match else None
    if match is None or own is None or len(own.definitions) != 1:
        return
    default = default_of(own.definitions[0])
    is_time = TIME.unit_named(own.name) or not set(TIME.name_words).isdisjoint(
        naming.words(own.name)
    )
    if default is None or default.is_marker or not is_time:
        return
    start, end = match.span(match.lastindex or 0)
    label = replace(TIME.plain_label, text=text.scan.text[start:end])
    unit = file.add_occurrence(text.scan, Occurrence(start, end, label, None, start, start))
    value = Restated(wrong_fit(default.value.number, TIME.base), shows_amount=False)
    yield Link(unit, value, Strength.STATED, default.steps, stale_default=StaleDefault(None))
