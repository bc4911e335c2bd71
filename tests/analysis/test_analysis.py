"""Examples of what the analysis knows, and of where it must stop.

Each example ends in what `show(...)` is given: a number, `by(factor)` for an input times that
factor, or UNKNOWN.
"""

from fractions import Fraction
from math import prod

import pytest

from kibilint.analysis.program import Parsed, Program
from kibilint.analysis.values import UNKNOWN, Constant, Scaled
from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree


def by(factor):
    return "input times", Fraction(factor)


INPUT = by(1)
IN_KIB = by("1/1024")


def shown(code, *, is_exhaustive=False):
    tree = Tree(code + "\n", is_exhaustive=is_exhaustive)
    call = nodes.parent(tree.node_at(code.index("show(")))
    value = Program(Parsed(tree)).evaluate(call.args[0])
    if isinstance(value, Constant):
        return value.number
    return by(prod(value.factors)) if isinstance(value, Scaled) else value


def in_function(code):
    return "def main(n):\n    " + code.replace("\n", "\n    ")


def check(code, expected):
    assert shown(code) == expected
    assert shown(code, is_exhaustive=True) == expected


def examples(*rows):
    return pytest.mark.parametrize(("code", "expected"), rows)


@pytest.mark.parametrize("place", [str, in_function], ids=["module", "function"])
@examples(
    ("x = 1000", 1000),
    ("y = 1000", 1024),
    ("x *= 2", 2048),
    ("x: int = 1000", 1000),
    ("x: int", 1024),
    ("y = 1; x = 1000", 1000),
    ("del x", UNKNOWN),
    ("del y[x]", 1024),
    ("y, x = 1, 1000", 1000),
    ("(\n    y,\n    x,\n) = lookup()", INPUT),
    ("y, *x = 1, 1000", UNKNOWN),
    ("*y, x = 1, 2, 1000", UNKNOWN),
    ("y, z = x, x", 1024),
    ("for x in sizes: pass", UNKNOWN),
    ("for y in x: pass", 1024),
    ("with (\n    meter() as x,\n): pass", INPUT),
    ("with meter(x) as y: pass", 1024),
    ("with meter() as (x, y): pass", UNKNOWN),
    ("try: work()\nexcept OSError as x: pass", UNKNOWN),
    ("try: work()\nexcept x as y: pass", 1024),
    ("match reply:\n    case [x]: pass", UNKNOWN),
    ("match reply:\n    case [*x]: pass", UNKNOWN),
    ("match reply:\n    case {**x}: pass", UNKNOWN),
    ("match reply:\n    case Reply(x=y): pass", 1024),
    ("(x := 1000)", 1000),
    ("ready and (x := 1000)", UNKNOWN),
    ("f'{(x := 1000)}'", 1000),
    ("[(x := 1000) for y in sizes]", UNKNOWN),
    ("later = ((x := 1000) for y in sizes)\nx = 1024\nnext(later)", UNKNOWN),
    ("[x for x in sizes]", 1024),
    ("lambda: (x := 1000)", 1024),
    ("import x", INPUT),
    ("import x.y", INPUT),
    ("import y.x", 1024),
    ("from y import z as x", INPUT),
    ("from x import x as y", 1024),
    ("from oslo_utils.units import Mi as x", 2**20),
    ("def x(): pass", UNKNOWN),
    ("class x: pass", UNKNOWN),
    ("def f(x): x = 1000", 1024),
    ("class A:\n    x = 1000", 1024),
    ("work(x=1000)", 1024),
    ("y.x = 1000", 1024),
    ("# x = 1000\n'x = 1000'", 1024),
)
def test_what_binds_a_name(place, code, expected):
    check(place(f"x = 1024\n{code}\nshow(x)"), expected)


