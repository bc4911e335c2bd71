"""Generates programs with probes in them, and runs them in exact fractions.

A probe is a call such as `probe(3, a / 1024)`. Running a program shows what each probe sees.
Every input is a large prime, so a value shows by which factors its input was multiplied.
"""

import ast
import contextlib
import random
from collections import defaultdict
from fractions import Fraction
from textwrap import indent

PRIMES = [1_000_003, 1_000_033, 1_000_037, 1_000_039, 1_000_081, 1_000_099, 1_000_117, 1_000_121]
# The analysis lets these stand beside a scaled value, as a "not measured" does.
_SMALL_CONSTANTS = [0, -1]

# In a template, `{x}` is what the method `x` of `_Writer` writes, anew for each field.
_EXPRESSIONS = [
    "{name}",
    "{name} {operator} {factor}",
    "{name} {operator} {factor}",
    "source()",
    "source() {operator} {factor}",
    "source() {operator} {factor}",
    "{factor}",
    "{small}",
]
# Each feature has its statements and its expressions. A program uses a few features.
_FEATURES = {
    "branches": (
        ["if flag():\n{block}", "if flag():\n{block}\nelif flag():\n{block}\nelse:\n{block}"],
        ["({value} if flag() else {value})", "({value} or {value})", "({value} and {value})"],
    ),
    "loops": (
        [
            "for {name} in several():\n{loop}",
            "for _ in several():\n{loop}\nelse:\n{block}",
            "for {name} in ({value}, {value}):\n{loop}",
            "while flag():\n{loop}",
            "while flag():\n{loop}\nelse:\n{block}",
            "while True:\n    if flag():\n        break\n{loop}",
            "a = source() / 1024\nwhile flag():\n    probe({number}, a)\n    a = {value}\n"
            "    if flag():\n        continue\n    a = source() / 1024",
        ],
        [],
    ),
    "try": (
        [
            "try:\n{risky}\nexcept Exception:\n{block}",
            "try:\n{risky}\nexcept KeyError:\n{block}\nexcept Exception:\n{block}\nelse:\n{block}",
            "try:\n{risky}\nfinally:\n{block}",
            "try:\n{risky}\nexcept KeyError:\n{risky}\nelse:\n{risky}\nfinally:\n{block}",
            "for _ in several():\n{leaving}",
            "while True:\n    try:\n        a = {value}\n        break\n"
            "    finally:\n        a = {value}\nprobe({number}, a)",
        ],
        [],
    ),
    "with": (
        [
            "with opened() as {name}:\n{block}",
            "with swallowing():\n{risky}",
            "with swallowing(), opened(risk()) as {name}:\n{risky}",
            "with swallowing() as ({name}, {name}):\n{block}",
        ],
        [],
    ),
    "unpacking": (
        [
            "{name}, {name} = {value}, {value}",
            "{name}, *_, {name} = {value}, {value}, {value}",
            "[{name}, ({name}, _)] = {value}, ({value}, {value})",
            "{name}, {name} = source(), source()",
            "{name} = {name} = {value}",
        ],
        ["({value}, {value})[1]"],
    ),
    "walrus": (
        ["if flag() and ({name} := {value}):\n{block}", "[(a := {factor}) for _ in several()]"],
        ["({name} := {value})"],
    ),
    "match": (
        [
            "match several():\n    case [{name}]:\n{case}\n    case _:\n{case}",
            "match several():\n    case [{name}, *_] if flag():\n{case}\n    case []:\n{case}",
            "match [source()]:\n    case [a] if flag():\n{case}\n"
            "    case _:\n        probe({number}, a)",
            "match {{'k': source()}}:\n    case {{'k': {name}}} if flag():\n{case}",
        ],
        [],
    ),
    "comprehensions": (
        [
            "[probe({number}, {name} / 1024) for {name} in several()]",
            "[probe({number}, {name}) for a in (a / 1000, a / 1000) for b in several() if flag()]",
            "[probe({number}, a) for a in (a, a)]",
            "later = (probe({number}, {name}) for _ in several())\n{assignment}\nlist(later)",
            "later = ((a := {factor}) for _ in several())\n{assignment}\nlist(later)",
        ],
        [],
    ),
    "del": (["if flag():\n    del {name}\n{assignment}"], []),
    "closures": (["{closure}"], ["(lambda: {name})()"]),
    "helpers": (
        ["{name} = swap({value})"],
        [
            "shrink({value})",
            "shrink({value}, by={factor})",
            "wrapped({value}, {factor})",
            "both({value})[1]",
            "recalled({value})",
        ],
    ),
    "dictionaries": (
        [
            "table['k'] = {value}",
            "table['k'] = {value}\nprobe({number}, table['k'])",
            "table['other'] = {value}",
            "table['k'] {operator}= {factor}",
            "table = {{'k': {value}}}",
            "table.update(k={value})",
            "alias = table\nalias['k'] = {value}",
            "alias = table\nalias['k'] = {value}\ntable['k'] = {value}\n{name} = alias['k']",
            "change(table)",
        ],
        ["table['k']"] * 3,
    ),
    "lists": (
        [
            "row.append({value})",
            "row.insert(0, {value})",
            "row[0] = {value}",
            "row[0] = {value}\nrow.reverse()",
            "row = [source() / 1024] * 2",
            "row = listed()",
            "row += [{value}]",
            "twin = row\ntwin.append({value})",
        ],
        ["row[0]", "row[-1]"],
    ),
    "attributes": (
        ["Box.shared = {value}", "box.own = {value}", "box.put({value})", "box.own /= 1024"],
        ["Box.shared", "box.own", "box.get()", "Box.scaled({value})"],
    ),
}
_DEFINITIONS = {
    "helpers": """\
kept = source() / 1024
def shrink(n, by=1024):
    return n / by
def wrapped(n, by=1000):
    def inner():
        return n / by
    return inner()
def both(n):
    return n, n * 1000
def swap(n):
    global kept
    old, kept = kept, mark(n) and n
    return old
last = None
def recalled(n):
    global last
    if last is None:
        last = n
    mark(n)
    return last""",
    "dictionaries": "def change(given):\n    given['k'] = source() * 1000",
    "lists": "def listed():\n    return [source() / 1024]",
    "attributes": """\
class Box:
    shared = {factor}
    def __init__(self):
        self.own = source() {operator} {factor}
    def put(self, n):
        mark(n)
        self.own = n / 1024
    def get(self):
        probe({number}, self.shared)
        return probe({number}, self.own)
    @classmethod
    def scaled(cls, n):
        return n / cls.shared
box = Box()""",
}
_SETUP = {"dictionaries": "table = {{'k': {factor}}}", "lists": "row = [source() / 1024]"}


