"""Built-in functions, `math`, and what lists and dictionaries do."""

import ast
import math
from collections.abc import Callable
from dataclasses import replace

from kibilint.analysis.formatters import operators, texts
from kibilint.analysis.formatters.state import (
    MOST_ITEMS,
    Concrete,
    GiveUp,
    Raised,
    Run,
    Text,
    Unknown,
    Value,
    is_known,
    lost,
)
from kibilint.analysis.vocabulary import NAMES

_ROUNDINGS: dict[str, Callable[[Concrete], int]] = {
    "int": int,
    "long": int,
    "trunc": int,
    "floor": math.floor,
    "ceil": math.ceil,
    "round": round,
}
_LOGARITHMS = {"log": math.e, "log2": 2, "log10": 10}
_OPERATORS = {"pow": ast.Pow, "truediv": ast.Div, "floordiv": ast.FloorDiv, "old_div": ast.Div}


def items_of(value: Value) -> list[Value] | None:
    """What a loop over a value gets. None if that is not known."""
    if isinstance(value, Text) and is_known(value):
        return [value[index : index + 1] for index in range(len(value.string))]
    return list(value) if isinstance(value, tuple | list | dict) else None


def call(run: Run, node: ast.Call, name: str, given: list[Value], named: dict[str, Value]) -> Value:
    """The result of a library function. None if it is not one that is understood."""
    try:
        found = _on_numbers(run, node, name, given) if given else None
        return _on_items(name, given, named) if found is None else found
    except (TypeError, ValueError, OverflowError, ZeroDivisionError):
        # Arguments of the wrong kind, such as `range("a")` or `log(0)`.
        return lost(name, given)


def _on_numbers(run: Run, node: ast.Call, name: str, given: list[Value]) -> Value:
    first = given[0]
    if name in NAMES["makes_text"]:
        return texts.text_of(first)
    if name == "bool":
        return operators.is_true(run, first)
    if name in _OPERATORS and len(given) == 2:
        return operators.operate(run, _OPERATORS[name], first, given[1], node)
    if name == "divmod" and len(given) == 2:
        kinds = (ast.FloorDiv, ast.Mod)
        return tuple(operators.operate(run, kind, first, given[1], node) for kind in kinds)
    if name in ("min", "max") and len(given) > 1:
        return _extreme(run, node, name, given)
    if isinstance(first, Text) and first.lone_piece:
        first = first.lone_piece
        if name == "len" and first.number:
            return len(str(int(run.size_of(first))))
    if name in _LOGARITHMS:
        size = run.size_of(first) if isinstance(first, Unknown) and first.number else first
        return math.log(size, given[1] if len(given) > 1 else _LOGARITHMS[name])
    if name in _ROUNDINGS or name in NAMES["keeps_number"]:
        return _rounded(name, first, has_digits=len(given) > 1)
    return None


def _rounded(name: str, value: Value, *, has_digits: bool) -> Value:
    rounding = None if has_digits else _ROUNDINGS.get(name)
    if isinstance(value, Unknown):
        return replace(value, size=float(rounding(value.size))) if rounding else value
    if isinstance(value, Text) and name in ("Decimal", "Fraction") and value.string.isdigit():
        return int(value.string)
    if not isinstance(value, Concrete) or (has_digits and not isinstance(value, int)):
        return lost(name, value)
    if rounding:
        return rounding(value)
    return -value if name in ("abs", "fabs") and value < 0 else value


def _extreme(run: Run, node: ast.Call, name: str, given: list[Value]) -> Value:
    unknowns = [each for each in given if isinstance(each, Unknown)]
    if not unknowns:
        return min(given) if name == "min" else max(given)
    # `max(n, 1)` is on the scale of `n`, and `max(a, b)` on that of `a + b`.
    found = unknowns[0]
    for other in unknowns[1:]:
        found = operators.operate(run, ast.Add, found, other, node)
    return found


def _on_items(name: str, given: list[Value], named: dict[str, Value]) -> Value:
    if name in ("range", "xrange"):
        numbers = range(*given)
        return list(numbers) if len(numbers) <= MOST_ITEMS else lost(name, given)
    if name in ("dict", "OrderedDict") and all(isinstance(each, dict) for each in given):
        entries = {texts.unplaced(key): value for key, value in named.items()}
        return given[0] | entries if given else entries
    columns = [items for items in map(items_of, given) if items is not None]
    if not given or items_of(given[0]) is None:
        return None
    items = columns[0]
    match name:
        case "len":
            return len(items)
        case "list":
            return items
        case "tuple":
            return tuple(items)
        case "reversed":
            return items[::-1]
        case "enumerate":
            return list(enumerate(items, given[1] if given[1:] else named.get("start", 0)))
        case "zip" if len(columns) == len(given):
            return list(zip(*columns, strict=False))
        case "dict" | "OrderedDict" if not named:
            return dict(items)
        case "sorted" if is_known([*items, *named.values()]):
            return sorted(items, key=named.get("key"), reverse=bool(named.get("reverse")))
        case "min" | "max" if is_known(items) and not named:
            return min(items) if name == "min" else max(items)
        case "next":
            # Only a generator that is written in the call gets here, so this is its first item.
            return _first([*items, *given[1:]])
    return None


def _first(items: list[Value]) -> Value:
    if not items:
        raise Raised
    return items[0]


def item(run: Run, container: Value, index: Value) -> Value:
    """`container[index]`."""
    if isinstance(container, dict):
        return _first(_entries(run, container, index))
    items = items_of(container)
    if items is not None and isinstance(index, int):
        return _first([items[index]] if -len(items) <= index < len(items) else [])
    if items and len(items) == 2 and isinstance(index, Unknown) and index.is_plain:
        # `(1024, 1000)[si]`
        return items[operators.is_true(run, index)]
    return lost(container, index)


def _entries(run: Run, table: dict[Value, Value], key: Value) -> list[Value]:
    """The one value under a key, or none. An unknown key is each of the keys in turn."""
    for candidate, value in table.items():
        if operators.holds(run, ast.Eq, key, candidate):
            return [value]
    return []


def call_method(run: Run, container: Value, name: str, given: list[Value]) -> Value:
    """A method of a tuple, a list or a dictionary."""
    match container, name, given:
        case dict(), "items" | "iteritems", []:
            return list(container.items())
        case dict(), "keys", []:
            return list(container)
        case dict(), "values", []:
            return list(container.values())
        case dict(), "get", [key, *default]:
            return _first([*_entries(run, container, key), *default, None])
        case _, "copy", []:
            return dict(container) if isinstance(container, dict) else list(container)
        case tuple() | list(), "index", [wanted]:
            if not is_known([wanted, container]):
                return lost(container, wanted)
            return _first([index for index, each in enumerate(container) if each == wanted])
        case list(), "pop", [] | [int()]:
            found = item(run, container, given[0] if given else -1)
            container.pop(*given)
            return found
        case list(), "append", [added] if not isinstance(added, list | dict):
            run.show(added)
            container.append(added)
            run.count_items(container)
            return None
        case list(), "reverse", []:
            return container.reverse()
    raise GiveUp
