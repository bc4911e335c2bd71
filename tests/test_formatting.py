"""How Python code is wrapped and spaced never changes a finding."""

import ast
import io
import subprocess
import sys
import tokenize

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


@pytest.mark.parametrize("width", [20, 50, 200])
def test_a_formatter_changes_no_finding(tmp_path, width):
    for number, case in enumerate(CASES):
        (tmp_path / f"{number}.py").write_text(case.text, "utf-8")
    options = ["--isolated", "--no-cache", f"--line-length={width}"]
    subprocess.run([sys.executable, "-m", "ruff", "format", *options], cwd=tmp_path, check=False)
    formatted = [(tmp_path / f"{number}.py").read_text("utf-8") for number in range(len(CASES))]
    assert sum(text != case.text for text, case in zip(formatted, CASES, strict=True)) > 30
    for case, text in zip(CASES, formatted, strict=True):
        assert summary(case, text) == summary(case, case.text), text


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
    assert summary(case, text) == summary(case, case.text)
