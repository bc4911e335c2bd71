"""Turns libcst's nodes into shapes with offsets.

libcst's own position provider triples the cost of a parse. The leaves come in source order with
their exact text, so a cursor that follows them through the source finds the same places.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import libcst as cst

from kibilint.syntax.nodes import Shape
from kibilint.units.numbers import MAX_DIGITS, MAX_EXPONENT

# fmt: off
_OPERATORS = {
    "Add": "+", "Subtract": "-", "Multiply": "*", "Divide": "/", "FloorDivide": "//",
    "Modulo": "%", "Power": "**", "LeftShift": "<<", "RightShift": ">>", "BitXor": "^",
    "Minus": "-", "Plus": "+", "Not": "not", "And": "and", "Or": "or", "LessThan": "<",
    "LessThanEqual": "<=", "GreaterThan": ">", "GreaterThanEqual": ">=", "In": "in", "NotIn": "in",
}
# fmt: on


def _operator(node: cst.CSTNode) -> str:
    return _OPERATORS.get(type(node).__name__.removesuffix("Assign"), "?")


def _number(text: str) -> Fraction | None:
    text = text.replace("_", "").lower()
    if len(text) > MAX_DIGITS or text.endswith("j"):
        return None
    if text.startswith(("0x", "0o", "0b")):
        return Fraction(int(text, 0))
    exponent = text.partition("e")[2]
    return None if exponent and abs(int(exponent)) > MAX_EXPONENT else Fraction(text)


class Lowering:
    """Lowers the nodes of one source text, in order. Comments must have been blanked out."""

    def __init__(self, source: str, cursor: int = 0) -> None:
        self._source, self._cursor = source, cursor

    def lower(self, node: Any) -> Shape:
        # On a class or an import, `lpar` is a single bracket that belongs to the statement.
        brackets = getattr(node, "lpar", None)
        opening = (
            [self._find("(") for _ in brackets]
            if brackets and isinstance(brackets, tuple | list)
            else []
        )
        handler: Callable[[Any], Shape] = getattr(self, f"_{type(node).__name__}", self._other)
        shape = handler(node)
        for _ in opening:
            self._find(")")
        return shape._replace(start=opening[0], end=self._cursor) if opening else shape

    def _find(self, text: str) -> int:
        start = self._source.index(text, self._cursor)
        self._cursor = start + len(text)
        return start

    def _find_word(self, word: str) -> int:
        """A name can also be spelled inside a keyword that the cursor has not passed."""
        source = self._source
        while True:
            start = self._find(word)
            edges = source[start - 1 : start] + source[self._cursor : self._cursor + 1]
            if not any(edge.isalpha() or edge == "_" for edge in edges):
                return start
            self._cursor = start + 1

    def _all(self, nodes: Iterable[Any]) -> list[Shape]:
        return [self.lower(node) for node in nodes if node is not None]

    def _shape(
        self, kind: str, children: Sequence[Shape], value: Any = None, start: int | None = None
    ) -> Shape:
        if start is None:
            start = children[0].start if children else self._cursor
        return Shape(kind, start, self._cursor, value, tuple(children))

    def _bracketed(self, kind: str, brackets: str, nodes: Iterable[Any]) -> Shape:
        start = self._find(brackets[0])
        children = self._all(nodes)
        self._find(brackets[1])
        return self._shape(kind, children, start=start)

    def _other(self, node: cst.CSTNode) -> Shape:
        """Whatever has no meaning here keeps only the expressions in it."""
        return self._shape("other", self._expressions_in(node))

    def _expressions_in(self, node: cst.CSTNode) -> list[Shape]:
        found: list[Shape] = []
        for child in node.children:
            is_expression = isinstance(child, cst.BaseExpression)
            found += [self.lower(child)] if is_expression else self._expressions_in(child)
        return found

    # Leaves. A number's value is exact, or None if it is imaginary or too large.

    def _Name(self, node: cst.Name) -> Shape:
        return Shape("name", self._find_word(node.value), self._cursor, node.value)

    def _Integer(self, node: cst.Integer) -> Shape:
        return Shape("number", self._find(node.value), self._cursor, _number(node.value))

    _Float = _Imaginary = _Integer

    # A string's children are its runs of "text", whose value is the prefix, and its "field"s.

    def _SimpleString(self, node: cst.SimpleString) -> Shape:
        start, prefix, quote = self._find(node.value), node.prefix, len(node.quote)
        text = Shape("text", start + len(prefix) + quote, self._cursor - quote, prefix)
        return self._shape("string", [text], start=start)

    def _ConcatenatedString(self, node: cst.ConcatenatedString) -> Shape:
        parts = self._all((node.left, node.right))
        return self._shape("string", parts[0].children + parts[1].children, start=parts[0].start)

    def _FormattedString(self, node: Any) -> Shape:
        start = self._find(node.start)
        prefix = node.start.rstrip("\"'").lower()
        parts = [self._string_part(part, prefix) for part in node.parts]
        self._find(node.end)
        return self._shape("string", parts, start=start)

    _TemplatedString = _FormattedString

    def _string_part(self, part: Any, prefix: str) -> Shape:
        if not hasattr(part, "expression"):
            return Shape("text", self._find(part.value), self._cursor, prefix)
        start = self._find("{")
        expression = self.lower(part.expression)
        for nested in part.format_spec or ():
            self._string_part(nested, prefix)
        self._find("}")
        return self._shape("field", [expression], start=start)

    # Expressions. The value of an operation is its operator.

    def _Attribute(self, node: cst.Attribute) -> Shape:
        owner = self.lower(node.value)
        self._find_word(node.attr.value)
        return self._shape("attribute", [owner], node.attr.value)

    def _Call(self, node: cst.Call) -> Shape:
        callee = self.lower(node.func)
        return self._shape("call", [callee, *self._bracketed("", "()", node.args).children])

    def _Arg(self, node: cst.Arg) -> Shape:
        if node.keyword:
            start = self._find_word(node.keyword.value)
            return self._shape("keyword", [self.lower(node.value)], node.keyword.value, start)
        value = self.lower(node.value)
        return self._shape("star", [value]) if node.star else value

    def _Subscript(self, node: cst.Subscript) -> Shape:
        owner = self.lower(node.value)
        indexes = self._bracketed("", "[]", [element.slice for element in node.slice])
        return self._shape("subscript", [owner, *indexes.children])

    def _Index(self, node: Any) -> Shape:
        return self.lower(node.value)

    _Element = _Index

    def _BinaryOperation(self, node: cst.BinaryOperation) -> Shape:
        return self._shape("binary", self._all((node.left, node.right)), _operator(node.operator))

    def _BooleanOperation(self, node: cst.BooleanOperation) -> Shape:
        return self._shape("boolean", self._all((node.left, node.right)), _operator(node.operator))

    def _UnaryOperation(self, node: cst.UnaryOperation) -> Shape:
        operator = _operator(node.operator)
        start = self._find("~" if operator == "?" else operator)
        return self._shape("unary", [self.lower(node.expression)], operator, start)

    def _Comparison(self, node: cst.Comparison) -> Shape:
        sides = self._all([node.left, *(target.comparator for target in node.comparisons)])
        return self._shape("compare", sides, _operator(node.comparisons[0].operator))

    def _IfExp(self, node: cst.IfExp) -> Shape:
        return self._shape("conditional", self._all((node.body, node.test, node.orelse)))

    def _NamedExpr(self, node: cst.NamedExpr) -> Shape:
        return self._shape("walrus", self._all((node.target, node.value)))

    def _Await(self, node: cst.Await) -> Shape:
        return self._shape("await", [self.lower(node.expression)])

    def _Tuple(self, node: cst.Tuple) -> Shape:
        return self._shape("sequence", self._all(node.elements))

    def _List(self, node: cst.List) -> Shape:
        return self._bracketed("sequence", "[]", node.elements)

    def _Set(self, node: cst.Set) -> Shape:
        return self._bracketed("set", "{}", node.elements)

    def _StarredElement(self, node: cst.StarredElement) -> Shape:
        return self._shape("star", [self.lower(node.value)])

    def _Dict(self, node: cst.Dict) -> Shape:
        return self._bracketed("dict", "{}", node.elements)

    def _DictElement(self, node: cst.DictElement) -> Shape:
        return self._shape("pair", self._all((node.key, node.value)))

    def _GeneratorExp(self, node: Any) -> Shape:
        return self._shape("comprehension", self._all((node.elt, node.for_in)))

    def _ListComp(self, node: Any) -> Shape:
        return self._bracketed("comprehension", "[]", (node.elt, node.for_in))

    def _SetComp(self, node: Any) -> Shape:
        return self._bracketed("comprehension", "{}", (node.elt, node.for_in))

    def _DictComp(self, node: Any) -> Shape:
        return self._bracketed("comprehension", "{}", (node.key, node.value, node.for_in))

    def _CompFor(self, node: cst.CompFor) -> Shape:
        tests = [condition.test for condition in node.ifs]
        return self._shape("for", self._all((node.target, node.iter, *tests, node.inner_for_in)))

    def _Lambda(self, node: cst.Lambda) -> Shape:
        start = self._find_word("lambda")
        return self._shape(
            "lambda", [*self._parameters(node.params), self.lower(node.body)], None, start
        )

    def _parameters(self, node: cst.Parameters) -> list[Shape]:
        ordered = (
            *node.posonly_params,
            *node.params,
            node.star_arg,
            *node.kwonly_params,
            node.star_kwarg,
        )
        return self._all(parameter for parameter in ordered if isinstance(parameter, cst.Param))

    def _Param(self, node: cst.Param) -> Shape:
        """Its children are an "annotation" and a "default", where it has them."""
        start = self._find_word(node.name.value)
        children = self._all([node.annotation])
        if node.default:
            children.append(self._shape("default", [self.lower(node.default)]))
        return self._shape("parameter", children, node.name.value, start)

    def _Annotation(self, node: cst.Annotation) -> Shape:
        return self._shape("annotation", [self.lower(node.annotation)])

    # Statements, and the headers of compound ones. An assignment's value comes last.

    def _Expr(self, node: cst.Expr) -> Shape:
        return self._shape("expression", [self.lower(node.value)])

    def _Assign(self, node: cst.Assign) -> Shape:
        return self._shape(
            "assign", self._all([*(each.target for each in node.targets), node.value])
        )

    def _AnnAssign(self, node: cst.AnnAssign) -> Shape:
        kind = "assign" if node.value else "other"
        return self._shape(kind, self._all((node.target, node.annotation, node.value)))

    def _AugAssign(self, node: cst.AugAssign) -> Shape:
        return self._shape(
            "augmented", self._all((node.target, node.value)), _operator(node.operator)
        )

    def _Return(self, node: cst.Return) -> Shape:
        return self._shape("return", self._all([node.value]))

    def _Raise(self, node: cst.Raise) -> Shape:
        return self._shape("raise", self._all((node.exc, node.cause)))

    def _Assert(self, node: cst.Assert) -> Shape:
        return self._shape("assert", self._all((node.test, node.msg)))

    def _Import(self, node: Any) -> Shape:
        """Its value maps each name that it binds to the dotted name that this stands for."""
        module = getattr(node, "module", None)
        self._all([module])
        head = f"{_dotted(module)}." if module else ""
        bound = {}
        for alias in () if isinstance(node.names, cst.ImportStar) else node.names:
            dotted = _dotted(alias.name)
            self._expressions_in(alias)
            first = dotted.partition(".")[0]
            bound[alias.asname.name.value if alias.asname else first] = head + (
                dotted if alias.asname else first
            )
        return self._shape("import", [], bound)

    _ImportFrom = _Import

    def _If(self, node: Any) -> Shape:
        return self._shape("if", [self.lower(node.test)])

    _While = _If

    def _For(self, node: cst.For) -> Shape:
        return self._shape("for", self._all((node.target, node.iter)))

    def _With(self, node: cst.With) -> Shape:
        parts = [part for item in node.items for part in (item.item, item.asname)]
        return self._shape("with", self._all(parts))

    def _AsName(self, node: cst.AsName) -> Shape:
        return self._shape("as", [self.lower(node.name)])

    def _FunctionDef(self, node: cst.FunctionDef) -> Shape:
        self._find_word(node.name.value)
        self._all([node.type_parameters])
        return self._shape(
            "def", [*self._parameters(node.params), *self._all([node.returns])], node.name.value
        )

    def _ClassDef(self, node: cst.ClassDef) -> Shape:
        self._find_word(node.name.value)
        parts = [node.type_parameters, *node.bases, *node.keywords]
        return self._shape("class", self._all(parts), node.name.value)


def _dotted(node: Any) -> str:
    return (
        f"{_dotted(node.value)}.{node.attr.value}"
        if isinstance(node, cst.Attribute)
        else node.value
    )
