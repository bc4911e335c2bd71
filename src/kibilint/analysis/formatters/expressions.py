"""Interprets expressions, other than calls."""

import ast
import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from fractions import Fraction

from kibilint.analysis import naming, values
from kibilint.analysis.formatters import library, operators, outside, texts
from kibilint.analysis.formatters.slicing import place_of
from kibilint.analysis.formatters.state import (
    Frame,
    GiveUp,
    Run,
    Text,
    Unknown,
    Value,
    is_known,
    key_of,
    lost,
)
from kibilint.analysis.program import Program
from kibilint.syntax import nodes

_MOST_DEPTH = 120


class Expressions(ABC):
    """What is not understood has an unknown value."""

    def __init__(self, program: Program, run: Run) -> None:
        self.program = program
        self.run = run
        self.depth = 0
        self._constants: dict[ast.expr, Value] = {}

    @abstractmethod
    def call(self, node: ast.Call, frame: Frame) -> Value: ...

    @abstractmethod
    def assign(self, target: ast.expr, value: Value, frame: Frame) -> None: ...

    def value(self, node: ast.expr, frame: Frame) -> Value:
        self.run.step()
        if isinstance(node, ast.Name) and node.id in frame.values:
            return frame.values[node.id]
        self.descend()
        found = self._expression(node, frame)
        self.depth -= 1
        return found

    def descend(self) -> None:
        self.depth += 1
        if self.depth > _MOST_DEPTH:
            raise GiveUp

    def is_true(self, node: ast.expr, frame: Frame) -> bool:
        return operators.is_true(self.run, self.value(node, frame))

    def elements(self, written: list[ast.expr], frame: Frame) -> list[Value]:
        found = []
        for element in written:
            if not isinstance(element, ast.Starred):
                found.append(self.value(element, frame))
                continue
            items = library.items_of(self.value(element.value, frame))
            if items is None:
                raise GiveUp
            self.run.step(len(items))
            found += items
        return found

    def _expression(self, node: ast.expr, frame: Frame) -> Value:
        match node:
            case ast.Constant(value=str()) | ast.JoinedStr():
                return self._string(node, frame)
            case ast.Constant(value=int() | None):
                return node.value
            case ast.Constant(value=float(number)) if math.isfinite(number):
                return operators.simplest(Fraction(repr(number)))
            case ast.BinOp():
                left, right = self.value(node.left, frame), self.value(node.right, frame)
                return operators.operate(self.run, type(node.op), left, right, node)
            case ast.Compare():
                return self._comparison(node, frame)
            case ast.Call():
                return self.call(node, frame)
            case ast.Name() | ast.Attribute() | ast.Subscript():
                return self.read(node, frame)
            case ast.UnaryOp(op=ast.Not()):
                return not self.is_true(node.operand, frame)
            case ast.UnaryOp(op=ast.USub()):
                operand = self.value(node.operand, frame)
                return operators.operate(self.run, ast.Mult, operand, -1, node)
            case ast.BoolOp():
                return self._first_decisive(node, frame)
            case ast.IfExp():
                return self.value(
                    node.body if self.is_true(node.test, frame) else node.orelse, frame
                )
            case ast.Tuple():
                return tuple(self.elements(node.elts, frame))
            case ast.List():
                return self.elements(node.elts, frame)
            case ast.Dict() if None not in node.keys:
                keys = self.elements([key for key in node.keys if key], frame)
                return _table(node, keys, self.elements(node.values, frame))
            case ast.ListComp() | ast.GeneratorExp() | ast.DictComp():
                return self._comprehension(node, frame)
            case ast.NamedExpr():
                self.assign(node.target, self.value(node.value, frame), frame)
                return frame.values[node.target.id]
            case ast.Await():
                return self.value(node.value, frame)
            case ast.Yield(value=ast.expr() as given) if not frame.is_called:
                self.run.show(self.value(given, frame))
            case ast.Yield() | ast.YieldFrom():
                raise GiveUp
        return lost(node)

    def _string(self, node: nodes.String, frame: Frame) -> Text:
        pieces = texts.pieces_of(node)
        if len(pieces) == 1 and isinstance(pieces[0], Text):
            return pieces[0]
        found = Text()
        for piece in pieces:
            found += piece if isinstance(piece, Text) else texts.text_of(self.value(piece, frame))
        return found

    def _comparison(self, node: ast.Compare, frame: Frame) -> bool:
        left = self.value(node.left, frame)
        for relation, operand in zip(node.ops, node.comparators, strict=True):
            right = self.value(operand, frame)
            if not operators.holds(self.run, type(relation), left, right):
                return False
            left = right
        return True

    def _first_decisive(self, node: ast.BoolOp, frame: Frame) -> Value:
        for operand in node.values[:-1]:
            found = self.value(operand, frame)
            if operators.is_true(self.run, found) == isinstance(node.op, ast.Or):
                return found
        return self.value(node.values[-1], frame)

    def _comprehension(
        self, node: ast.ListComp | ast.GeneratorExp | ast.DictComp, frame: Frame
    ) -> Value:
        clause = node.generators[0]
        items = library.items_of(self.value(clause.iter, frame))
        if items is None or len(node.generators) > 1:
            return lost(node)
        inner = Frame(frame.owner, dict(frame.values), frame.is_called)
        passes = self._passes(clause, items, inner)
        if not isinstance(node, ast.DictComp):
            return [self.value(node.elt, inner) for _ in passes]
        rows = [self.elements([node.key, node.value], inner) for _ in passes]
        return _table(node, [row[0] for row in rows], [row[1] for row in rows])

    def _passes(
        self, clause: ast.comprehension, items: list[Value], frame: Frame
    ) -> Iterator[None]:
        for each in items:
            self.assign(clause.target, each, frame)
            if all(self.is_true(test, frame) for test in clause.ifs):
                yield None

    # Names, attributes and items

    def read(self, node: ast.Name | ast.Attribute | ast.Subscript, frame: Frame) -> Value:
        if isinstance(node, ast.Name):
            return self._name(node, frame)
        owner = self.value(node.value, frame)
        if isinstance(owner, Unknown) and (place := place_of(node)) in frame.values:
            return frame.values[place]
        if isinstance(node, ast.Subscript):
            return self._item(node, owner, frame)
        if not isinstance(owner, Unknown) or (owner.number and owner.number.factors):
            return lost(owner, node.attr)
        # `self.si` is the same flag in every method.
        return self._from_file(node, key_of((place_of(node) or owner, node.attr)), frame)

    def _name(self, node: ast.Name, frame: Frame) -> Value:
        if node.id in frame.values:
            return frame.values[node.id]
        variable = self.program.scopes.variable(node.id, node)
        if frame.is_called and isinstance(variable.scope, nodes.Function):
            return lost(variable)
        return self._from_file(node, variable, frame)

    def _item(self, node: ast.Subscript, owner: Value, frame: Frame) -> Value:
        if isinstance(node.slice, ast.Slice):
            parts = (node.slice.lower, node.slice.upper, node.slice.step)
            bounds: list[Value] = [part and self.value(part, frame) for part in parts]
            items = library.items_of(owner)
            if (
                items is None
                or bounds[2] == 0
                or not all(isinstance(b, int | None) for b in bounds)
            ):
                return lost(owner, bounds)
            return (owner if isinstance(owner, Text) else items)[slice(*bounds)]
        index = self.value(node.slice, frame)
        if isinstance(owner, Unknown) and owner.is_plain and not frame.is_called:
            return self._on_entry(node, key_of((owner, index)), frame)
        return library.item(self.run, owner, index)

    def _from_file(self, node: ast.Name | ast.Attribute, key: Hashable, frame: Frame) -> Value:
        found = self._on_entry(node, key, frame)
        if not isinstance(found, Unknown):
            return found
        definition = self.program.once(outside.definition_of, node)
        if definition is None:
            return found
        if definition in self._constants:
            return self._constants[definition]
        defined = _frozen(self.value(definition, Frame(None)))
        if isinstance(defined, Unknown | bool | None):
            return found
        if is_known(defined):
            self._constants[definition] = defined
        return defined

    def _on_entry(self, node: ast.expr, key: Hashable, frame: Frame) -> Value:
        skipped = frame.skipped.get(place_of(node))
        return self._converted(outside.value_on_entry(self.program, node, skipped), key)

    def evaluated(self, node: ast.expr, key: Hashable) -> Value:
        """What the evaluator knows of an expression, with any factors that it already has."""
        return self._converted(self.program.evaluate(node), key)

    def _converted(self, found: values.Value, key: Hashable) -> Value:
        if isinstance(found, values.Constant):
            return operators.simplest(found.number)
        return self.run.input(key, found) if isinstance(found, values.Scaled) else Unknown(key)

    def named_input(self, name: str, key: Hashable) -> Unknown:
        number = naming.apply(name, values.INPUT)
        assert isinstance(number, values.Scaled)
        return self.run.input(key, number)


def _table(node: ast.expr, keys: list[Value], entries: list[Value]) -> Value:
    is_simple = all(isinstance(key, Text | int | Fraction | None) for key in keys)
    return dict(zip(keys, entries, strict=True)) if is_simple and is_known(keys) else lost(node)


def _frozen(value: Value) -> Value:
    """All runs share a constant. As a tuple, it stops any run that tries to change it."""
    if isinstance(value, dict):
        return {key: _frozen(each) for key, each in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, tuple | list) else value
