"""Works out what an expression is, as far as the file shows. Nothing is imported or run."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil, floor, trunc

from kibilint.analysis import vocabulary
from kibilint.analysis.bindings import Assumptions, Binding, condition
from kibilint.analysis.scopes import Names, passed, returned
from kibilint.analysis.values import PENDING, UNKNOWN, Value, constant, join, operate
from kibilint.analysis.vocabulary import NAMES
from kibilint.model.quantity import Step
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line, Outline
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin

# Past these, an expression proves nothing.
_MOST_DEPTH = 100
_MOST_WORK = 2000

_ROUNDING: dict[str, Callable[[Fraction], Fraction | int]] = {
    "int": trunc,
    "trunc": trunc,
    "floor": floor,
    "ceil": ceil,
    "round": round,
    "abs": abs,
}
_ONE_FIELD = re.compile(r"""["'](?:%[-0-9.,]*[dfgs]|\{0?(?::[^{}]*)?\})["']""")
_CLOCK = re.compile(r"\b(?:time|perf_counter|monotonic|total_seconds)\(\)")


@dataclass(eq=False)
class Frame:
    """What is taken as given: some nodes' values, such as a helper's parameters, and conditions."""

    given: Mapping[Node, Value | None] = field(default_factory=dict)
    assumptions: Assumptions = field(default_factory=dict)
    known: dict[Node, Value | None] = field(default_factory=dict)


class Evaluator:
    """Evaluates the expressions of one file."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.names = Names(outline)
        self._plain = Frame()
        self._pending: set[Node] = set()
        self._work = self._cut_short = 0

    def evaluate(self, node: Node, frame: Frame | None = None) -> Value | None:
        self._work = 0
        return self._value(node, frame or self._plain)

    def constant(self, node: Node, frame: Frame | None = None) -> Fraction | None:
        value = self.evaluate(node, frame)
        return value.constant if value and not value.is_text else None

    def _value(self, node: Node, frame: Frame) -> Value | None:
        if node in frame.given:
            return frame.given[node]
        if node in frame.known:
            return frame.known[node]
        self._work += 1
        if node in self._pending or len(self._pending) > _MOST_DEPTH or self._work > _MOST_WORK:
            self._cut_short += 1
            return PENDING if node in self._pending else None
        cut_short = self._cut_short
        self._pending.add(node)
        try:
            value: Value | None = getattr(self, f"_{node.kind}", self._opaque)(node, frame)
        finally:
            self._pending.discard(node)
        # A value that rests on a cycle or a limit depends on where the evaluation began.
        if self._cut_short == cut_short:
            frame.known[node] = value
        return value

    def _opaque(self, node: Node, frame: Frame) -> Value | None:
        return UNKNOWN

    def _number(self, node: Node, frame: Frame) -> Value | None:
        return constant(node.value)

    def _string(self, node: Node, frame: Frame) -> Value | None:
        if [part.kind for part in node.children] == ["field"]:
            return self._value(node.children[0].children[0], frame)
        if len(node.children) != 1 or not node.source.isascii():
            return UNKNOWN
        length = len(re.sub(r"\\(?:x..|[0-7]{1,3}|.)", ".", node.children[0].source))
        return (
            Value(Fraction(length), (Fraction(length),), Origin(BYTE), is_text=True)
            if length
            else PENDING
        )

    def _binary(self, node: Node, frame: Frame) -> Value | None:
        left, right = node.children
        if node.value == "%" and left.kind == "string":
            return self._value(right, frame) if _ONE_FIELD.fullmatch(left.source) else UNKNOWN
        value = operate(node.value, self._value(left, frame), self._value(right, frame))
        if value and node.value == "-" and _CLOCK.search(left.source):
            return replace(value, is_seconds=True)
        return value

    _augmented = _binary

    def _unary(self, node: Node, frame: Frame) -> Value | None:
        if node.value not in ("-", "+"):
            return UNKNOWN
        return operate(node.value, constant(0), self._value(node.children[0], frame))

    def _conditional(self, node: Node, frame: Frame) -> Value | None:
        body, test, otherwise = node.children
        source, holds = condition(test, True)
        if source in frame.assumptions:
            return self._value(body if frame.assumptions[source] == holds else otherwise, frame)
        return self._either([body, otherwise], frame)

    def _boolean(self, node: Node, frame: Frame) -> Value | None:
        return self._either(node.children if node.value == "or" else node.children[1:], frame)

    def _either(self, nodes: list[Node], frame: Frame) -> Value | None:
        return join([self._value(node, frame) for node in nodes])

    def _last_child(self, node: Node, frame: Frame) -> Value | None:
        return self._value(node.children[-1], frame)

    _walrus = _await = _default = _last_child

    def _parameter(self, node: Node, frame: Frame) -> Value | None:
        """A default is followed where it is a conversion factor; any other is a sample value."""
        if node.children and node.children[-1].kind == "default":
            default = self._value(node.children[-1], frame)
            if (
                default
                and default.constant
                and default.conversions
                and not vocabulary.origin_of(node.value)
            ):
                return default
        return UNKNOWN

    def _comprehension(self, node: Node, frame: Frame) -> Value | None:
        value = self._value(node.children[0], frame)
        return value if value is None or value.constant is None else UNKNOWN

    def _subscript(self, node: Node, frame: Frame) -> Value | None:
        owner, key = node.children[0], node.children[-1]
        table = self.names.definition(owner, frame.assumptions)
        for pair in table.children if table and table.kind == "dict" else ():
            if pair.kind == "pair" and pair.children[0].source.strip("\"'") == node.name != "":
                # An entry that starts at zero is filled in later, by assignments not followed here.
                value = self._traced(pair.children[1], frame)
                return self._named(node, UNKNOWN if value and value.constant == 0 else value)
        return self._by_unit_name(node, frame) if key.kind == "string" else UNKNOWN

    def _name(self, node: Node, frame: Frame) -> Value | None:
        if node.value == "None":
            return PENDING
        if _is_unpacked(node):
            return self._unpacked(node, frame)
        return self._bound(node, self.names.reaching(node, frame.assumptions), frame)

    def _attribute(self, node: Node, frame: Frame) -> Value | None:
        if _is_unpacked(node):
            return UNKNOWN
        if (
            number := vocabulary.CONSTANTS.get(self.names.imported_as(node, frame.assumptions))
        ) is not None:
            return constant(number)
        members = self.names.members(node, frame.assumptions)
        return (
            self._by_unit_name(node, frame) if members == [] else self._bound(node, members, frame)
        )

    def _by_unit_name(self, node: Node, frame: Frame) -> Value | None:
        """A key or an attribute such as `peak_mb` is distinct enough to be found by name."""
        is_distinct = vocabulary.unit_in(node.name) is not None
        sources = (
            self.names.bindings.anywhere(node.name)
            if is_distinct or node.kind == "subscript"
            else []
        )
        if not is_distinct and not all(_is_stored_in(node, source) for source in sources):
            sources = []
        values = [self._traced(source, frame) for source in sources]
        is_settled = values and all(
            value and value.constant is None and value.conversions for value in values
        )
        return self._named(node, join(values) if is_settled else UNKNOWN)

    def _unpacked(self, target: Node, frame: Frame) -> Value | None:
        """One of several names assigned at once, from a condition or from a helper."""
        source, place = target.statement.children[-1], target.parent.children.index(target)
        options = [source]
        if source.kind == "conditional":
            options = [source.children[0], source.children[2]]
            text, holds = condition(source.children[1], True)
            if text in frame.assumptions:
                options = options[:1] if frame.assumptions[text] == holds else options[1:]
        elif source.kind == "call" and (helper := self.names.helper(source, frame.assumptions)):
            options, frame = returned(helper), self._entered(source, helper, frame)
        width = len(target.parent.children)
        if not all(
            option.kind == "sequence" and len(option.children) == width for option in options
        ):
            return UNKNOWN
        return self._either([option.children[place] for option in options], frame)

    def _bound(self, node: Node, bindings: list[Binding] | None, frame: Frame) -> Value | None:
        if bindings is None:
            return None
        values = []
        for binding in bindings:
            source = binding.source
            if source.kind == "import":
                number = vocabulary.CONSTANTS.get(source.value.get(node.name))
                values.append(UNKNOWN if number is None else constant(number))
            elif source.kind == "def" and _is_property(binding.line):
                values.append(join([self._traced(each, frame) for each in returned(binding.line)]))
            else:
                values.append(self._traced(source, frame))
        return self._named(node, join(values))

    def _traced(self, source: Node, frame: Frame) -> Value | None:
        """Evaluate an expression that stands elsewhere, and note it as a step of the proof."""
        value = self._value(source, frame)
        if not value or not (value.conversions or (value.origin and not value.steps)):
            return value
        if source.kind in ("name", "attribute") and value.steps:
            return value
        span = (
            source.children[-1].span
            if source.kind == "parameter" and source.children
            else source.span
        )
        return replace(value, steps=(*value.steps, Step(span, value.describe())))

    def _named(self, node: Node, value: Value | None) -> Value | None:
        """Add what a name says, where no arithmetic has said more."""
        if value is None or value is PENDING:
            return value
        name = node.name
        origin = None if value.is_quotient else vocabulary.origin_of(name)
        if value.constant is not None:
            is_count = vocabulary.counts_items(name) and not value.is_text
            return replace(value, is_count=is_count or value.is_count)
        if origin and not value.conversions and not value.origin:
            return Value(origin=origin)
        if origin and origin.unit is BYTE and not value.origin and min(value.conversions) > 1:
            return Value(origin=origin, steps=value.steps)
        if vocabulary.has_word(name, "other_time"):
            return replace(value, is_seconds=False)
        return (
            replace(value, is_seconds=True)
            if vocabulary.is_seconds(name) and not value.factors
            else value
        )

    def _call(self, node: Node, frame: Frame) -> Value | None:
        name, arguments, callee = node.name, node.arguments, node.children[0]
        receiver = callee.children[0] if callee.kind == "attribute" else None
        if name == "pow" and len(arguments) == 2:
            return operate("**", self._value(arguments[0], frame), self._value(arguments[1], frame))
        if name == "chr":
            return Value(Fraction(1), (), Origin(BYTE), is_text=True)
        if name == "format" and receiver and receiver.kind == "string":
            is_number = _ONE_FIELD.fullmatch(receiver.source) and arguments
            return self._value(arguments[0], frame) if is_number else UNKNOWN
        if function := self._lambda_named(callee, frame):
            *parameters, body = function.children
            given = zip(parameters, (self._value(each, frame) for each in arguments), strict=False)
            return self._traced(body, Frame(dict(given)))
        if helper := self.names.helper(node, frame.assumptions):
            inner = self._entered(node, helper, frame)
            value = join([self._traced(each, inner) for each in returned(helper)])
            return self._named(node, value)
        if (
            receiver
            and name in NAMES["keeps_size_method"]
            and (name != "sum" or not arguments)
            and receiver.name not in ("np", "numpy")
        ):
            return self._value(receiver, frame)
        if arguments and name in ("min", "max"):
            return _extreme(name, [self._value(argument, frame) for argument in arguments])
        if arguments and (
            name in NAMES["keeps_size"] or name in NAMES["makes_bytes"] or name == "len"
        ):
            return self._converted(name, self._value(arguments[0], frame), arguments[1:], frame)
        if name == "get" and arguments and arguments[0].kind == "string":
            origin = vocabulary.origin_of(arguments[0].source.strip("\"'"))
            return Value(origin=origin)
        return self._named(node, UNKNOWN)

    def _lambda_named(self, callee: Node, frame: Frame) -> Node | None:
        if callee.kind != "name" or not self.outline.mentions("= lambda"):
            return None
        function = self.names.definition(callee, frame.assumptions)
        return function if function and function.kind == "lambda" else None

    def _converted(
        self, name: str, value: Value | None, rest: list[Node], frame: Frame
    ) -> Value | None:
        if name == "len":
            return replace(value, is_text=False) if value and value.is_text else UNKNOWN
        if value is None or value.constant is None:
            return value if name not in NAMES["makes_bytes"] else UNKNOWN
        if value.is_text or name == "sum":
            return UNKNOWN
        if name in NAMES["makes_bytes"]:
            return replace(value, is_text=True, origin=Origin(BYTE))
        if name == "round" and rest:
            digits = self._value(rest[0], frame)
            if not digits or digits.constant not in range(-30, 30):
                return replace(value, constant=None)
            return replace(value, constant=round(value.constant, int(digits.constant or 0)))
        if name in _ROUNDING:
            return replace(value, constant=Fraction(_ROUNDING[name](value.constant)))
        return value

    def _entered(self, call: Node, helper: Line, frame: Frame) -> Frame:
        given = passed(call, helper).items()
        return Frame({parameter: self._value(node, frame) for parameter, node in given})


def _extreme(name: str, values: list[Value | None]) -> Value | None:
    """What `min` or `max` gives. A constant among unknowns is a clamp, and keeps their scale."""
    numbers = [value.constant for value in values if value and value.constant is not None]
    if len(numbers) == len(values):
        return constant(min(numbers) if name == "min" else max(numbers))
    return join([value for value in values if not value or value.constant is None])


def _is_unpacked(node: Node) -> bool:
    """Whether this is one of several targets of an assignment."""
    statement = node.statement
    return (
        statement.kind == "assign"
        and node.parent.kind == "sequence"
        and node.end <= statement.children[-1].start
    )


def _is_stored_in(item: Node, source: Node) -> bool:
    """Whether `source` is assigned to this very item, earlier in the same function."""
    is_assigned = source.parent.kind == "assign" and source.parent.children[0].source.replace(
        "'", '"'
    ) == item.source.replace("'", '"')
    return is_assigned and source.end < item.start and source.line.scope is item.line.scope


def _is_property(function: Line) -> bool:
    decorator = function.previous
    return bool(decorator and re.fullmatch(r"@[\w.]*property\s*", decorator.source))
