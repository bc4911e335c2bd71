"""What well-known functions, such as `round` and `enumerate`, make of their arguments."""

import ast
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from kibilint.analysis import texts
from kibilint.analysis.arithmetic import operate
from kibilint.analysis.values import (
    MAX_ITEMS,
    UNKNOWN,
    Blob,
    Constant,
    Flag,
    Items,
    MarkedText,
    Number,
    Scaled,
    Table,
    Unknown,
    Value,
    as_python,
    constant,
    is_known,
    join,
    length_of,
    table_of,
)
from kibilint.analysis.vocabulary import NAMES

OPERATORS: dict[str, ast.operator] = {
    "pow": ast.Pow(),
    "truediv": ast.Div(),
    "old_div": ast.Div(),
    "floordiv": ast.FloorDiv(),
}
LOGARITHMS = {"log": math.e, "log2": 2, "log10": 10}
_ROUNDING: dict[str, Callable[[Fraction], Fraction | int]] = {
    "int": math.trunc,
    "long": math.trunc,
    "trunc": math.trunc,
    "floor": math.floor,
    "ceil": math.ceil,
    "round": round,
    "abs": abs,
    "fabs": abs,
}
_ONE_BYTE = Blob(Constant(Fraction(1), is_length=True))


def passes_on_size(name: str) -> bool:
    """True for `round` and `len`, whose arguments tell the size of their result."""
    is_listed = name in NAMES["keeps_size"] or name in NAMES["makes_bytes"]
    return is_listed or name in ("pow", "chr", "min", "max", "len")


def call(name: str, given: Sequence[Value], named: Mapping[str, Value]) -> Value | None:
    """The result of a library function. None if it is not understood."""
    try:
        return _on_items(name, given, named) or _on_numbers(name, [*given, *named.values()])
    except (TypeError, ValueError, IndexError, ArithmeticError):
        return UNKNOWN  # arguments of the wrong kind, as in `range("a")` or `log(0)`


def _on_numbers(name: str, arguments: list[Value]) -> Value | None:
    # `sum` and `max` make one number of a list.
    arguments = [
        replace(each, is_list=False) if isinstance(each, Scaled) else each for each in arguments
    ]
    match name, arguments:
        case _, [left, right] if name in OPERATORS:
            return operate(OPERATORS[name], left, right)
        case "chr", [_]:
            return _ONE_BYTE
        case "min" | "max", [_, *_]:
            return _extreme(name, arguments)
        case "len", [text]:
            return length_of(text)
        case _, [Constant(number=number), *base] if name in LOGARITHMS:
            power = math.log(number, as_python(base[0]) if base else LOGARITHMS[name])
            return constant(Fraction(power))
        case _, [Constant() as size] if name in NAMES["makes_bytes"]:
            return Blob(replace(size, is_length=True))
        case _, [first, *_] if name in NAMES["makes_text"]:
            return texts.text_of(first)
        case _, [first, *rest] if name in NAMES["keeps_size"] or name in _ROUNDING:
            return _same_size(name, texts.unwrapped(first), rest)
    return None


def _same_size(name: str, value: Value, rest: Sequence[Value]) -> Value | None:
    match name, value, rest:
        case "round", Constant() as exact, [Constant(number=digits)] if digits in range(-30, 30):
            return replace(exact, number=round(exact.number, int(digits)))
        case _, Constant() as exact, [] if name in _ROUNDING:
            return replace(exact, number=Fraction(_ROUNDING[name](exact.number)))
        case "round" | "int" | "sum", Constant(), _:
            return UNKNOWN
        case "Decimal" | "Fraction", MarkedText(string=written), [] if written.isdigit():
            return constant(int(written))
        case _, Flag(), _:
            return UNKNOWN
        case _, MarkedText(), _ if not is_known(value):
            return UNKNOWN
    return value if isinstance(value, Number | Unknown) else None


def _extreme(name: str, values: Sequence[Value]) -> Value | None:
    constants = [value for value in values if isinstance(value, Constant)]
    if len(constants) == len(values):
        choose = min if name == "min" else max
        return choose(constants, key=lambda value: value.number)
    # In `max(size, 1)` the constant is a bound, in the unit of the rest.
    found = join([value for value in values if not isinstance(value, Constant)])
    return found if isinstance(found, Scaled | Unknown) else None


