"""Works out the value of an expression, as far as its project shows. Nothing is imported or run."""

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import isfinite
from typing import TYPE_CHECKING

from kibilint.analysis import calls, containers, library, naming, texts
from kibilint.analysis.arithmetic import operate
from kibilint.analysis.bindings import assigned_value, imported_name
from kibilint.analysis.imports import imported_constant
from kibilint.analysis.values import (
    INPUT,
    MAX_CHARACTERS,
    UNKNOWN,
    Blob,
    Constant,
    Flag,
    Items,
    MarkedText,
    Number,
    Scaled,
    TooMuchWork,
    Value,
    constant,
    describe,
    is_list,
    join,
    length_of,
    text_of_length,
)
from kibilint.analysis.vocabulary import CONSTANT_NAMES, CONSTANTS, NAMES
from kibilint.syntax import nodes
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin, is_prefix_factor

if TYPE_CHECKING:
    from kibilint.analysis.program import Program

# Past this depth, or past `Evaluator.max_work`, the whole expression is unknown.
_MAX_DEPTH = 100
# A variable that depends on itself is unknown unless its value settles in this many rounds.
_MAX_ROUNDS = 4

_ZERO = constant(0)


@dataclass(eq=False)
class Frame:
    """One call of a helper, or else the file as a whole."""

    helper: calls.Helper | None = None
    caller: "Frame | None" = None
    arguments: dict[ast.arg, ast.expr] = field(default_factory=dict)  # evaluated when first read
    known: dict[ast.AST, Value] = field(default_factory=dict)
    bound: dict[ast.AST, Value] = field(default_factory=dict)
    guesses: dict[ast.AST, Value] = field(default_factory=dict)  # for the bindings being worked on
    variables: dict[str, Value] = field(default_factory=dict)  # set only by running statements

    def call_of(self, function: ast.AST) -> "Frame | None":
        """The call of a function that is under way."""
        frame: Frame | None = self
        while frame and frame.helper is not function:
            frame = frame.caller
        return frame


