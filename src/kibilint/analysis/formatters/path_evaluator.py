"""The evaluator, made to follow one path through a formatter.

Where the evaluator joins both sides of a condition, this takes one. Where the evaluator joins all
that may reach a name, this reads what was last assigned, and asks it only about other names. It is
also stricter: `adjust(n)` is a new input there, but here it is unknown once `n` has been divided.
"""

import ast
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod

from kibilint.analysis import calls, library, naming, texts
from kibilint.analysis.arithmetic import operate
from kibilint.analysis.bindings import scope_of
from kibilint.analysis.evaluator import Evaluator, Frame
from kibilint.analysis.formatters import inputs, slicing
from kibilint.analysis.formatters.conditions import Path, key_of
from kibilint.analysis.formatters.slicing import place_of
from kibilint.analysis.program import Program
from kibilint.analysis.values import (
    INPUT,
    NONE,
    UNKNOWN,
    Constant,
    Flag,
    Items,
    MarkedText,
    Scaled,
    Table,
    TooMuchWork,
    Unknown,
    Value,
    as_python,
    constant,
    describe_factor,
    is_key,
    parts_of,
    table_of,
)
from kibilint.analysis.vocabulary import NAMES
from kibilint.model.quantity import Step
from kibilint.syntax import nodes
from kibilint.units.scaling import is_prefix_factor


class NotUnderstood(Exception):
    """The code does something that cannot be followed. Nothing that it showed counts."""


class Raised(Exception):
    """The checked code would raise an exception here, which ends this run alone."""