@examples(
    ("if a: x = 1000\nshow(x)", UNKNOWN),
    ("if a: x = 1000\nelse: x = 1000\nshow(x)", 1000),
    ("if a:\n    x = 1000\n    return\nshow(x)", 1024),
    ("if a: x = None\nshow(x)", 1024),
    ("show(x)\nx = 1000", 1024),
    ("while a:\n    show(x)\n    x = 1000", UNKNOWN),
    ("while a:\n    show(x)\n    x = 1000\n    break", 1024),
    ("while True:\n    x = 1000\n    if a: break\nshow(x)", 1000),
    ("for y in a: pass\nelse: x = 1000\nshow(x)", 1000),
    ("for y in a: break\nelse: x = 1000\nshow(x)", UNKNOWN),
    ("try:\n    work()\n    x = 1000\nexcept OSError:\n    show(x)", UNKNOWN),
    ("try: x = 1000\nexcept OSError: pass\nelse: show(x)", 1000),
    ("try: work()\nfinally: x = 1000\nshow(x)", 1000),
    ("with a:\n    work()\n    x = 1000\nshow(x)", UNKNOWN),
    ("with a:\n    x = 1000\n    show(x)", 1000),
    ("x = y[show(x)] = 1000", UNKNOWN),
    ("x = y[0] = show(x)", 1024),
    ("x = 0\nfor y in a: x += y / 1024\nshow(x)", IN_KIB),
    ("x = n\nfor y in a: x /= 1024\nshow(x)", UNKNOWN),
    ("show(n / 1024 + 5)", IN_KIB),
    ("show(n / 1024 + n / 1000)", UNKNOWN),
)
def test_which_bindings_reach_a_use(code, expected):
    check(in_function(f"x = 1024\n{code}"), expected)


@examples(
    ("def f(): show(x)", 1024),
    ("def f(): show(x)\nx = 1000", UNKNOWN),
    ("def f(x): show(x)", INPUT),
    ("def f(x=show(x)): pass", 1024),
    ("def f():\n    global x\n    x = 1000\nshow(x)", UNKNOWN),
    ("def f():\n    global x\n    show(x)", 1024),
    ("def f():\n    # the global x\n    x = 1000\nshow(x)", 1024),
    ("def f():\n    x = 1000\n    def g(): show(x)", 1000),
    ("def f():\n    x = 1000\n    def g():\n        global x\n        show(x)", 1024),
    ("def f():\n    x = 8\n    def g():\n        nonlocal x\n        x = 9\n    show(x)", UNKNOWN),
    ("def f():\n    x = 8\n    def g():\n        x = 9\n    show(x)", 8),
    ("def f():\n    x: int\n    def g():\n        nonlocal x\n        x = 9\n    show(x)", 9),
    ("class A:\n    x = 1000\n    show(x)", 1000),
    ("class A:\n    x = x * 2\n    show(x)", 2048),
    ("class A:\n    x = 1000\n    def f(self): show(x)", 1024),
    ("class A:\n    x = 1000\n    [show(x) for y in a]", 1024),
    ("class A:\n    x = 1000\n    [y for y in show(x)]", 1000),
    ("[show(x) for x in a]", INPUT),
    ("[show(x) for y in a]\nx = 1000", 1024),
    ("later = (show(x) for y in a)\nx = 1000", UNKNOWN),
    ("from limits import *\nshow(x)", UNKNOWN),
    ("from limits import *\nx = 1000\nshow(x)", 1000),
    ("from limits import *\nif a: y = 1000\nshow(y)", UNKNOWN),
)
def test_scopes(code, expected):
    check(f"x = 1024\n{code}", expected)


@examples(
    ("def f(n): return n / 1024\nshow(f(a))", IN_KIB),
    ("f=lambda n:n/1024\nshow(f(a))", IN_KIB),
    ("show((lambda n: n / 1024)(a))", IN_KIB),
    ("@cache\ndef f(): return 1024\nshow(f())", 1024),
    ("@doubled\ndef f(): return 1024\nshow(f())", INPUT),
    ("def f(n): return n\nshow(f(*a))", UNKNOWN),
    ("def f(n): return f(n)\nshow(f(1))", UNKNOWN),
    ("def f():\n    yield 1\n    return 1024\nshow(f())", UNKNOWN),
    ("def f():\n    def g(): yield 1\n    return 1024\nshow(f())", 1024),
    ("def f(n, by=1024): show(n / by)", IN_KIB),
    ("def f(by=1024):\n    def g(): return by\n    return g()\nshow(f(1000))", 1000),
    ("x = None\ndef f(n):\n    global x\n    if a: x = n\n    return x\nshow(f(1024))", INPUT),
    ("class A:\n    def f(self, n): return n\n    def g(self): show(self.f(8))", 8),
    ("class A:\n    def f(me, n=9): return n\n    def g(self): show(self.f(8))", 8),
    ("class A:\n    def f(self, n): return n\nshow(A.f(a, 8))", 8),
    ("class A:\n    @classmethod\n    def f(kind, n=9): return n\nshow(A.f(8))", 8),
    ("class A:\n    @staticmethod\n    def f(cls, n=9): return n\nshow(A.f(8))", 9),
    ("show(pow(2, exp=10))", 1024),
    ("show(pow(exp=10, base=2))", UNKNOWN),
    ("show(round(1024.2))", 1024),
    ("round = other\nshow(round(1024.2))", INPUT),
)
def test_calls(code, expected):
    check(code, expected)


