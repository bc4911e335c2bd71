"""Compares what the analysis claims with what Python computes."""

import math
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kibilint.analysis.program import Parsed, Program
from kibilint.analysis.values import Constant, Scaled
from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree
from programs import Exact, compiled, generate, runs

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
    tree = Tree(code)
    return Program(Parsed(tree)).evaluate(tree.node_at(code.rindex("result")))


def executed(code, **names):
    names |= {"Fraction": Fraction, "math": math}
    exec(compiled(code, Exact()), names)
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
    if isinstance(value, Constant):
        assert value.number == expected
    else:
        assert max(expected.as_integer_ratio(), key=abs).bit_length() > 200


@pytest.mark.parametrize(
    "text",
    [
        r'"a\tb\0\x41\\" "c"',
        r'r"a\tb"',
        'f"{{a}}" + "b" * 3',
        '"%s-%s%%" % ("ab", "c")',
        '"{1}{0}".format("ab", "c")',
        '"""a\nb\\\nc"""',
        'b"ab" * 1024 + b"c"',
    ],
)
def test_a_length_is_what_python_computes(text):
    code = f"result = len({text})\n"
    assert evaluated(code).number == eval(f"len({text})")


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
    assert isinstance(value, Scaled)
    assert math.prod(value.factors) * unknown == executed(code, given=Fraction(unknown))


def claims(code, *, is_exhaustive=False):
    """Each probe's number, with the value that the analysis gives it."""
    tree = Tree(code, is_exhaustive=is_exhaustive)
    program = Program(Parsed(tree))
    return {
        int(probe[1]): program.evaluate(nodes.parent(tree.node_at(probe.start())).args[1])
        for probe in re.finditer(r"probe\((\d+)", code)
    }


def is_definite(claim):
    """A mixed value may hide any factor, so no run can contradict it."""
    return isinstance(claim, Constant) or (isinstance(claim, Scaled) and not claim.is_mixed)


def holds(claim, value, inputs):
    if isinstance(claim, Constant):
        return value == claim.number
    # Inputs are positive, so anything else comes from a 0 or -1 beside the scaled value.
    return value <= 0 or any(value == math.prod(claim.factors) * each for each in inputs)


def check_probes(code):
    """Returns the claims of the probes that were reached."""
    claimed, reached = claims(code), {}
    for run in runs(code, 12):
        for number, values in run.seen.items():
            claim = reached[number] = claimed[number]
            for value in values if is_definite(claim) else ():
                assert holds(claim, value, run.inputs), f"probe {number} saw {value} in:\n{code}"
    return list(reached.values())


@given(st.integers(0, 2**32))
def test_a_claim_holds_in_every_run(seed):
    check_probes(generate(seed))


def test_many_probes_get_a_claim_that_could_be_wrong():
    reached = [claim for seed in range(100) for claim in check_probes(generate(seed))]
    definite = [claim for claim in reached if is_definite(claim) and claim.conversions]
    assert len(reached) > 750
    assert len(definite) > 0.4 * len(reached)


@given(st.integers(0, 2**32))
def test_shortcuts_change_no_claim(seed):
    code = generate(seed)
    assert claims(code) == claims(code, is_exhaustive=True)
