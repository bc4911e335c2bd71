"""Removes right conversions of time from a tree's Python, and counts the faults that are caught.

usage: python benchmarks/seeded_conversions.py TREE...

A place is a product such as `delay_ms / 1000` that goes to a function in known.toml, directly or
through one local variable. The search shares that table with kibilint, and none of its inference.
A method counts by its name alone, whatever its object is. Each fault is checked in memory, in its
file alone, and is caught if it gets a new error. The tree is neither changed nor run.
"""

import ast
import gc
import re
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path

from kibilint.analysis.inference.known_table import TAKES, UNITS_BY_WORD, Parameter

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
from support import findings

MAX_PLACES = 100
RULES = ("unit-mismatch", "wrong-duration")
WRAPPERS = ("int", "float", "round", "max", "min")
# The words for each unit, by its length in seconds.
UNITS = {
    Fraction(1, 10**9): "ns|nanos|nanoseconds?",
    Fraction(1, 10**6): "us|usecs?|micros|microseconds?",
    Fraction(1, 1000): "ms|msecs?|millis|milliseconds?",
    Fraction(1): "s|secs?|seconds?",
    Fraction(60): "mins?|minutes?",
    Fraction(3600): "hrs?|hours?",
    Fraction(86400): "days?",
}
MAY_CONVERT = re.compile(
    r"[*/] *\(?(?:1_?000|60|24|3_?600|86_?400|1e|10 ?\*|0\.00)|(?:000|60|24|600|400)(?:\.0)? *\*"
    r"|[A-Z]_(?:PER|IN_AN?|TO)_[A-Z]+ *=|(?:MINUTE|HOUR|DAY) *="
)
# A text may stand this many lines below the name that it describes.
TEXT_REACH = 4

Parents = dict[ast.AST, ast.AST]


@dataclass
class Place:
    product: ast.BinOp
    operand: ast.expr  # what is left once the conversion is removed
    unit: Fraction  # of the operand, if the conversion is right
    is_method: bool


def number(node: ast.expr, constants: dict[str, Fraction]) -> Fraction | None:
    match node:
        case ast.Constant(value=int() | float() as value) if 0 < value < 1e30:
            return Fraction(str(float(value)))
        case ast.Name(id=name):
            return constants.get(name)
        case ast.BinOp(op=ast.Mult() | ast.Pow()):
            left, right = number(node.left, constants), number(node.right, constants)
            if left and right and isinstance(node.op, ast.Mult):
                return left * right
            return left ** int(right) if left and right and right < 20 else None
    return None


def split(node: ast.expr, constants: dict[str, Fraction]) -> tuple[ast.expr, Fraction]:
    """Takes `wait * 60 * 60` apart into `wait` and 3600."""
    if not isinstance(node, ast.BinOp):
        return node, Fraction(1)
    left, right = number(node.left, constants), number(node.right, constants)
    if right and isinstance(node.op, ast.Mult | ast.Div | ast.FloorDiv):
        operand, factor = split(node.left, constants)
        return operand, factor * right if isinstance(node.op, ast.Mult) else factor / right
    if left and isinstance(node.op, ast.Mult):
        operand, factor = split(node.right, constants)
        return operand, factor * left
    return node, Fraction(1)


def factor_constants(tree: ast.Module) -> dict[str, Fraction]:
    """Finds the constants that are named as factors, such as `MS_PER_SECOND` and `HOUR`."""
    found: dict[str, Fraction] = {}
    for statement in tree.body:
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                is_factor = re.search(r"_(PER|IN_AN?|TO)_|^(ONE_)?(MINUTE|HOUR|DAY)$", name)
                if is_factor and (amount := number(value, found)):
                    found[name] = amount
    return found


def imported_names(tree: ast.Module) -> dict[str, str]:
    found = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                found[alias.asname or alias.name] = prefix + alias.name
    return found


def parameters_of(call: ast.Call, imports: dict[str, str]) -> tuple[list[Parameter], bool]:
    """Gives a call's parameters of time, and whether it only has a known method's name."""
    word = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
    if word not in UNITS_BY_WORD and word not in imports:
        return [], False
    first, dot, rest = ast.unparse(call.func).partition(".")
    name = imports.get(first, first) + dot + rest
    if name in TAKES:
        return TAKES[name], False
    if first in imports or not isinstance(call.func, ast.Attribute):
        return [], False
    return method_parameters(word), True


@cache
def method_parameters(word: str) -> list[Parameter]:
    methods = (each for each in TAKES if re.search(rf"\.([A-Z]\w+|socket)\.{word}$", each))
    return [parameter for each in methods for parameter in TAKES[each]]


def arguments_of(call: ast.Call, parameter: Parameter) -> Iterator[ast.expr]:
    yield from (each.value for each in call.keywords if each.arg == parameter.keyword)
    if parameter.position is not None:
        yield from call.args[parameter.position : parameter.position + 1]


