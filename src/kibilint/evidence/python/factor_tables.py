"""Links a unit in a table to the factor in its row, where the other rows show what that must be."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from kibilint.analysis.program import Program
from kibilint.evidence.link import Link, Restated, Strength
from kibilint.evidence.providers import File, provider
from kibilint.model.quantity import Step
from kibilint.readers.python.suffixes import suffixes_in
from kibilint.readers.text_kinds import Suffix
from kibilint.syntax import nodes
from kibilint.units.labels import Label
from kibilint.units.numbers import write_as_power
from kibilint.units.scaling import as_powers, is_prefix_factor
from kibilint.units.verdicts import wrong_fit

_MAX_ROWS = 200
_MAX_CELLS = 4
# The prefix that a table counts in: 0 for `{"KB": 1024}`, 1 for `{"KB": 1}`, and -1 for
# `{"KB": 1024**2}`, which gives the size up to which each unit is used.
_OFFSETS = (0, 1, 2, 3, 4, -1)


@dataclass(frozen=True)
class _Row:
    string: nodes.String
    label: Label
    factors: list[tuple[ast.AST, Fraction]]

    def is_right(self, offset: int) -> bool:
        """Whether the row has its unit's factor, in a table that counts in that prefix."""
        for _, factor in self.factors:
            # In `{"kbit": 125}` a unit of bits is given in bytes, and 125 × 8 is its factor.
            powers = as_powers(factor) or as_powers(factor * 8)
            if powers and powers.prefixes == self.label.prefix.power - offset:
                return True
        return False


@provider(Suffix)
def factor_tables(text: Suffix, file: File) -> Iterator[Link]:
    """`{"kB": 10**3, "MB": 10**2, "GB": 10**9}`"""
    table = _table_of(text.string)
    wrong = file.program.once(_wrong_rows, table) if table else {}
    if text.string in wrong:
        node, amount = wrong[text.string]
        unit = text.scan.units[0]
        assert unit.label
        value = Restated(wrong_fit(amount, unit.label.unit), is_of_number=False)
        steps = (Step(nodes.span(node), write_as_power(file.program.constant(node) or amount)),)
        yield Link(unit, value, Strength.STATED, steps)


def _table_of(string: nodes.String) -> ast.AST | None:
    owner = nodes.parent(string)
    if isinstance(owner, ast.Dict):
        return owner
    is_row = isinstance(owner, ast.Tuple | ast.List) and len(owner.elts) <= _MAX_CELLS
    outer = nodes.parent(owner)
    return outer if is_row and isinstance(outer, ast.Tuple | ast.List) else None


def _wrong_rows(program: Program, table: ast.AST) -> dict[ast.AST, tuple[ast.AST, Fraction]]:
    """The factor of each wrong row and the size that it gives, by the row's string."""
    if isinstance(table, ast.Dict):
        cells = [[key, value] for key, value in zip(table.keys, table.values, strict=True) if key]
    else:
        cells = [getattr(row, "elts", []) for row in nodes.direct_children(table)]
    if len(cells) > _MAX_ROWS:
        return {}
    rows = [row for each in cells if (row := _row(program, each))]
    if _skips_a_step(rows):
        return {row.string: row.factors[0] for row in rows if not row.is_right(0)}
    offset = max(_OFFSETS, key=lambda offset: sum(row.is_right(offset) for row in rows))
    right = sum(row.is_right(offset) for row in rows)
    if right < 2 or 2 * right <= len(rows):
        return {}
    wrong = [row for row in rows if not row.is_right(offset) and _has_one_factor(row, offset)]
    size = Fraction(1024) ** offset
    return {row.string: (row.factors[0][0], row.factors[0][1] * size) for row in wrong}


def _skips_a_step(rows: list[_Row]) -> bool:
    """`{"B": 1, "MB": 2**10}` counts in bytes by its first row, so the second lacks a factor."""
    if not all(len(row.factors) == 1 for row in rows):
        return False
    plain = [row.factors[0][1] for row in rows if not row.label.prefix.power]
    prefixed = [row.factors[0][1] for row in rows if row.label.prefix.power]
    return plain == [1] and all(factor > 1 and is_prefix_factor(factor) for factor in prefixed)


def _row(program: Program, cells: list[ast.expr]) -> _Row | None:
    strings = [cell for cell in cells if nodes.is_string(cell)]
    units = [(string, unit.label) for string in strings for unit in suffixes_in(string)]
    if len(units) != 1 or units[0][1] is None:
        return None
    numbers = [(cell, program.constant(cell)) for cell in cells if cell not in strings]
    factors: list[tuple[ast.AST, Fraction]] = [(cell, n) for cell, n in numbers if n and n > 0]
    return _Row(units[0][0], units[0][1], factors) if factors else None


def _has_one_factor(row: _Row, offset: int) -> bool:
    label = row.label
    if len(row.factors) != 1 or not (label.stem and label.prefix.power):
        return False
    # A bound such as 999,950 decides when a formatter moves on to the next unit.
    ratio = row.factors[0][1] * Fraction(1000) ** offset / label.prefix.decimal.factor
    is_bound = Fraction(99, 100) < ratio < 1
    return not is_bound
