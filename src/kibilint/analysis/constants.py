"""Finds the constants in a piece of code that could be sizes, and what each is used as."""

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import filterfalse

from kibilint.analysis.arithmetic import operate
from kibilint.analysis.candidates import SMALLEST_SIZE, Candidate
from kibilint.analysis.literals import is_class_variable, is_made_of_literals
from kibilint.analysis.program import Program
from kibilint.analysis.purpose import names_for
from kibilint.analysis.values import Blob, Constant, Value, constant
from kibilint.analysis.vocabulary import CONSTANT_NAMES, SIZE_IN_STRING
from kibilint.syntax import nodes
from kibilint.units.scaling import is_prefix_factor

_PRODUCT = ast.Mult | ast.Div | ast.FloorDiv | ast.Pow | ast.LShift | ast.RShift
_ANNOTATED = ast.AnnAssign | ast.arg | nodes.Function
_LOOPS = ast.For | ast.GeneratorExp
_MAY_BE_CONSTANT = ast.Constant | ast.Name | ast.Attribute | ast.BinOp | ast.Call
_DIGITS = re.compile(SIZE_IN_STRING)


@dataclass(frozen=True)
class Found(Candidate):
    """A constant in Python code."""

    node: ast.AST
    value: Constant
    names: tuple[str, ...]
    is_whole: bool = True


def sizes_in(program: Program, roots: Iterable[ast.AST]) -> list[Found]:
    """The constants under some nodes that could be sizes, each before its own parts."""
    return _Finder(program, None).find(roots)


def sizes_in_function(program: Program, function: nodes.Function) -> list[Found]:
    """The sizes that a function holds, and the constants of its module and class that it uses."""
    return _Finder(program, _local_names(function)).find([function])


def _local_names(function: nodes.Function) -> set[str]:
    names = set()
    for node in nodes.walk(function):
        if type(node) is ast.Name and type(node.ctx) is ast.Store:
            names.add(node.id)
        elif type(node) is ast.arg:
            names.add(node.arg)
    return names