def products_in(node: ast.expr, parents: Parents, may_follow: bool = True) -> Iterator[ast.BinOp]:
    """Finds the products whose value an argument has, or adds to."""
    parts: list[ast.expr] = []
    match node:
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            parts = [node.left, node.right]
        case ast.BinOp():
            yield node
        case ast.Call(func=ast.Name(id=name)) if name in WRAPPERS:
            parts = node.args
        case ast.IfExp():
            parts = [node.body, node.orelse]
        case ast.Name() if may_follow:
            for value in values_above(node, parents):
                yield from products_in(value, parents, may_follow=False)
    for part in parts:
        yield from products_in(part, parents, may_follow)


def values_above(read: ast.Name, parents: Parents) -> Iterator[ast.expr]:
    """Finds what a variable is given earlier in its function."""
    scope: ast.AST = read
    while scope in parents and not isinstance(scope, ast.FunctionDef | ast.AsyncFunctionDef):
        scope = parents[scope]
    for name, value in assignments_in(scope):
        if name == read.id and value.lineno < read.lineno:
            yield value


@lru_cache(maxsize=16)
def assignments_in(scope: ast.AST) -> list[tuple[str, ast.expr]]:
    found = []
    for node in ast.walk(scope):
        match node:
            case ast.Assign(targets=[ast.Name(id=name)]):
                found.append((name, node.value))
    return found


def places_in(tree: ast.Module) -> list[Place]:
    parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    imports, constants = imported_names(tree), factor_constants(tree)
    found: dict[ast.AST, Place] = {}
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        parameters, is_method = parameters_of(call, imports)
        for parameter in parameters:
            arguments = arguments_of(call, parameter)
            for product in (each for value in arguments for each in products_in(value, parents)):
                operand, factor = split(product, constants)
                unit = parameter.unit * factor
                if factor != 1 and unit in UNITS and not number(operand, constants):
                    found.setdefault(product, Place(product, operand, unit, is_method))
    return list(found.values())


def source_of_unit(place: Place, text: str) -> str:
    """Tells whether a name or a text gives the operand's unit, or nothing does."""
    names = set(re.findall(r"[A-Za-z_]\w*", ast.unparse(place.operand))) - {"self", *WRAPPERS}
    words = UNITS[place.unit]
    if any(re.search(rf"(?i)(^|_)({words})(_|$)", name) for name in names):
        return "name"
    last = re.findall(r"[A-Za-z_]\w*", ast.unparse(place.operand))[-1].replace("_", "[-_]")
    nearby = rf"\b{last}\b(.*\n){{0,{TEXT_REACH}}}?.*[#\"':].*(?<![0-9] )\b(?i:{words})\b(?![=(])"
    return "text" if re.search(nearby, text) else "nothing"


def without_conversion(place: Place, text: str) -> str:
    lines, product = text.encode().splitlines(keepends=True), place.product
    assert product.end_lineno
    before = b"".join(lines[: product.lineno - 1]) + lines[product.lineno - 1][: product.col_offset]
    after = lines[product.end_lineno - 1][product.end_col_offset :]
    after += b"".join(lines[product.end_lineno :])
    return f"{before.decode()}({ast.unparse(place.operand)}){after.decode()}"


def errors_in(text: str, name: str) -> int:
    return sum(each.rule in RULES for each in findings(text, name))


def all_places(trees: list[str]) -> Iterator[tuple[Path, str, Place]]:
    for path in sorted(path for tree in trees for path in Path(tree).rglob("*.py")):
        try:
            text = path.read_text("utf-8-sig")
            places = places_in(ast.parse(text)) if MAY_CONVERT.search(text) else []
        except (OSError, SyntaxError, ValueError, RecursionError):
            continue
        yield from ((path, text, place) for place in places)


def main(trees: list[str]) -> None:
    warnings.simplefilter("ignore")
    seeded: Counter[str] = Counter()
    caught: Counter[str] = Counter()
    for path, text, place in all_places(trees):
        source = source_of_unit(place, text)
        faulty = without_conversion(place, text)
        is_caught = errors_in(faulty, path.name) > errors_in(text, path.name)
        seeded[source] += 1
        caught[source] += is_caught
        result = "caught" if is_caught else "missed"
        kind = "method" if place.is_method else "function"
        print(result, source, kind, f"{path}:{place.product.lineno}", ast.unparse(place.product))
        if seeded.total() == MAX_PLACES:
            break
    for source in ("name", "text", "nothing"):
        print(f"unit given by {source}: {caught[source]} of {seeded[source]} caught")


if __name__ == "__main__":
    gc.set_threshold(100_000)
    main(sys.argv[1:])