def items_of(value: Value) -> list[Value] | None:
    """What a loop over a value gets. None if that is not known."""
    if isinstance(value, MarkedText) and is_known(value):
        return [value[index : index + 1] for index in range(len(value.string))]
    if isinstance(value, Table):
        return list(value.entries)
    return list(value.values) if isinstance(value, Items) else None


def _on_items(name: str, given: Sequence[Value], named: Mapping[str, Value]) -> Value | None:
    keywords: dict[Value, Value] = {texts.unplaced(key): value for key, value in named.items()}
    match name, given:
        case "range" | "xrange", _ if all(isinstance(each, Constant) for each in given):
            numbers = range(*map(as_python, given))
            return Items(list(map(constant, numbers))) if len(numbers) <= MAX_ITEMS else UNKNOWN
        case "dict" | "OrderedDict", []:
            return Table(keywords)
        case "dict" | "OrderedDict", [Table(entries=entries)]:
            return Table(entries | keywords)
    columns = [items for items in map(items_of, given) if items is not None]
    if not given or items_of(given[0]) is None:
        return None
    items = columns[0]
    match name:
        case "len" if not isinstance(given[0], MarkedText):
            return constant(len(items))
        case "list":
            return Items(items)
        case "tuple":
            return Items(tuple(items))
        case "reversed":
            return Items(items[::-1])
        case "enumerate":
            start = as_python([*given[1:], *named.values(), constant(0)][0])
            return Items([Items((constant(at), each)) for at, each in enumerate(items, start)])
        case "zip" if len(columns) == len(given):
            return Items([Items(row) for row in zip(*columns, strict=False)])
        case "dict" | "OrderedDict" if not named:
            return table_of([items_of(row) or [] for row in items])
        case "sorted":
            # The caller gives `key` as the list of the items' keys.
            keys = as_python(Items(items_of(named.get("key", given[0])) or []))
            is_reversed = "reverse" in named and bool(as_python(named["reverse"]))
            order = sorted(range(len(items)), key=keys.__getitem__, reverse=is_reversed)
            return Items([items[index] for index in order])
        case "min" | "max" if len(given) == 1 and is_known(given[0]) and not named:
            return _extreme(name, items)
    return None


def item(container: Value, index: Value) -> Value | None:
    """`container[index]`, for a sequence. None if that would be an IndexError."""
    items = items_of(container)
    if items is None or not isinstance(index, Constant) or index.number.denominator != 1:
        return UNKNOWN
    return items[int(index.number)] if -len(items) <= index.number < len(items) else None


def part(container: Value, bounds: Sequence[Value]) -> Value:
    """`container[start:stop:step]`."""
    try:
        wanted = slice(*map(as_python, bounds))
        if isinstance(container, Items):
            return Items(container.values[wanted])
        if isinstance(container, MarkedText) and is_known(container):
            return container[wanted]
    except (TypeError, ValueError):
        pass
    return UNKNOWN


def call_method(container: Items | Table, name: str, given: Sequence[Value]) -> Value | None:
    """A method of a tuple, a list or a dictionary. None if it is not understood."""
    match container, name, given:
        case Table(entries=entries), "items" | "iteritems", []:
            return Items([Items(row) for row in entries.items()])
        case Table(entries=entries), "keys" | "values", []:
            return Items(list(entries if name == "keys" else entries.values()))
        case Table(entries=entries), "copy", []:
            return Table(dict(entries))
        case Items(values=items), "copy", []:
            return Items(list(items))
        case Items(values=items), "index", [wanted]:
            is_found = is_known(container) and is_known(wanted) and wanted in items
            return constant(items.index(wanted)) if is_found else UNKNOWN
        case Items(values=list(changed)), "pop", [] | [Constant()]:
            index = given[0] if given else constant(-1)
            found = item(container, index)
            if found and found is not UNKNOWN:
                return changed.pop(as_python(index))
        case Items(values=list(changed)), "append", [added]:
            changed.append(added)
            return UNKNOWN
        case Items(values=list(changed)), "reverse", []:
            changed.reverse()
            return UNKNOWN
    return None