class _Writer:
    def __init__(self, seed):
        self._random = random.Random(seed)
        self._features = self._random.sample(list(_FEATURES), self._random.randint(1, 3))
        self._statements = [each for name in self._features for each in _FEATURES[name][0]]
        self._statements = self._random.sample(self._statements, min(len(self._statements), 4))
        self._expressions = [each for name in self._features for each in _FEATURES[name][1]]
        self._is_function = self._random.random() < 0.7
        self._is_in_loop = False
        self._depth = self._probes = 0

    def program(self):
        definitions = [self._fill(_DEFINITIONS.get(name, "")) for name in self._features]
        body = [self._fill(f"{name} = source() {{operator}} {{factor}}") for name in "abc"]
        body += [self._fill(_SETUP.get(name, "")) for name in self._features]
        body += [self._statement() + "\n" + self.probe() for _ in range(4)]
        body += [f"probe({self.number()}, {name})" for name in "abc"]
        code = "\n".join(filter(None, body))
        if self._is_function:
            code = f"def main():\n{indent(code, '    ')}\nmain()"
        return "\n".join([*filter(None, definitions), code, ""])

    def __getitem__(self, field):
        return getattr(self, field)()

    def _fill(self, *templates):
        return self._random.choice(templates).format_map(self)

    def _statement(self):
        chance = self._random.random()
        if chance < 0.6 and self._depth < 2:
            return self._fill(*self._statements)
        if chance > 0.8 and self._is_in_loop:
            return self._fill("if flag():\n    break", "if flag():\n    continue")
        if chance > 0.95 and self._is_function and self._depth:
            return "if flag():\n    return"
        return self.assignment()

    def _nested(self, *templates, is_in_loop=None):
        outer = self._is_in_loop
        self._is_in_loop = outer if is_in_loop is None else is_in_loop
        self._depth += 1
        code = self._fill(*templates)
        self._depth -= 1
        self._is_in_loop = outer
        return indent(code, "    ")

    def statements(self):
        writers = [self._statement, self._statement, self.probe]
        self._random.shuffle(writers)
        return "\n".join(write() for write in writers[: self._random.randint(1, 3)])

    def block(self):
        return self._nested("{statements}")

    def loop(self):
        return self._nested("{statements}", is_in_loop=True)

    def risky(self):
        return self._nested("{statements}\nrisk()\n{statements}", "risk()\n{assignment}")

    def leaving(self):
        jumps = ("break", "continue")
        templates = [f"try:\n{{block}}\n    {jump}\nfinally:\n{{block}}" for jump in jumps]
        return self._nested(*("{probe}\n" + each for each in templates), is_in_loop=True)

    def case(self):
        return indent(self.block(), "    ")

    def closure(self):
        name = f"inner{self.number()}"
        keyword = "nonlocal" if self._is_function else "global"
        declaration = self._fill(f"{keyword} a, b, c", f"{keyword} {{name}}", "pass")
        body = self._fill(declaration + "\n{name} = source() {operator} {factor}\n{probe}")
        return f"def {name}():\n{indent(body, '    ')}\n{self.assignment()}\n{name}()"

    def assignment(self):
        return self._fill("{name} = {value}", "{name} = {value}", "{name} {operator}= {factor}")

    def probe(self):
        return self._fill("probe({number}, {name})", "probe({number}, {value})")

    def value(self):
        is_plain = not self._expressions or self._random.random() < 0.65 or self._depth > 3
        self._depth += 1
        code = self._fill(*(_EXPRESSIONS if is_plain else self._expressions))
        self._depth -= 1
        return code

    def number(self):
        self._probes += 1
        return self._probes

    def name(self):
        return self._random.choice("aabc")

    def operator(self):
        return self._random.choice("//*")

    def factor(self):
        return self._random.choice(["1024", "1024", "1024", "1000", "2**20"])

    def small(self):
        return self._random.choice(_SMALL_CONSTANTS)


