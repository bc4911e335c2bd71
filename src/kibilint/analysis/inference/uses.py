"""Follows a value forward, to the places that need it in some unit."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from kibilint.analysis import usage
from kibilint.analysis.dimensions import TIME, Dimension
from kibilint.analysis.inference import known, sources
from kibilint.analysis.inference.sources import Units
from kibilint.analysis.program import Program
from kibilint.syntax import nodes

# A value is followed through this many assignments and calls.
_MAX_STEPS = 4
# The later reads of a value that has more than this are not followed.
_MAX_READS = 60

# A product on the way, with the operand that holds the value.
_Product = tuple[ast.BinOp, ast.AST]


@dataclass(frozen=True)
class Use:
    """In `time.sleep(pause / 1000)`, `read` is `pause`, and `place` is `time.sleep`."""

    read: ast.expr
    place: ast.AST
    wanted: Units  # of what arrives there
    products: tuple[_Product, ...]
    is_known_function: bool  # and not a name that has a unit
    is_direct: bool  # it gets there through no other variable

    def units_on_arrival(self, program: Program, unit: Fraction, dimension: Dimension) -> Units:
        """What a value in `unit` has become by the time it gets there."""
        units: Units = (unit,)
        for product, operand in self.products:
            units = sources.after_product(program, product, operand, units, dimension)
        return units

    def contradicts(self, program: Program, unit: Fraction, dimension: Dimension) -> bool:
        arriving = self.units_on_arrival(program, unit, dimension)
        return bool(arriving) and set(arriving).isdisjoint(self.wanted)


def uses_of(
    program: Program, reads: Iterable[ast.expr], dimension: Dimension, *, goes_far: bool = True
) -> list[Use]:
    """The uses of a value that is read at these places, in the order of the source.

    With `goes_far`, it is also followed into the file's other functions, and through attributes.
    """
    follower = _Follower(program, dimension, goes_far)
    found = follower.follow(reads, (), _MAX_STEPS)
    return sorted(found, key=lambda use: nodes.span(use.place))


class _Follower:
    def __init__(self, program: Program, dimension: Dimension, goes_far: bool) -> None:
        self._program = program
        self._dimension = dimension
        self._goes_far = goes_far
        self._seen: set[ast.AST] = set()

    def follow(
        self, reads: Iterable[ast.expr], products: tuple[_Product, ...], steps_left: int
    ) -> Iterator[Use]:
        for read in reads:
            if read in self._seen or len(self._seen) >= _MAX_READS:
                continue
            self._seen.add(read)
            if not self._may_be_rescaled(read):
                yield from self._uses_at(read, products, steps_left)

    def _may_be_rescaled(self, read: ast.expr) -> bool:
        """As `pause` is after `if in_ms: pause /= 1000`."""
        if isinstance(read, ast.Name):
            bindings = self._program.scopes.reaching(read) or []
            return len(bindings) > 1 and any(map(sources.rescales, bindings))
        return any(map(sources.rescales, self._program.members.stores(nodes.name_of(read))))

    def _uses_at(
        self, read: ast.expr, products: tuple[_Product, ...], steps_left: int
    ) -> Iterator[Use]:
        node: ast.AST = read
        is_direct = steps_left == _MAX_STEPS
        while True:
            for place, wanted, is_known in self._needs(node):
                yield Use(read, place, wanted, products, is_known, is_direct)
            owner = nodes.parent(node)
            is_sum = isinstance(owner, ast.BinOp) and isinstance(owner.op, ast.Add | ast.Sub)
            if isinstance(owner, ast.BinOp) and not is_sum:
                products = (*products, (owner, node))
            elif not (node in usage.passed_through(owner) or self._adds_a_number(owner, node)):
                break
            node = owner
        for binding in usage.receivers_of(self._program, node, enters_calls=self._goes_far):
            if named := self._dimension.named_size(nodes.name_of(binding)):
                if not sources.holds_no_amount(self._program, binding):
                    yield Use(read, binding, (named,), products, False, is_direct)
            elif steps_left and self._may_enter(binding, steps_left):
                reads = usage.reads_of(self._program, binding)
                yield from self.follow(reads, products, steps_left - 1)

    def _may_enter(self, binding: ast.AST, steps_left: int) -> bool:
        """An attribute that is given other values too may be another object's."""
        if not isinstance(binding, ast.Attribute):
            return True
        is_first_step = steps_left == _MAX_STEPS
        is_own = self._program.members.assignments(binding.attr) == [binding]
        return is_own and (self._goes_far or is_first_step)

    @staticmethod
    def _adds_a_number(owner: ast.AST, node: ast.AST) -> bool:
        """`pause + 5` is in the unit of `pause`."""
        others = usage.counterparts(node) if isinstance(owner, ast.BinOp) else []
        return any(isinstance(other, ast.Constant) for other in others)

    def _needs(self, node: ast.AST) -> Iterator[tuple[ast.AST, Units, bool]]:
        """What a call, a keyword or the other side of a comparison needs of an expression."""
        program, dimension, owner = self._program, self._dimension, nodes.parent(node)
        if dimension is TIME and (taken := known.unit_taken(program, node)):
            yield taken[1], (taken[0],), True
        elif isinstance(owner, ast.keyword) and (named := dimension.named_size(owner.arg or "")):
            if not sources.holds_no_amount(program, owner):
                yield owner, (named,), False
        for other in usage.counterparts(node):
            if units := sources.units_of(program, other, dimension):
                is_named = any(map(dimension.named_size, map(nodes.name_of, nodes.walk(other))))
                yield other, units, not is_named
