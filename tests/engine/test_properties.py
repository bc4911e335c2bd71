import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from documents import DOCUMENTS, LINKED, damaged
from kibilint.fix import passes
from kibilint.fix.splicing import apply
from kibilint.model.finding import Edit
from structure import LINKS, STRUCTURE
from support import checker, findings, fixed, load_cases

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
def test_a_run_fixes_what_its_report_marked_and_no_more(name, data, toml, unsafe):
    text = data.draw(DOCUMENTS[name] | damaged(DOCUMENTS[name]))
    file_type, check = checker(name, toml)
    found = check(text).findings
    marked = [each for each in found if each.fixes and (unsafe or each.fixes[0].is_safe)]
    result = passes.fix(text, file_type, check, unsafe=unsafe, name=name)
    assert result.count + len(result.notes) == len(marked)
    assert (result.text == text) == (result.count == 0)
    assert not any(each.fixes and each.fixes[0].is_safe for each in result.left.findings)
    # Apart from layout, the text between the marked units is as it was.
    places = {edit.range for each in marked for edit in each.fixes[0].edits}
    if unsafe and "`_" in text:
        return  # references to a title change with it, which the next test checks
    between = apply(text, [Edit(place, "\ue000") for place in places]).split("\ue000")
    pattern = ".{0,20}?".join(re.escape(without_layout(part)) for part in between)
    assert re.fullmatch(pattern, without_layout(result.text))


def without_layout(text):
    return re.sub(r"[-=\s]", "", text)


@pytest.mark.parametrize("name", LINKED)
@given(st.data(), st.booleans())
def test_fixes_keep_every_link_and_none_is_withheld(name, data, unsafe):
    text = data.draw(LINKED[name])
    file_type, check = checker(name)
    result = passes.fix(text, file_type, check, unsafe=unsafe)
    # A link to `#title-1` may lead to no known anchor, and its heading then stays as it is.
    excused = "it would change a link" if "-1)" in text else "nothing"
    assert [note for note in result.notes if not note.endswith(excused)] == []
    assert LINKS[file_type](result.text) == LINKS[file_type](text)


@pytest.mark.parametrize("name", ["x.md", "x.rst", "x.py"])
@given(st.data(), settings)
def test_safe_fixes_alter_no_program_and_no_structure(name, data, toml):
    text = data.draw(DOCUMENTS[name] | LINKED.get(name, st.nothing()))
    structure = STRUCTURE[checker(name)[0]]
    assert structure(fixed(text, name, toml)) == structure(text)