@examples(
    ("", 1024),
    ("print(table, len(table), table.get('k'))", 1024),
    ("table['other'] = 1000", 1024),
    ("table['k'] = 1000", UNKNOWN),
    ("def f(): table['k'] *= 2", UNKNOWN),
    ("table[key] = 1000", INPUT),
    ("table.update(k=1000)", INPUT),
    ("change(table)", INPUT),
    ("alias = table", INPUT),
    ("table = {'k': 1024, **others}", INPUT),
    ("table = {**others, 'k': 1000}", 1000),
    ("table = load()\ntable['k'] = 1000", 1000),
    ("table = load()\nif a: table['k'] = 1000", INPUT),
    ("table = other\ntable['k'] = 1000\nother['k'] = 8", INPUT),
    ("table = other = {}\ntable['k'] = 1000\nother['k'] = 8", INPUT),
    ("table['k'] = 1000 +", INPUT),
    ("def f():\n    table['k'] = 1000 +", INPUT),
)
def test_a_dictionary(code, expected):
    check(f"table = {{'k': 1024}}\n{code}\nshow(table['k'])", expected)


@examples(
    ("", IN_KIB),
    ("row.append(b / 1024)", IN_KIB),
    ("row.append(b / 1000)", UNKNOWN),
    ("row += [b / 1000]", UNKNOWN),
    ("change(row)", UNKNOWN),
    ("row[0] = 1000", 1000),
    ("row[0] = 1000\nrow.sort()", UNKNOWN),
    ("row[0] = 1000\ndel row[1]", UNKNOWN),
    ("row = [a / 1024] * 1024", UNKNOWN),
    ("row = row * 1024", UNKNOWN),
    ("row = row[1:]", IN_KIB),
    ("row = row[1:]\nrow.append(b)", UNKNOWN),
    ("def f(): return [a / 1024]\nrow = f()", IN_KIB),
    ("def f(): return [a / 1024]\nrow = f()\nrow.insert(0, b)", UNKNOWN),
)
def test_a_list(code, expected):
    check(f"row = [a / 1024]\n{code}\nshow(row[0])", expected)


@examples(
    ("", 1024),
    ("A.x = 1000", UNKNOWN),
    ("other.x = 1000", UNKNOWN),
    ("for other.x in a: pass", UNKNOWN),
    ("setattr(other, 'x', 1000)", UNKNOWN),
    ("other.y = other.x", 1024),
    ("class B(A):\n    x = 1000", UNKNOWN),
    ("class B:\n    x = 1000", 1024),
    ("class B(A):\n    def g(self): self.x //= 2", UNKNOWN),
    ("class B:\n    def g(self): self.x = 1000", 1024),
    ("def g(other):\n    other.x = 1000 +", UNKNOWN),
    ("def g(other):\n    x = 1000 +", 1024),
    ("    y = other.x +", 1024),
)
def test_an_attribute(code, expected):
    check(f"class A:\n    x = 1024\n    def f(self): show(self.x)\n{code}", expected)


@pytest.mark.parametrize("place", [str, in_function], ids=["module", "function"])
@examples(
    ("x = 1000 +", UNKNOWN),
    ("y = 1000 +", 1024),
    ("y = work(1,", 1024),
    ("y = 'x' +", 1024),
    ("y = x.real +", 1024),
    ("y = x +", UNKNOWN),
    ("x = 1000 +\nx = 8", 8),
    ("for x in\n    pass", UNKNOWN),
    ("if a ==:\n    x = 1000", UNKNOWN),
    ("if a ==:\n    y = 1000", 1024),
    ("else:\n    y = 1000", 1024),
)
def test_a_statement_that_does_not_parse_hides_only_its_names(place, code, expected):
    check(place(f"x = 1024\n{code}\nshow(x)"), expected)


def test_a_half_typed_header_keeps_its_body():
    check("x = 1024\ndef f\n    n,\n):\n    x = 1000\nshow(x)", 1024)
    check("x = 1024\ndef f\n    n,\n):\n    x = 1000\n    show(x)", 1000)


def test_a_name_is_no_input_for_being_in_a_later_line_that_does_not_parse():
    check("x = 1024\ndef f():\n    show(x)\n    work(x,", UNKNOWN)