class PathEvaluator(Evaluator, ABC):
    """Text counts as shown when it is stored in an object, or passed to unknown code."""

    max_work = 30_000

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._path = Path({}, [])
        self._shown: list[MarkedText] = []
        self._skipped: dict[str, ast.stmt] = {}  # what last made each name unknown

    def _show(self, *values: Value) -> None:
        parts = (part for value in values for part in parts_of(value))
        self._shown += [part for part in parts if isinstance(part, MarkedText)]

    @abstractmethod
    def _body(self, helper: calls.Helper, frame: Frame) -> Value:
        """Run a function's statements, and give its result."""

    def _for_each(self, target: ast.expr, iterable: Value, frame: Frame) -> Iterator[None]:
        items = library.items_of(iterable) or []
        for each in items:
            self._assign(target, each, frame)
            yield None
            if isinstance(iterable, Items) and len(iterable.values) != len(items):
                raise NotUnderstood

    def _assign(self, target: ast.expr, value: Value, frame: Frame) -> None:
        if isinstance(target, ast.Tuple | ast.List):
            for each, item in zip(target.elts, _unpacked(value, target.elts), strict=True):
                self._assign(each, item, frame)
            return
        if isinstance(target, ast.Attribute | ast.Subscript):
            self._show(value)
            owner = self._value(target.value, frame)
            if isinstance(owner, Table) and isinstance(target, ast.Subscript):
                if is_key(key := self._value(target.slice, frame)):
                    owner.entries[key] = value
                    return
            if not isinstance(owner, Unknown | Scaled):
                raise NotUnderstood
        if isinstance(value, Scaled) and not value.origin:
            value = _identified(naming.apply(nodes.name_of(target), value), value.source)
        place = place_of(target)
        # After `row = ...` or `i = ...`, what was stored in `row.size` or `sizes[i]` is stale.
        for stored in [each for each in frame.variables if not each.isidentifier()]:
            if stored.startswith((f"{place}.", f"{place}[")) or f"id={place!r}" in stored:
                del frame.variables[stored]
        if place:
            frame.variables[place] = value

    # Expressions whose value depends on the path. The evaluator does the rest.

    def _value(self, node: ast.AST, frame: Frame) -> Value:
        self._descend()
        value = self._expression(node, frame)
        self._depth -= 1
        # `512 * 2` is the factor 1024, however it is written or named.
        return constant(value.number) if isinstance(value, Constant) else _identified(value, node)

    def _test(self, node: ast.expr, frame: Frame) -> bool:
        return self._path.is_true(self._value(node, frame))

    def _expression(self, node: ast.AST, frame: Frame) -> Value:
        match node:
            case ast.Compare():
                left = self._value(node.left, frame)
                for relation, operand in zip(node.ops, node.comparators, strict=True):
                    right = self._value(operand, frame)
                    if not self._path.holds(relation, left, right):
                        return Flag(False)
                    left = right
                return Flag(True)
            case ast.UnaryOp(op=ast.Not()):
                return Flag(not self._test(node.operand, frame))
            case ast.BoolOp():
                for operand in node.values[:-1]:
                    found = self._value(operand, frame)
                    if self._path.is_true(found) == isinstance(node.op, ast.Or):
                        return found
                return self._value(node.values[-1], frame)
            case ast.IfExp():
                chosen = node.body if self._test(node.test, frame) else node.orelse
                return self._value(chosen, frame)
            case ast.Tuple():
                return Items(tuple(self._elements(node.elts, frame)))
            case ast.List():
                return Items(self._elements(node.elts, frame))
            case ast.Dict() if None not in node.keys:
                rows = zip(filter(None, node.keys), node.values, strict=True)
                return table_of([self._elements(row, frame) for row in rows])
            case ast.ListComp() | ast.GeneratorExp() | ast.DictComp():
                return self._comprehension(node, frame)
            case ast.NamedExpr():
                self._assign(node.target, self._value(node.value, frame), frame)
                return frame.variables[node.target.id]
            case ast.Yield(value=ast.expr() as given) if not frame.caller:
                self._show(self._value(given, frame))
            case ast.Yield() | ast.YieldFrom():
                raise NotUnderstood
        return super()._expression(node, frame)

    def _elements(self, written: Sequence[ast.expr], frame: Frame) -> list[Value]:
        found = []
        for element in written:
            if not isinstance(element, ast.Starred):
                found.append(self._value(element, frame))
            elif (items := library.items_of(self._value(element.value, frame))) is not None:
                self._work += len(items)
                found += items
            else:
                raise NotUnderstood
        return found

    def _comprehension(
        self, node: ast.ListComp | ast.GeneratorExp | ast.DictComp, frame: Frame
    ) -> Value:
        clause = node.generators[0]
        iterable = self._value(clause.iter, frame)
        if library.items_of(iterable) is None or len(node.generators) > 1:
            return UNKNOWN
        inner = Frame(frame.helper, frame.caller, variables=dict(frame.variables))
        written = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        rows = [
            self._elements(written, inner)
            for _ in self._for_each(clause.target, iterable, inner)
            if all(self._test(test, inner) for test in clause.ifs)
        ]
        return table_of(rows) if isinstance(node, ast.DictComp) else Items([row[0] for row in rows])

    def _operate(self, operator: ast.operator, left: Value, right: Value, node: ast.AST) -> Value:
        match left, operator, right:
            case Scaled() as size, ast.Mod(), Constant(number=base) if is_prefix_factor(base):
                return constant(self._path.size_of(size) % base)
            case Constant(number=number), ast.Sub(), Scaled() if number:
                found: Value = UNKNOWN  # `1024 - n` is what is left, and not the size
            case _, ast.Div() | ast.FloorDiv(), Scaled() as divisor:
                found = _quotient(left, divisor)
            case _:
                found = operate(operator, left, right)
        if isinstance(found, Constant):
            return constant(found.number)
        if not isinstance(found, Scaled | Unknown):
            return found
        # To the evaluator, `adjust(n) / 1000` still shows a base, and `n % 10` is a new input.
        is_hidden = isinstance(left, Unknown | Flag) or isinstance(right, Unknown | Flag)
        if isinstance(found, Unknown) or is_hidden or found.source is None or 0 in found.factors:
            return Unknown((type(operator).__name__, key_of(left, right)))
        factors = tuple(abs(each) for each in found.factors if each != -1)  # a sign is no scale
        return replace(found, factors=factors, steps=_steps(found, left, right, node))

    # Names, attributes and items

    def _name(self, node: ast.Name, frame: Frame) -> Value:
        if node.id in frame.variables:
            return frame.variables[node.id]
        variable = self._scopes.variable(node.id, node)
        # The evaluator knows nothing of the arguments that a helper was given here.
        if frame.caller and isinstance(variable.scope, nodes.Function):
            return Unknown(variable)
        return self._from_file(node, variable, frame)

    def _attribute(self, node: ast.Attribute, frame: Frame) -> Value:
        owner, place = self._value(node.value, frame), place_of(node)
        if place in frame.variables:
            return frame.variables[place]
        # `self.si` is the same flag in every method.
        source = place or (key_of(owner), node.attr)
        is_object = isinstance(owner, Unknown) or _is_input(owner)
        return self._from_file(node, source, frame) if is_object else Unknown(source)

    def _subscript(self, node: ast.Subscript, frame: Frame) -> Value:
        owner = self._value(node.value, frame)
        if (place := place_of(node)) in frame.variables:
            return frame.variables[place]
        if isinstance(node.slice, ast.Slice):
            written = (node.slice.lower, node.slice.upper, node.slice.step)
            bounds = [self._value(each, frame) if each else NONE for each in written]
            return _identified(library.part(owner, bounds), key_of(owner, *bounds))
        index = self._value(node.slice, frame)
        if _is_input(owner) and not frame.caller:
            return self._from_file(node, key_of(owner, index), frame)
        if isinstance(owner, Table):
            return _or_raise(self._entry(owner, index))
        is_pair = len(library.items_of(owner) or ()) == 2
        if isinstance(index, Flag) or (is_pair and _is_input(index)):
            index = constant(int(self._path.is_true(index)))  # `(1024, 1000)[si]`
        return _identified(_or_raise(library.item(owner, index)), key_of(owner, index))

    def _entry(self, table: Table, key: Value) -> Value | None:
        """An unknown key is each of the table's keys in turn."""
        found = (value for each, value in table.entries.items() if self._path.equals(key, each))
        return next(found, None)

    def _from_file(self, node: ast.expr, source: Hashable, frame: Frame) -> Value:
        skipped = None if frame.caller else self._skipped.get(place_of(node))
        found = self._program.once(inputs.value_on_entry, (node, skipped))
        # In `UNITS = SI if si else IEC`, the table depends on the path.
        definition = self._program.once(inputs.definition_of, node)
        if definition and not isinstance(found, Constant):
            if definition not in self._file.known:
                self._file.known[definition] = self._value(definition, Frame())
            if not isinstance(self._file.known[definition], Unknown | Scaled | Flag):
                return self._file.known[definition]
        return _identified(_as_number(found), source)

    # Calls

    def _call(self, call: ast.Call, frame: Frame) -> Value:
        name, callee = nodes.name_of(call.func), call.func
        is_output = name in NAMES["shows"] or name in NAMES["translates"]
        if not is_output and (helper := self._program.once(Program.helper_of, call)):
            return self._call_helper(call, helper, frame)
        if name in ("locals", "vars") and not call.args:
            return Table({texts.unplaced(key): value for key, value in frame.variables.items()})
        receiver = self._value(callee.value, frame) if isinstance(callee, ast.Attribute) else NONE
        given = self._elements(call.args, frame)
        named = self._keywords(call, given, frame)
        found = self._call_method(receiver, name, given, named)
        if found is None and self._program.once(inputs.is_library_call, call):
            found = self._call_library(call, given, named)
        if found is None:
            found = self._call_unknown(call, receiver, given, named)
        if isinstance(found, Unknown) and name in ("sum", "len") and not frame.caller:
            # `sum(each.size for each in files)` is an input.
            found = _as_number(self._program.evaluate(call))
        return _identified(found, (name, key_of(receiver, *given, *named.values())))

    def _keywords(self, call: ast.Call, given: list[Value], frame: Frame) -> dict[str, Value]:
        named: dict[str, Value] = {}
        for keyword in call.keywords:
            if keyword.arg == "key" and isinstance(function := keyword.value, ast.Lambda) and given:
                names = [parameter.arg for parameter in function.args.args]
                items = library.items_of(given[0]) or ()
                scopes = (frame.variables | dict.fromkeys(names, item) for item in items)
                keys = [self._body(function, Frame(function, frame, variables=at)) for at in scopes]
                named["key"] = Items(keys)
            elif keyword.arg:
                named[keyword.arg] = self._value(keyword.value, frame)
            elif isinstance(table := self._value(keyword.value, frame), Table):
                named |= {str(as_python(key)): each for key, each in table.entries.items()}
        return named

    def _call_method(
        self, receiver: Value, name: str, given: list[Value], named: dict[str, Value]
    ) -> Value | None:
        match receiver:
            case MarkedText():
                return texts.call_method(receiver, name, given, named)
            case Table() if name == "get" and given:
                return self._entry(receiver, given[0]) or [*given, NONE][1]
            case Items(values=[]) if name == "pop":
                raise Raised
            case Items() | Table():
                self._show(*given)
                if found := library.call_method(receiver, name, given):
                    return found
                raise NotUnderstood
            case Scaled() if name == "bit_length":
                return constant(self._path.size_of(receiver).bit_length())
            case Constant() if name == "bit_length":
                return constant(int(receiver.number).bit_length())
            case Scaled() if receiver.factors:
                return receiver if name in NAMES["keeps_size_method"] else UNKNOWN
        return None

    def _call_library(
        self, call: ast.Call, given: list[Value], named: dict[str, Value]
    ) -> Value | None:
        name = nodes.name_of(call.func)
        first = texts.unwrapped(given[0]) if given else NONE
        match name, given:
            case _, [left, right] if name in library.OPERATORS:
                return self._operate(library.OPERATORS[name], left, right, call)
            case "divmod", [left, right]:
                operators = (ast.FloorDiv(), ast.Mod())
                return Items(tuple(self._operate(each, left, right, call) for each in operators))
            case "bool", [value]:
                return Flag(self._path.is_true(value))
            case "next", [Items(values=items), *default]:
                return _or_raise(next(iter([*items, *default]), None))
            case "len", [MarkedText()] if isinstance(first, Scaled):
                return constant(len(str(self._path.size_of(first))))  # `len(str(n))`
            case _ if name in library.LOGARITHMS and isinstance(first, Scaled):
                given = [constant(self._path.size_of(first)), *given[1:]]
        return library.call(name, given, named)

    def _call_helper(self, call: ast.Call, helper: calls.Helper, frame: Frame) -> Value:
        passed = calls.arguments_of(call, helper)
        if passed is None:
            raise NotUnderstood
        arguments = {}
        for parameter, argument in passed.items():
            is_default = isinstance(nodes.parent(argument), ast.arguments)
            arguments[parameter.arg] = self._value(argument, Frame() if is_default else frame)
        if not frame.caller and all(map(_is_input, arguments.values())):
            # `folder_size(path)` need not be run to be the input.
            if (found := _as_number(self._program.evaluate(call))) is not UNKNOWN:
                return _identified(found, (helper, key_of(*arguments.values())))
        if isinstance(helper, nodes.Function) and len(helper.body) > slicing.MAX_STATEMENTS:
            raise TooMuchWork
        for parameter in nodes.parameters_of(helper):
            arguments.setdefault(parameter.arg, named_input(parameter.arg, parameter.arg))
        outer = frame.variables if frame.helper in (scope_of(helper), helper) else {}
        return self._body(helper, Frame(helper, frame, variables=outer | arguments))

    def _call_unknown(
        self, call: ast.Call, receiver: Value, given: list[Value], named: dict[str, Value]
    ) -> Value:
        name, arguments = nodes.name_of(call.func), [*given, *named.values()]
        if name in NAMES["translates"]:
            # The last text is the message of `pgettext`, and the plural of `ngettext`.
            return next((each for each in given[::-1] if isinstance(each, MarkedText)), UNKNOWN)
        self._show(_message(name, given, named) or Items(arguments))
        may_change_them = name not in NAMES["shows"] and name not in NAMES["reads_argument"]
        if may_change_them and any(map(can_change, arguments)):
            raise NotUnderstood
        parts = parts_of(Items([receiver, *arguments]))
        if any(isinstance(each, Unknown | Scaled) and not _is_input(each) for each in parts):
            return UNKNOWN
        return naming.apply(nodes.name_of(call), INPUT)


