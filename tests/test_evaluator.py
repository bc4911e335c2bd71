"""Compares the evaluator with Python's own arithmetic."""

import ast
import math
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from kibilint.analysis.evaluator import Evaluator
from kibilint.syntax.outline import Outline

literal = st.sampled_from(
    ["1024", "1000", "8", "1_048_576", "0x400", "1e6", "1.5", "2**20", "pow(10, 3)"]
) | st.integers(0, 5000).map(str)
whole = st.integers(0, 12).map(str)


def combined(inner):
    return st.one_of(
        st.builds(
            "({} {} {})".format, inner, st.sampled_from(["+", "-", "*", "/", "//", "%"]), inner
        ),
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/"), inner),
        st.builds("(int({}) {} {})".format, inner, st.sampled_from(["<<", ">>", "^"]), whole),
        st.builds("({}) ** {}".format, inner, st.sampled_from(["0", "1", "2", "-1"])),
        st.builds(
            "{}({})".format,
            st.sampled_from(["-", "int", "abs", "round", "math.floor", "math.ceil"]),
            inner,
        ),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
        st.builds("round({}, 2)".format, inner),
    )


def evaluated(code):
    outline = Outline(code)
    return Evaluator(outline).evaluate(outline.line_before(len(code)).statements[0].children[-1])


class Exact(ast.NodeTransformer):
    """Has Python work in fractions, so that its result can be compared exactly."""

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if not isinstance(node.op, ast.LShift | ast.RShift | ast.BitXor):
            node.left = ast.Call(ast.Name("Fraction", ast.Load()), [node.left], [])
        return node

    def visit_Constant(self, node):
        is_float = isinstance(node.value, float)
        return (
            ast.Call(ast.Name("Fraction", ast.Load()), [ast.Constant(repr(node.value))], [])
            if is_float
            else node
        )


def executed(code, **names):
    names |= {"Fraction": Fraction, "math": math}
    exec(compile(ast.fix_missing_locations(Exact().visit(ast.parse(code))), "", "exec"), names)
    return names["result"]


@given(
    st.recursive(literal, combined, max_leaves=8),
    st.recursive(literal | st.just("first"), combined, max_leaves=6),
)
def test_a_constant_is_what_python_computes(first, second):
    code = f"first = {first}\nresult = {second}\n"
    try:
        expected = executed(code)
    except ZeroDivisionError:
        return
    value = evaluated(code)
    # It gives up on numbers of hundreds of digits.
    assert (
        value.constant == expected
        if value
        else max(expected.as_integer_ratio(), key=abs).bit_length() > 200
    )


steps = st.lists(
    st.tuples(
        st.sampled_from(["x = x {} {}", "x {}= {}", "x = same(x {} ({}))"]),
        st.sampled_from("*/"),
        literal.filter(lambda text: text != "0"),
    ),
    max_size=8,
)


@given(steps, st.integers(1, 10**9))
def test_a_scaled_unknown_is_what_python_computes(steps, unknown):
    lines = [template.format(operator, number) for template, operator, number in steps]
    code = "\n".join(["def same(n):\n    return n", "x = given", *lines, "result = x\n"])
    value = evaluated(code)
    assert value.constant is None
    assert math.prod(value.factors) * unknown == executed(code, given=Fraction(unknown))
