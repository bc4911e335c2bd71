"""Turns a rule's rewrites into edits, and decides how safe they are."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from kibilint.model.finding import Edit, Finding, Fix, Lines
from kibilint.model.quantity import Quantity, Role, Span
from kibilint.model.rule import Rewrite
from kibilint.units.catalog import BIT, BYTE

# A span to replace, with its old and new text. The span is None if that part is missing.
Change = tuple[Span | None, str, str]


def fixes_for(quantity: Quantity, rewrites: Sequence[Rewrite], lines: Lines) -> tuple[Fix, ...]:
    if not quantity.is_fixable:
        return ()
    fixes = [_fix(quantity, rewrite, lines) for rewrite in rewrites]
    return tuple(fix for fix in fixes if fix is not None)


def _fix(quantity: Quantity, rewrite: Rewrite, lines: Lines) -> Fix | None:
    """None if the rewrite changes nothing, or cannot be applied in full."""
    # A space inside markup, as in `64** KiB**`, would break that markup.
    if rewrite.gap and not _unit_follows_number(quantity):
        return None
    # A new number for one end of "1024 to 4096 MiB" would leave the other in the old unit.
    if rewrite.figure and quantity.range_start and rewrite.range_start is None:
        return None
    edits = edits_for(_changes(quantity, rewrite), lines)
    if not edits:
        return None
    reason = _why_unsafe(quantity, rewrite)
    makes_binary = _makes_binary(quantity, rewrite)
    return Fix(_title(quantity, rewrite), not reason, tuple(edits), reason, makes_binary)


def _why_unsafe(quantity: Quantity, rewrite: Rewrite) -> str:
    """The first reason why a fix needs a person's eye. It is empty for a safe fix."""
    if rewrite.figure is not None:
        return "it changes a number"
    if not rewrite.is_certain:
        return _why_uncertain(quantity)
    if quantity.role is Role.HEADING:
        return "links to this heading may break"
    if quantity.role is not Role.PROSE:
        return "a program may read this text"
    if quantity.is_quoted:
        return "the text is quoted, or repeats a string in the code"
    return quantity.review_reason


def _why_uncertain(quantity: Quantity) -> str:
    label, proof = quantity.label, quantity.proof
    if proof and not proof.is_firm:
        return "the proof is weak, or the code may be what is wrong"
    if label.has_bare_b:
        return "bits or bytes may be meant"
    if label.is_data and proof is None:
        return "nothing proves whether this size is decimal or binary"
    return "the meaning is a guess"


def edits_for(changes: Iterable[Change], lines: Lines) -> list[Edit]:
    """Empty if any of the changes cannot be made."""
    edits = []
    for span, old, new in changes:
        if span is None:
            return []
        where = lines.range(span)
        line = lines.all[where.line - 1]
        written = line[where.column - 1 : where.end_column - 1]
        # If markup runs through a number, as in `1**024**`, there is no one piece to replace.
        if written != old and written.lower() != _escaped(old).lower():
            return []
        if new != old:
            edits.append(Edit(where, new if written == old else _escaped(new)))
    return edits


def _makes_binary(quantity: Quantity, rewrite: Rewrite) -> bool:
    label = quantity.label
    if not (label.is_data and label.prefix.power) or rewrite.figure or rewrite.gap:
        return False
    return rewrite.label in {label.spell(label.prefix.binary, unit) for unit in (BYTE, BIT)}


def _escaped(text: str) -> str:
    """As a notebook that keeps to ASCII writes it."""
    import json

    return json.dumps(text)[1:-1]


def _unit_follows_number(quantity: Quantity) -> bool:
    """Whether the unit starts in the source exactly where the number ends."""
    return quantity.figure_span is not None and quantity.figure_span.end == quantity.span.start


def _title(quantity: Quantity, rewrite: Rewrite) -> str:
    label = rewrite.label or quantity.label.text
    if rewrite.figure:
        return f"Write {rewrite.figure} {label}"
    if rewrite.gap:
        # `{}` takes the place of a format field.
        number = quantity.figure.text if quantity.figure else "{}"
        return f"Write {number} {label}"
    return f"Write {label}"


def _changes(quantity: Quantity, rewrite: Rewrite) -> Iterator[Change]:
    if rewrite.range_start is not None:
        low, span = quantity.range_start or (None, None)
        old_start = low.text if low else ""
        yield span, old_start, rewrite.range_start
    if rewrite.figure is not None:
        old_number = quantity.figure.text if quantity.figure else ""
        yield quantity.figure_span, old_number, rewrite.figure
    label = rewrite.label or quantity.label.text
    yield quantity.span, quantity.label.text, rewrite.gap + label


def is_safe(finding: Finding) -> bool:
    return bool(finding.fixes) and finding.fixes[0].is_safe


def as_unsafe(finding: Finding, reason: str) -> Finding:
    """A fix that is unsafe already keeps its own reason."""
    fixes = (replace(fix, is_safe=False, reason=fix.reason or reason) for fix in finding.fixes)
    return replace(finding, fixes=tuple(fixes))