class _Finder:
    """With `local_names`, variables count where they are set, and not each time they are read."""

    def __init__(self, program: Program, local_names: set[str] | None) -> None:
        self._program = program
        self._local_names = local_names
        self._found: list[Found] = []

    def find(self, roots: Iterable[ast.AST]) -> list[Found]:
        for root in roots:
            self._search(root, is_whole=True)
        return [found for found in self._found if not found.is_no_size]

    def _search(self, node: ast.AST, *, is_whole: bool) -> None:
        if isinstance(node, _LOOPS) and (total := self._repeated_block(node)):
            self._found.append(total)
        if isinstance(node, _MAY_BE_CONSTANT) and (value := self._constant(node)):
            self._add(node, value, is_whole)
            is_whole = False
        elif isinstance(node, ast.BinOp):
            if part := self._constant_part(node):
                self._add(node, part, is_whole=False)
            # 4096 is only a part of `n + 4096`, but is still a size of its own in `"%d" % 4096`.
            is_whole = is_whole and isinstance(node.op, ast.Mod)
        for child in _operands(node):
            self._search(child, is_whole=is_whole)

    def _add(self, node: ast.AST, value: Constant, is_whole: bool) -> None:
        # In `n * 1024` and `5 * MB`, the factor is a conversion and the size of nothing.
        if _is_in_product(node) and is_prefix_factor(value.number) and not value.is_length:
            return
        if value.number <= 0 or (value.number < SMALLEST_SIZE and not is_whole):
            return
        found = Found(node, value, names_for(node), is_whole)
        if found.is_large_enough:
            self._found.append(found)

    def _constant(self, node: ast.AST) -> Constant | None:
        value = self._value(node)
        # The length of `"x" * 1024` is meant as a size. That of `GREETING = "Hello"` is not.
        if isinstance(value, Blob) and (value.length.conversions or isinstance(node, ast.BinOp)):
            return value.length
        return value if isinstance(value, Constant) else None

    def _value(self, node: ast.AST) -> Value | None:
        if isinstance(node, ast.Constant) and not isinstance(node.value, int | float):
            digits = _DIGITS.fullmatch(nodes.literal_text(node) or "")
            return constant(int(digits[0])) if digits else None
        if self._counts_here(node) and is_made_of_literals(self._program, node):
            return self._program.evaluate(node)
        return None

    def _counts_here(self, node: ast.AST) -> bool:
        if isinstance(node, ast.BinOp):
            return not _is_loose_factor(node)
        if isinstance(node, ast.Name | ast.Attribute) and not isinstance(node.ctx, ast.Load):
            return False
        if self._local_names is None:
            return True
        # Following every name that a function imports would read much of the project.
        if not nodes.name_of(node).isupper() and self._is_imported(node):
            return nodes.name_of(node) in CONSTANT_NAMES
        if isinstance(node, ast.Attribute):
            return node.attr in CONSTANT_NAMES or is_class_variable(self._program, node)
        return not (isinstance(node, ast.Name) and node.id in self._local_names)

    def _is_imported(self, node: ast.AST) -> bool:
        if not (isinstance(node, ast.Name) and self._program.tree.names.may_be_imported(node.id)):
            return False
        return self._program.scopes.is_imported_or_built_in(node)

    def _constant_part(self, product: ast.BinOp) -> Constant | None:
        """In `n * 4 * 1024`, each of the n may be 4 KiB."""
        if not isinstance(product.op, ast.Mult) or _is_loose_factor(product):
            return None
        operands = nodes.chain_of(product, ast.Mult)
        known = [each for each in operands if is_made_of_literals(self._program, each)]
        value: Value = constant(1)
        for operand in known if len(operands) > 2 else ():
            value = operate(ast.Mult(), value, self._program.evaluate(operand))
        if isinstance(value, Constant) and 0 < len(value.conversions) < len(value.factors):
            return value
        return None

    def _repeated_block(self, loop: ast.For | ast.GeneratorExp) -> Found | None:
        """The total of `for _ in range(n): file.write(block)`, or of joining n such blocks."""
        match loop:
            case ast.For(body=[ast.Expr(ast.Call(func=ast.Attribute(attr="write"), args=[block]))]):
                counter = loop.iter
            case ast.GeneratorExp(elt=block, generators=[ast.comprehension(iter=counter, ifs=[])]):
                if nodes.called_name(nodes.parent(loop)) != "join":
                    return None
            case _:
                return None
        match counter:
            case ast.Call(func=ast.Name(id="range"), args=[count]):
                evaluate = self._program.evaluate
                if is_made_of_literals(self._program, count):
                    total = operate(ast.Mult(), evaluate(count), evaluate(block))
                    if isinstance(total, Blob):
                        return Found(counter, total.length, ("written",))
        return None


def _operands(node: ast.AST) -> list[ast.AST]:
    """A node's children, without the name of a function or of an attribute's owner."""
    if isinstance(node, ast.Attribute):
        return [] if isinstance(node.value, ast.Name | ast.Attribute) else [node.value]
    children = nodes.direct_children(node)
    if isinstance(node, ast.Call):
        return _operands(node.func) + children[1:]
    is_annotated = isinstance(node, _ANNOTATED)
    return list(filterfalse(nodes.is_annotation, children)) if is_annotated else children


def _is_in_product(node: ast.AST) -> bool:
    owner = nodes.parent(node)
    if nodes.called_name(owner) in ("int", "float"):
        return _is_in_product(owner)
    return isinstance(owner, ast.BinOp | ast.AugAssign) and isinstance(owner.op, _PRODUCT)


def _is_loose_factor(node: ast.BinOp) -> bool:
    """As `20 * 1024` is in `20 * 1024 * 1024`, which is one size and has no 20 KiB in it."""
    owner = nodes.parent(node)
    is_first = isinstance(owner, ast.BinOp) and node is owner.left
    is_continued = is_first and isinstance(getattr(owner, "op", None), ast.Mult)
    return is_continued and isinstance(node.op, ast.Mult) and not _starts_with_string(node)


def _starts_with_string(node: ast.expr) -> bool:
    """`b"x" * 1024` is a block of its own in `b"x" * 1024 * 100`."""
    return isinstance(node, ast.BinOp) and nodes.is_string(node.left)