def _identified(value: Value, source: Hashable) -> Value:
    """Say which input or unknown a value is, unless that is known."""
    if isinstance(value, Unknown | Scaled) and value.source is None:
        return replace(value, source=source)
    return value


def named_input(name: str, source: Hashable) -> Value:
    return _identified(naming.apply(name, INPUT), source)


def _as_number(value: Value) -> Value:
    """Of all that the evaluator can say, only a constant or a size holds on each path."""
    is_size = isinstance(value, Scaled) and all(factor > 0 for factor in value.factors)
    return value if is_size or isinstance(value, Constant) else UNKNOWN


def _is_input(value: Value) -> bool:
    """Whether nothing has scaled a value, so that it may as well be a flag or an object."""
    return isinstance(value, Scaled) and not value.factors


def can_change(value: Value) -> bool:
    return isinstance(value, Table) or (isinstance(value, Items) and isinstance(value.values, list))


def _or_raise(found: Value | None) -> Value:
    if found is None:
        raise Raised
    return found


def _unpacked(value: Value, targets: list[ast.expr]) -> list[Value]:
    if nodes.has_starred(targets):
        raise NotUnderstood
    items = library.items_of(value)
    if items is None:
        key = key_of(value)
        if _is_input(value):
            return [named_input(name, (key, name)) for name in map(nodes.name_of, targets)]
        return [Unknown((key, target)) for target in targets]
    if len(items) != len(targets):
        raise Raised
    return items