class Evaluator:
    """Evaluates the expressions of one file, on all paths at once.

    `formatters/path_evaluator.py` extends it to follow a single path.
    """

    max_work = 1000

    def __init__(self, program: "Program") -> None:
        self._program = program
        self._scopes = program.scopes
        self._members = program.members
        self._file = Frame()
        self._depth = self._work = 0
        self._guessed: set[tuple[Frame, ast.AST]] = set()  # the guesses that have been used
        self._too_costly: set[ast.AST] = set()  # each would only run into a cap again

    def evaluate(self, node: ast.AST) -> Value:
        """The value of an expression, or of the target of a binding."""
        self._depth = self._work = 0
        self._file.guesses.clear()
        self._guessed.clear()
        is_target = isinstance(getattr(node, "ctx", None), ast.Store) or isinstance(node, ast.arg)
        try:
            return self._binding(node, self._file) if is_target else self._value(node, self._file)
        except TooMuchWork:
            self._too_costly.add(node)
            # `size / 1024` shows its base even if `size` is out of reach.
            if isinstance(node, ast.BinOp) and not isinstance(node.op, ast.Mod):
                return operate(node.op, self.evaluate(node.left), self.evaluate(node.right))
            return UNKNOWN

    def constant(self, node: ast.AST) -> Fraction | None:
        value = self.evaluate(node)
        return value.number if isinstance(value, Constant) else None

    def _value(self, node: ast.AST, frame: Frame) -> Value:
        if node in frame.known:
            return frame.known[node]
        if node in self._too_costly and frame is self._file:
            raise TooMuchWork
        self._descend()
        # `f"{size:.1f}"` is on the scale of the number that it is made of.
        value = texts.unwrapped(self._expression(node, frame))
        self._depth -= 1
        if not self._guessed:
            frame.known[node] = value
        return value

    def _descend(self) -> None:
        self._work += 1
        self._depth += 1
        if self._depth > _MAX_DEPTH or self._work > self.max_work:
            raise TooMuchWork

    def _expression(self, node: ast.AST, frame: Frame) -> Value:
        match node:
            case ast.Constant(value=str(string)) if len(string) <= MAX_CHARACTERS:
                return self._string(node, frame)
            case ast.JoinedStr():
                return self._string(node, frame)
            case ast.Constant():
                return _literal(node.value)
            case ast.Name():
                return self._name(node, frame)
            case ast.Attribute():
                return self._attribute(node, frame)
            case ast.Subscript():
                return self._subscript(node, frame)
            case ast.Call():
                return self._call(node, frame)
            case ast.BinOp():
                left, right = self._value(node.left, frame), self._value(node.right, frame)
                return self._operate(node.op, left, right, node)
            case ast.UnaryOp(op=ast.USub()):
                return self._operate(ast.Sub(), _ZERO, self._value(node.operand, frame), node)
            case ast.UnaryOp(op=ast.UAdd(), operand=inner) | ast.Await(value=inner):
                return self._value(inner, frame)
            case ast.NamedExpr():
                return self._value(node.value, frame)
            case ast.IfExp():
                return self._either([node.body, node.orelse], frame)
            case ast.BoolOp(op=ast.Or()):
                return self._either(node.values, frame)
            case ast.BoolOp():
                # `a and b` is b, or else something false: zero, if it is a number.
                return join([_ZERO, self._value(node.values[-1], frame)])
            case ast.Tuple() if not nodes.has_starred(node.elts):
                return _tuple_of([self._traced(each, frame) for each in node.elts])
            case ast.List():
                return _list_of(self._traced(each, frame) for each in node.elts)
            case ast.ListComp():
                return _list_of([self._traced(node.elt, frame)])
            case ast.GeneratorExp():
                return _list_of([self._traced(node.elt, frame)], can_change=False)
        return UNKNOWN

    def _either(self, options: Sequence[ast.expr], frame: Frame) -> Value:
        """`size / 1024 if size else None` is on the scale of `size / 1024`."""
        return join(self._value(each, frame) for each in options if not nodes.is_none(each))

    def _string(self, literal: nodes.String, frame: Frame) -> MarkedText:
        return texts.join(
            self._value(piece, frame) if isinstance(piece, ast.expr) else piece
            for piece in texts.pieces_of(literal)
        )

    def _operate(self, operator: ast.operator, left: Value, right: Value, node: ast.AST) -> Value:
        return operate(operator, left, right)

    # Names, attributes and items

    def _name(self, node: ast.Name, frame: Frame) -> Value:
        bindings = self._scopes.reaching(node)
        if bindings is None:
            return UNKNOWN
        home = self._frame_of(node, frame)
        if not bindings:
            return naming.apply(node.id, imported_constant(self._program, node) or INPUT)
        return naming.apply(node.id, self._any_of(bindings, home))

    def _frame_of(self, name: ast.Name, frame: Frame) -> Frame:
        """The call that a variable belongs to. A global may have been set by any other call."""
        scope = self._scopes.variable(name.id, name).scope
        found = map(frame.call_of, (scope, *nodes.ancestors(scope)))
        return next(filter(None, found), self._file)

    def _attribute(self, node: ast.Attribute, frame: Frame) -> Value:
        """`self.limit` may have been set by any call, so the arguments of this one are ignored."""
        if node.attr in CONSTANT_NAMES and (number := CONSTANTS.get(self._dotted_name(node))):
            return constant(number)
        if node.attr in NAMES["byte_fields"] and self._is_usage_record(node.value):
            return Scaled(Origin(BYTE))
        if bindings := self._members.bindings(node):
            return naming.apply(node.attr, self._any_of(bindings, self._file))
        if imported := imported_constant(self._program, node):
            return naming.apply(node.attr, imported)
        return self._by_name(node.attr)

    def _is_usage_record(self, node: ast.expr) -> bool:
        """True for `psutil.virtual_memory()`, and for a variable that holds it."""
        binding = self._scopes.only_binding(node)
        call = assigned_value(binding) if binding else node
        if not isinstance(call, ast.Call) or nodes.called_name(call) not in NAMES["usage_records"]:
            return False
        return calls.callee_of(call, self._scopes, self._members) is None

    def _dotted_name(self, node: ast.expr) -> str:
        """`oslo_utils.units.Gi` for `units.Gi`."""
        if isinstance(node, ast.Attribute):
            return f"{self._dotted_name(node.value)}.{node.attr}"
        binding = self._scopes.only_binding(node)
        return imported_name(binding) if binding else ""

    def _subscript(self, node: ast.Subscript, frame: Frame) -> Value:
        key = nodes.name_of(node)
        if sources := containers.entry_sources(self._scopes, node):
            assert isinstance(node.value, ast.Name)
            return naming.apply(key, self._any_of(sources, self._frame_of(node.value, frame)))
        if key:
            return self._by_name(key)
        owner = self._value(node.value, frame)
        if isinstance(owner, Items):
            return library.item(owner, self._value(node.slice, frame)) or UNKNOWN
        if is_list(owner) and isinstance(node.slice, ast.Slice):
            return owner
        return _element_of(owner)

    def _by_name(self, name: str) -> Value:
        """A name such as `peak_mb` is distinct enough to be followed through any object."""
        stores = self._members.stores(name) if naming.unit_in(name) else []
        values = [self._binding(store, self._file) for store in stores]
        if not any(isinstance(value, Scaled) and value.conversions for value in values):
            return naming.apply(name, INPUT)
        found = join(values)
        return found if isinstance(found, Scaled) else UNKNOWN

    # Bindings

    def _any_of(self, bindings: Sequence[ast.AST], frame: Frame) -> Value:
        numbers = [each for each in bindings if not nodes.is_none(assigned_value(each))]
        return join(self._binding(each, frame) for each in numbers)

    def _binding(self, binding: ast.AST, frame: Frame) -> Value:
        """In a loop, `total += size` depends on itself. Guess, and repeat until the guess holds."""
        if binding in frame.bound:
            return frame.bound[binding]
        if binding in frame.guesses:
            self._guessed.add((frame, binding))
            return frame.guesses[binding]
        self._descend()
        frame.guesses[binding] = _ZERO
        for _ in range(_MAX_ROUNDS):
            value = self._with_changes(binding, self._bound_value(binding, frame), frame)
            if (frame, binding) not in self._guessed or value == frame.guesses[binding]:
                break
            frame.guesses[binding] = value
        else:
            value = UNKNOWN
        del frame.guesses[binding]
        self._guessed.discard((frame, binding))
        self._depth -= 1
        if not self._guessed:
            frame.bound[binding] = value
        return value

    def _bound_value(self, binding: ast.AST, frame: Frame) -> Value:
        owner = nodes.parent(binding)
        if isinstance(binding, ast.arg):
            return self._parameter(binding, frame)
        if isinstance(binding, ast.alias):
            if number := CONSTANTS.get(imported_name(binding)):
                return constant(number)
            if binding.name == "*":
                return UNKNOWN
            return imported_constant(self._program, binding) or INPUT
        if isinstance(binding, nodes.Function) and calls.is_property(binding):
            return self._result(binding, {}, frame)
        if isinstance(binding, ast.keyword):
            return self._traced(binding.value, frame)
        if isinstance(owner, ast.Dict):
            values = dict[ast.AST | None, ast.AST](zip(owner.keys, owner.values, strict=True))
            return self._traced(values.get(binding, binding), frame)
        if isinstance(getattr(binding, "ctx", None), ast.Store):
            return self._target(binding, frame)
        # What a pattern captures is an input. Nothing else that binds a name is a number.
        return INPUT if isinstance(binding, ast.pattern) else UNKNOWN

    def _target(self, target: ast.AST, frame: Frame) -> Value:
        owner = nodes.parent(target)
        match owner:
            case ast.Assign() | ast.AnnAssign() | ast.NamedExpr() if owner.value:
                return self._traced(owner.value, frame)
            case ast.AugAssign():
                before = self._value(target, frame)
                after = operate(owner.op, before, self._value(owner.value, frame))
                return _with_step(self._program, after, owner)
            case ast.For() | ast.AsyncFor() | ast.comprehension():
                return _element_of(self._value(owner.iter, frame))
            case ast.Tuple() | ast.List():
                whole = self._binding(owner, frame)
                is_starred = nodes.has_starred(owner.elts)
                if not isinstance(whole, Items):
                    return INPUT if isinstance(whole, Scaled) and not whole.factors else UNKNOWN
                if len(whole.values) == len(owner.elts) and not is_starred:
                    return whole.values[owner.elts.index(target)]  # type: ignore[arg-type]
            case ast.withitem():
                return INPUT
        return UNKNOWN

    def _with_changes(self, binding: ast.AST, value: Value, frame: Frame) -> Value:
        """A list in a variable holds what it starts with, and what is added to it."""
        display = assigned_value(binding)
        if not (is_list(value) or isinstance(display, ast.List | ast.ListComp)):
            return value
        if not isinstance(binding, ast.Name):
            return UNKNOWN
        added = containers.added_elements(self._scopes, binding)
        if added is None:
            return UNKNOWN
        if isinstance(display, ast.List):
            return _list_of(self._traced(each, frame) for each in (*display.elts, *added))
        first = replace(value, is_list=False) if isinstance(value, Scaled) else value
        return _list_of([first, *(self._traced(each, frame) for each in added)])

    def _parameter(self, parameter: ast.arg, frame: Frame) -> Value:
        if frame.caller and parameter in frame.arguments:
            return self._value(frame.arguments[parameter], frame.caller)
        default = nodes.default_of(parameter)
        # `divisor=1024**2` is what the function is written for. `size=4096` is just one size.
        if default and not naming.origin_of(parameter.arg):
            value = self._traced(default, frame)
            if isinstance(value, Constant) and is_prefix_factor(value.number):
                return value
        return INPUT

    def _traced(self, node: ast.AST, frame: Frame) -> Value:
        """Evaluate an expression that is elsewhere in the file, and note it as a step."""
        return _with_step(self._program, self._value(node, frame), node)

    # Calls

    def _call(self, call: ast.Call, frame: Frame) -> Value:
        name = nodes.called_name(call)
        if helper := calls.helper_of(call, self._scopes, self._members):
            passed = calls.arguments_of(call, helper)
            if passed is None:
                return UNKNOWN
            return naming.apply(name, self._result(helper, passed, frame, call))
        if name == "len" and call.args and self._is_bytes(call.args[0]):
            return length_of(self._value(call.args[0], frame)) or Scaled(Origin(BYTE))
        if library.passes_on_size(name) and self._is_library_function(call.func):
            if nodes.has_starred(call.args):
                return UNKNOWN
            if call.keywords and not call.args:
                return UNKNOWN  # they may be in any order
            given = [*call.args, *(keyword.value for keyword in call.keywords)]
            return library.call(name, [self._value(each, frame) for each in given], {}) or INPUT
        if isinstance(call.func, ast.Attribute):
            receiver = call.func.value
            if name == "format" and nodes.is_string(receiver):
                template = texts.text_of(self._value(receiver, frame))
                arguments = [self._value(each, frame) for each in call.args]
                return texts.call_method(template, name, arguments, {})
            if name in NAMES["keeps_size_method"]:
                value = self._value(receiver, frame)
                return value if isinstance(value, Scaled) or name == "encode" else UNKNOWN
        return naming.apply(nodes.name_of(call), INPUT, is_call=True)

    def _is_bytes(self, node: ast.expr) -> bool:
        """True for `text.encode()`, `image_bytes` and `body: bytes`, whose length counts bytes."""
        if not NAMES["holds_bytes"].isdisjoint(naming.words(nodes.name_of(node))[-1:]):
            return True
        binding = self._scopes.only_binding(node)
        if isinstance(binding, ast.arg):
            return nodes.name_of(binding.annotation) in NAMES["bytes_types"]
        source = (assigned_value(binding) if binding else None) or node
        call = source.value if isinstance(source, ast.Await) else source
        return nodes.called_name(call) in NAMES["returns_bytes"]

    def _is_library_function(self, callee: ast.expr) -> bool:
        """True for `round` and `math.ceil`, unless the file gives those names another meaning."""
        while isinstance(callee, ast.Attribute):
            callee = callee.value
        return self._scopes.is_imported_or_built_in(callee)

    def _result(
        self,
        helper: calls.Helper,
        arguments: dict[ast.arg, ast.expr],
        frame: Frame,
        call: ast.Call | None = None,
    ) -> Value:
        if frame.call_of(helper) or calls.is_generator(helper):
            return UNKNOWN
        inner = Frame(helper, frame, arguments)
        results = calls.results_of(helper)
        expected = calls.results_as_used(results, call) if call else results
        return join(self._traced(result, inner) for result in expected)