@examples(
    ("def f[T](n): return n / 1024\nshow(f(a))", IN_KIB),
    ("class A[T: (int, str)]:\n    x = 1024\nshow(A.x)", 1024),
    ("x = 1024\ntype y = int\nshow(x)", 1024),
    ("x = 1024\ntype x = int\nshow(x)", UNKNOWN),
    ('x = 1024\nf"{a["k"]} {show(x)}"', 1024),
    ("x = 1024\nprint 'size', show(x)", 1024),
    ("print >>log, show(1.05)", Fraction("1.05")),
    ("raise Error, show(1024)", 1024),
    ("show(1024L)", 1024),
    ("show(0xFFL)", 255),
    ("show(02000)", 1024),
    ("x1l = 1024\nprint show(x1l)", 1024),
    ("x = 1024\ntry: work()\nexcept Error, y: pass\nshow(x)", 1024),
    ("x = 1024\ntry: work()\nexcept Error, x: pass\nshow(x)", UNKNOWN),
)
def test_syntax_of_other_pythons(code, expected):
    check(code, expected)


@pytest.mark.parametrize("place", [str, in_function], ids=["module", "function"])
@pytest.mark.parametrize("line", ["x = x + 0", "x += 0", "x, y = x, 0", "x = same(x)"])
def test_a_long_chain_is_unknown(place, line):
    start = "def same(n): return n\nx = 1024\n"
    check(place(start + f"{line}\n" * 10 + "show(x)"), 1024)
    check(place(start + f"{line}\n" * 300 + "show(x)"), UNKNOWN)


def test_deep_nesting_is_unknown():
    unpacking = "(" * 60 + "x" + ",)" * 60 + " = x\n"
    check("x = 1\n" + unpacking * 60 + "show(x)", UNKNOWN)
    doubling = "x = y = 1\n" + "x = (x, x)\ny = (y, y)\n" * 28
    check(doubling + "show((x if a else y)[0][0][0])", UNKNOWN)


def test_deeply_nested_classes_leave_the_rest_known():
    headers = "".join(" " * depth + "class A:\n" for depth in range(400))
    check("x = 1024\n" + headers + " " * 400 + "y = x\nshow(x)", 1024)


def test_a_stray_carriage_return_is_no_line_end():
    check("def f():\n x = 1\r y = 2\r z = 3\n show(z)", UNKNOWN)


def test_many_branches_take_little_work():
    check(in_function("x = n / 1024\n" + "if a: x += 1\n" * 25 + "show(x)"), IN_KIB)
    check(in_function("x = n\nwhile a:\n" + "    if a: x *= 2\n" * 25 + "show(x)"), UNKNOWN)


@pytest.mark.parametrize(("distance", "expected"), [(100, 1024), (3100, UNKNOWN)])
def test_a_binding_that_is_too_far_away_is_unknown(distance, expected):
    check(in_function("x = 1\nx = 1024\n" + "work()\n" * distance + "show(x)"), expected)


@examples(
    ("show(2**1000)", 2**1000),
    ("show(2**2000)", UNKNOWN),
    ("show(9**9**9)", UNKNOWN),
    ("show(1 << 10**9)", UNKNOWN),
    ("show(1 / 0)", UNKNOWN),
    ("show(1e999)", UNKNOWN),
    ("x = 1" + " + 1" * 500 + "\nshow(x)", UNKNOWN),
)
def test_arithmetic_that_is_too_large_is_unknown(code, expected):
    check(code, expected)


@examples(
    ("n = 1\ndef reset():\n    global other, \\\n        n\n    n = 2\nshow(n)", UNKNOWN),
    ("n = 1\ndef reset():\n    global n;n = 2\nshow(n)", UNKNOWN),
    ("def \\\n  kib(n):\n    return n / 1024\nshow(kib(x))", IN_KIB),
    ("(kib) = lambda n: n / 1024\nshow(kib(x))", IN_KIB),
    ("class \\\n  Gate:\n    LIMIT = 5\nshow(Gate.LIMIT)", 5),
    ("class Gate:\n    n = 5\ndef f(gate):\n    (gate.  # why\n     n) = 6\nshow(Gate.n)", UNKNOWN),
    (in_function("n = 1\n[first, *n] = sizes\nshow(n)"), UNKNOWN),
)
def test_tests_on_the_text_miss_no_binding(code, expected):
    check(code, expected)
