"""No file makes a scan hang, on any supported Python."""

import re

import pytest

from kibilint.cli import main
from kibilint.common.scanning import possessive
from kibilint.syntax import lexer
from support import ROOT, findings

POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[0-9,]+\}+)\+")
# One defines the replacement, and PCRE2 runs the other.
MAY_REPEAT_GROUPS = {"prefilter_amounts.py", "scanning.py", "prefilter_patterns.py"}


def test_a_possessive_repeat_ends_where_its_last_attempt_began():
    pattern = possessive(r'[a-z]|"(?!"")[^"]*"')
    assert re.match(pattern, 'a"b"c"""d')[0] == 'a"b"c'


def test_no_pattern_repeats_a_group_possessively_by_itself():
    assert POSSESSIVE_GROUP.search("(?:ab?c)*+") and POSSESSIVE_GROUP.search("(a|b){{0,9}}+")
    paths = [*ROOT.glob("src/**/*.py"), *ROOT.glob("rules/**/*.py")]
    found = [path.name for path in paths if POSSESSIVE_GROUP.search(path.read_text("utf-8"))]
    assert set(found) == MAY_REPEAT_GROUPS


def test_a_docstring_in_a_function():
    (finding,) = findings('def f():\n    """Reads 64 KB."""\n', "x.py")
    assert (finding.text, finding.range.line) == ("KB", 2)


@pytest.mark.parametrize("text", ["x = (((('64 KB'))))\n", "x = [[[1]]]  # 64 KB\n"])
def test_a_scan_that_is_stuck_is_an_error_that_names_the_file(text, tmp_path, monkeypatch, capsys):
    (tmp_path / "stuck.py").write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lexer, "_skip", lambda pattern, text, start, end: start)
    monkeypatch.setattr(lexer, "_add_simple_lines", lambda found, text, start, end: start)
    assert main(["stuck.py"]) == 2
    assert re.search(r"stuck\.py: .*the scan is stuck", capsys.readouterr().err)