def _literal(value: object) -> Value:
    if isinstance(value, bool | None):
        return Flag(value)
    if isinstance(value, int):
        return constant(value)
    if isinstance(value, float) and isfinite(value):
        # The shortest digits that give this float are the ones that were meant.
        return constant(Fraction(repr(value)))
    if isinstance(value, bytes) or (isinstance(value, str) and value.isascii()):
        return text_of_length(len(value))
    return UNKNOWN


def _tuple_of(elements: Sequence[Value]) -> Items:
    """Only two levels are kept, since each `x = (x, x)` would double the work."""
    return Items(tuple(UNKNOWN if _is_nested(each) else each for each in elements))


def _is_nested(value: Value) -> bool:
    return isinstance(value, Items) and any(isinstance(each, Items) for each in value.values)


def _list_of(elements: Iterable[Value], *, can_change: bool = True) -> Value:
    """A list of numbers on one scale has that scale, as an array does."""
    found = join(elements)
    if not isinstance(found, Scaled) or found.is_list:
        return UNKNOWN
    return replace(found, is_list=can_change)


def _element_of(collection: Value) -> Value:
    if isinstance(collection, Items):
        return join(collection.values)
    if not isinstance(collection, Scaled):
        return UNKNOWN
    # `sizes[0]` is on the scale of `sizes`, but `raw_bytes[0]` is no number of bytes.
    return replace(collection, origin=None, is_list=False) if collection.factors else INPUT


def _with_step(program: "Program", value: Value, node: ast.AST) -> Value:
    if isinstance(value, Blob):
        length = _with_step(program, value.length, node)
        return Blob(length) if isinstance(length, Constant) else value
    if not isinstance(value, Number):
        return value
    is_first_origin = isinstance(value, Scaled) and value.origin and not value.steps
    is_copy = isinstance(node, ast.Name | ast.Attribute) and value.steps
    if is_copy or not (value.conversions or is_first_origin):
        return value
    return replace(value, steps=(*value.steps, program.step(node, describe(value))))
