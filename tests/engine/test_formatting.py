"""Spaces, line breaks, brackets and the order of a comparison's sides never change a finding."""

import ast
import io
import random
import subprocess
import sys
import tokenize
from functools import cache
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import findings, load_cases


def parses(text):
    try:
        ast.parse(text, feature_version=(3, 11))
    except SyntaxError:
        return False
    return True


# An ignore comment covers a line, so moving code to another line rightly changes what it covers.
CASES = [
    case
    for case in load_cases()
    if case.file.endswith(".py") and parses(case.text) and "kibilint:" not in case.text
]


def summary(case, text):
    found = findings(text, case.file, case.settings)
    return [
        (each.text, each.rule, each.message, [fix.is_safe for fix in each.fixes]) for each in found
    ]


@cache
def original(case):
    return summary(case, case.text)


@pytest.mark.parametrize("width", [20, 50, 200])
def test_a_formatter_changes_no_finding(tmp_path, width):
    for number, case in enumerate(CASES):
        (tmp_path / f"{number}.py").write_text(case.text, "utf-8")
    options = ["--isolated", "--no-cache", f"--line-length={width}"]
    subprocess.run([sys.executable, "-m", "ruff", "format", *options], cwd=tmp_path, check=False)
    formatted = [(tmp_path / f"{number}.py").read_text("utf-8") for number in range(len(CASES))]
    assert sum(text != case.text for text, case in zip(formatted, CASES, strict=True)) > 30
    for case, text in zip(CASES, formatted, strict=True):
        assert summary(case, text) == original(case), text


def gaps(text):
    """The offset after each operator, and whether a line may break there."""
    starts = [0]
    for line in text.split("\n"):
        starts.append(starts[-1] + len(line) + 1)
    depth = strings = 0
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        kind = tokenize.tok_name[token.type]
        strings += (kind == "FSTRING_START") - (kind == "FSTRING_END")
        if kind == "OP" and not strings:
            depth += (token.string in "([{") - (token.string in ")]}")
            # A comment inside brackets is about its line, so that line stays whole.
            may_break = depth > 0 and not ("#" in token.line and token.line[0].isspace())
            yield starts[token.end[0] - 1] + token.end[1], may_break


@given(st.sampled_from(CASES), st.data())
def test_line_breaks_and_spaces_change_no_finding(case, data):
    text = case.text
    for offset, may_break in reversed(list(gaps(text))):
        choices = ["", "", " ", "\n", "\n        "] if may_break else ["", "", " "]
        text = text[:offset] + data.draw(st.sampled_from(choices)) + text[offset:]
    assert ast.dump(ast.parse(text)) == ast.dump(ast.parse(case.text))
    assert summary(case, text) == original(case)


MIRRORED = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: ">", ast.LtE: ">=", ast.Gt: "<", ast.GtE: "<="}
# Brackets are not allowed around these, or within them.
TAKE_NO_BRACKETS = ast.Starred | ast.Slice
KEPT_WHOLE = ast.JoinedStr | ast.pattern


def expressions(text):
    """Each expression outside f-strings and patterns, and a function that gives a node's span."""
    lines = text.split("\n")
    starts = [0, *accumulate(len(line) + 1 for line in lines)]

    def offset(line, column):
        return starts[line - 1] + len(lines[line - 1].encode()[:column].decode())

    def span(node):
        return offset(node.lineno, node.col_offset), offset(node.end_lineno, node.end_col_offset)

    found, pending = [], [ast.parse(text)]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.expr) and not isinstance(getattr(node, "ctx", None), ast.Store):
            found.append(node)
        if isinstance(node, ast.AnnAssign):
            # Python rejects `(self).size: int`.
            pending += filter(None, (node.annotation, node.value))
        elif not isinstance(node, KEPT_WHOLE):
            pending += ast.iter_child_nodes(node)
    return found, span


def with_brackets(text, chance):
    """`n * 1024` may become `(n) * 1024`, or `(n * (1024))` over several lines."""
    found, span = expressions(text)
    insertions = []
    for node in found:
        parts = getattr(node, "elts", [node])
        if chance.random() < 0.5 and not any(isinstance(each, TAKE_NO_BRACKETS) for each in parts):
            start, end = span(node)
            # A comment inside brackets is about its line, so that line stays whole.
            lines = text[text.rfind("\n", 0, start) + 1 : end] + text[end:].partition("\n")[0]
            gap = "" if "#" in lines else chance.choice(["", " ", "\n"])
            insertions += [(start, "(" + gap), (end, gap + ")")]
    for offset, bracket in sorted(insertions, reverse=True):
        text = text[:offset] + bracket + text[offset:]
    return text


def with_sides_swapped(text):
    """`size > LIMIT` becomes `(LIMIT) < (size)`, unless that would move a comment."""
    found, span = expressions(text)
    done = len(text)
    for node in sorted(found, key=span, reverse=True):
        match node:
            case ast.Compare(left, [operator], [right]) if type(operator) in MIRRORED:
                start, end = span(node)
                if end <= done and "#" not in text[start:end]:
                    first, second = text[slice(*span(right))], text[slice(*span(left))]
                    swapped = f"({first}) {MIRRORED[type(operator)]} ({second})"
                    text, done = text[:start] + swapped + text[end:], start
    return text


@pytest.mark.parametrize("seed", range(3))
def test_brackets_change_no_finding(seed):
    for case in CASES:
        text = with_brackets(case.text, random.Random(f"{seed} {case.text}"))
        assert ast.dump(ast.parse(text)) == ast.dump(ast.parse(case.text))
        assert summary(case, text) == original(case), text


def unordered(case, text):
    """`used_mb > quota_gb` is reported at whichever name comes first."""
    found = summary(case, text)
    return sorted((each[1],) if each[1] == "unit-mismatch" else each for each in found)


def test_the_order_of_a_comparison_changes_no_finding():
    swapped = [(case, with_sides_swapped(case.text)) for case in CASES]
    changed = [(case, text) for case, text in swapped if text != case.text]
    assert len(changed) > 30
    for case, text in changed:
        assert unordered(case, text) == unordered(case, case.text), text
