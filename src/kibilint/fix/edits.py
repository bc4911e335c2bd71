"""Turns a rule's rewrites into edits, and decides how safe they are."""

from collections.abc import Iterator, Sequence

from kibilint.model.finding import Edit, Fix, Lines
from kibilint.model.quantity import Quantity, Role, Span
from kibilint.model.rule import Rewrite


def fixes_for(quantity: Quantity, rewrites: Sequence[Rewrite], lines: Lines) -> tuple[Fix, ...]:
    if not quantity.is_fixable:
        return ()
    return tuple(fix for rewrite in rewrites if (fix := _fix(quantity, rewrite, lines)))


def _fix(quantity: Quantity, rewrite: Rewrite, lines: Lines) -> Fix | None:
    edits = []
    for span, old, new in _changes(quantity, rewrite):
        where = span and lines.range(span)
        # Where markup runs through a number, there is no one piece of text to replace.
        if not where or lines.rows[where.line - 1][where.column - 1 : where.end_column - 1] != old:
            return None
        if new != old:
            edits.append(Edit(where, new))
    if not edits:
        return None
    label = rewrite.label or quantity.label.text
    if rewrite.figure or rewrite.gap:
        figure = rewrite.figure or (quantity.figure.text if quantity.figure else "{}")
        label = f"{figure} {label}"
    is_safe = (
        rewrite.is_certain
        and rewrite.figure is None
        and quantity.role is Role.PROSE
        and not quantity.is_quoted
    )
    return Fix(f"Write {label}", is_safe, tuple(edits))


def _changes(quantity: Quantity, rewrite: Rewrite) -> Iterator[tuple[Span | None, str, str]]:
    """Each span to replace, with its old and its new text."""
    if rewrite.range_start is not None:
        low, span = quantity.range_start or (None, None)
        yield span, low.text if low else "", rewrite.range_start
    if rewrite.figure is not None:
        yield quantity.figure_span, quantity.figure.text if quantity.figure else "", rewrite.figure
    label, end = (
        rewrite.label or quantity.label.text,
        quantity.figure_span and quantity.figure_span.end,
    )
    # A space inside markup, as in `64** KiB**`, would undo that markup.
    if rewrite.gap and end != quantity.span.start:
        yield None, "", ""
    yield quantity.span, quantity.label.text, rewrite.gap + label