def generate(seed):
    return _Writer(seed).program()


def _call(name, *arguments):
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class Exact(ast.NodeTransformer):
    """Has Python work in fractions, so that its result can be compared exactly."""

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if not isinstance(node.op, ast.LShift | ast.RShift | ast.BitXor):
            if not isinstance(node.left, ast.List):
                node.left = _call("Fraction", node.left)
        return node

    def visit_AugAssign(self, node):
        self.generic_visit(node)
        if isinstance(node.op, ast.Div):
            node.value = _call("Fraction", node.value)
        return node

    def visit_Constant(self, node):
        is_float = isinstance(node.value, float)
        return _call("Fraction", ast.Constant(repr(node.value))) if is_float else node


class _MarksReads(ast.NodeTransformer):
    """An item or attribute that the analysis cannot follow is an input of its own."""

    def visit_Subscript(self, node):
        self.generic_visit(node)
        is_read = isinstance(node.ctx, ast.Load) and isinstance(node.value, ast.Name)
        return _call("mark", node) if is_read else node

    def visit_Attribute(self, node):
        is_read = isinstance(node.ctx, ast.Load) and node.value.id == "box"
        return _call("mark", node) if is_read else node

    def visit_Call(self, node):
        self.generic_visit(node)
        return _call("mark", node) if ast.unparse(node) == "mark(box.get)()" else node

    def visit_AugAssign(self, node):
        self.generic_visit(node)
        if isinstance(node.target, ast.Name):
            return node
        return [ast.Expr(_call("mark", ast.parse(ast.unparse(node.target)).body[0].value)), node]


def compiled(code, *transformers):
    tree = ast.parse(code)
    for transformer in transformers:
        tree = transformer.visit(tree)
    return compile(ast.fix_missing_locations(tree), "<generated>", "exec")


class Run:
    """One run of a program. `seen` has each probe's values, and `inputs` all that were inputs."""

    def __init__(self, program, seed):
        self.seen = defaultdict(set)
        self.inputs = set(PRIMES)
        self._random = random.Random(seed)
        names = "flag risk source several opened swallowing probe mark".split()
        # A program ends early if nothing catches an error, or if it reads a deleted name.
        with contextlib.suppress(LookupError, NameError, ZeroDivisionError):
            exec(program, {"Fraction": Fraction} | {name: getattr(self, name) for name in names})

    def flag(self):
        return self._random.random() < 0.5

    def risk(self):
        if self._random.random() < 0.3:
            raise self._random.choice([KeyError, IndexError])

    def source(self):
        return Fraction(self._random.choice(PRIMES))

    def several(self):
        return [self.source() for _ in range(self._random.randint(0, 3))]

    def opened(self, _=None):
        return contextlib.nullcontext(self.source())

    @contextlib.contextmanager
    def swallowing(self):
        with contextlib.suppress(LookupError, ValueError):
            yield self.several()

    def probe(self, number, value):
        self.seen[number].add(value)
        return value

    def mark(self, value):
        if isinstance(value, Fraction | int):
            self.inputs.add(value)
        return value


def runs(code, count):
    program = compiled(code, _MarksReads(), Exact())
    return [Run(program, seed) for seed in range(count)]