def _quotient(left: Value, right: Scaled) -> Value:
    """`n / 1024 / seconds` is a rate, but `n / 1024 / base` may hold a second conversion."""
    if not isinstance(left, Scaled) or right.factors or (left.conversions and not right.is_seconds):
        return UNKNOWN
    return operate(ast.Div(), left, replace(right, is_seconds=False))


def _steps(result: Scaled, left: Value, right: Value, node: ast.AST) -> tuple[Step, ...]:
    """The last two places that scaled a number. A division in a loop is one place."""
    scaled = [each for each in (left, right) if isinstance(each, Scaled)]
    before = max(scaled, key=lambda each: len(each.factors))
    steps, span = before.steps, nodes.span(node)
    factor = abs(prod(result.factors, start=Fraction(1)) / prod(before.factors))
    if factor == 1 or any(step.span == span for step in steps):
        return steps
    if steps and not is_prefix_factor(factor):
        return steps
    return (*steps[-1:], Step(span, describe_factor(factor)))


def _message(name: str, given: list[Value], named: dict[str, Value]) -> Value | None:
    """What `print(n, unit)` and `log.info("%d %s", n, unit)` put together."""
    if name in NAMES["joins"]:
        return texts.join(given, texts.text_of(named.get("sep", texts.unplaced(" "))))
    if name == "log" and given and not isinstance(given[0], MarkedText):
        given = given[1:]
    if name in NAMES["logs"] and len(given) > 1 and isinstance(given[0], MarkedText):
        return texts.fill_percent(given[0], Items(tuple(given[1:])))
    return None
