"""No file makes a scan hang, on any supported Python."""

import re

import pytest

from kibilint.cli import main
from kibilint.common.scanning import possessive
from kibilint.syntax import lexer
from support import findings


def test_a_possessive_repeat_ends_where_its_last_attempt_began():
    pattern = possessive(r'[a-z]|"(?!"")[^"]*"')
    assert re.match(pattern, 'a"b"c"""d')[0] == 'a"b"c'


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
