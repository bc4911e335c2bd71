import re

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from documents import DOCUMENTS, damaged
from kibilint.common.errors import FileError
from structure import STRUCTURE, rst_complaints
from support import checker, findings, load_cases
from support import fixed as fixed_or_refused

each_type = pytest.mark.parametrize("name", DOCUMENTS)
settings = st.sampled_from(
    [
        "",
        "strict = true",
        'audience = "consumer"',
        'convention = "binary"',
        'convention = "decimal"',
        'convention = "jedec"',
    ]
)


def may_be_refused(rst):
    """Whether a document has a layout that kibilint does not promise to redraw."""
    # `:param x: =====  ==`, as in test_faults.py.
    if re.search(r":param x: .*(?:=+ +=|\+-)", rst):
        return True
    # Blocks that run into each other, such as two tables with no blank line between them.
    return bool(re.search("Malformed table|[Bb]lank line", rst_complaints(rst)))


def fixed(text, *options):
    """The fixed text. A refusal fails the test, or discards the example if it was expected."""
    try:
        return fixed_or_refused(text, *options)
    except FileError as error:
        if "cannot redraw" in str(error) and may_be_refused(text):
            reject()
        raise


def assert_spans_hold_their_text(text, found):
    rows = text.split("\n")
    for finding in found:
        line, column, end_line, end_column = finding.range
        assert (end_line, rows[line - 1][column - 1 : end_column - 1]) == (line, finding.text)


@each_type
@given(st.data(), settings)
def test_no_input_crashes_a_reader_and_every_span_holds_its_text(name, data, toml):
    text = data.draw(damaged(DOCUMENTS[name]))
    assert_spans_hold_their_text(text, findings(text, name, toml))


def test_any_line_of_python_may_be_half_typed():
    _, check = checker("x.py")
    for case in (case for case in load_cases() if case.file == "x.py"):
        rows = case.text.split("\n")
        for index, row in enumerate(rows):
            half_typed = [*rows[:index], row[: len(row) * 2 // 3], *rows[index + 1 :]]
            text = "\n".join([*half_typed, "def after():", "    pass"])
            assert_spans_hold_their_text(text, check(text).findings)


@each_type
@given(st.data(), st.sampled_from(["", "strict = true"]))
def test_the_prefilter_and_the_pieces_give_what_the_whole_file_gives(name, data, toml):
    text = data.draw(DOCUMENTS[name])
    assert findings(text, name, toml) == findings(text, name, toml, is_exhaustive=True)


@each_type
@given(st.data(), settings, st.booleans())
def test_fixes_converge(name, data, toml, unsafe):
    once = fixed(data.draw(DOCUMENTS[name] | damaged(DOCUMENTS[name])), name, toml, unsafe)
    assert fixed(once, name, toml, unsafe) == once


@pytest.mark.parametrize("name", ["x.md", "x.rst", "x.py"])
@given(st.data(), settings)
def test_safe_fixes_alter_no_program_and_no_structure(name, data, toml):
    text, structure = data.draw(DOCUMENTS[name]), STRUCTURE[checker(name)[0]]
    assert structure(fixed(text, name, toml)) == structure(text)
