"""`full` output on a terminal."""

import contextlib
import os
import subprocess
import sys

import pytest

from kibilint import reports
from kibilint.engine.plugins import registry
from kibilint.model.finding import FileFindings
from kibilint.reports.terminal import width
from support import findings, kibilint, write

PROSE = "word " * 15 + "4 kiB" + " word" * 5
TEXTS = {
    "prose": ("a.md", PROSE),
    "at the end": ("a.md", "word " * 300 + "4 kiB"),
    "wide": ("a.md", "日本語 e\u0301 📦 " * 9 + "4 kiB " + "日本語" * 20),
    "tabs": ("a.py", "if x:\n" + "\t" * 20 + "LIMIT = 10 * 1024 * 1024\t\t\t# 10 MB"),
    "a long proof": ("a.py", "LIMIT = 10 *" + " " * 70 + "1024 * 1024  # 10 MB"),
    "two fixes": ("a.md", "word " * 5 + "Blocks are 64 KB"),
}


def rendered(name, text, columns):
    found = FileFindings.of(name, findings(text + "\n", name), text.split("\n"))
    report = reports.Report([found], registry(()).rules, columns=columns)
    return found.findings[0], reports.render("full", report).splitlines()


@pytest.mark.parametrize(("name", "text"), TEXTS.values(), ids=TEXTS)
def test_every_line_fits_and_the_carets_are_under_the_unit(name, text):
    for columns in range(20, 130):
        finding, lines = rendered(name, text, columns)
        assert lines[0].startswith(f"{name}:{finding.range.line}:{finding.range.column}: ")
        assert max(map(width, lines[1:])) <= columns
        assert width(lines[0]) <= max(columns, 45)
        [index] = [index for index, line in enumerate(lines) if "^^" in line]
        source, carets = lines[index - 1 : index + 1]
        assert width(source[: source.rindex(finding.text)]) == carets.index("^")
        assert "write" in "".join(lines[index:])


def test_a_wide_terminal_changes_nothing():
    assert rendered("a.md", PROSE, 200) == rendered("a.md", PROSE, None)


def test_a_terminal_of_one_column():
    assert "^^^" in "".join(rendered("a.md", PROSE, 1)[1])


def on_a_terminal(root, columns, variables):
    termios = pytest.importorskip("termios")
    reader, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, columns))
    command = [sys.executable, "-m", "kibilint", "--quiet"]
    env = os.environ | {"NO_COLOR": "1", "COLUMNS": ""} | variables
    subprocess.run(command, cwd=root, env=env, stdout=terminal, timeout=120, check=False)
    os.close(terminal)
    shown = b""
    # Linux ends the stream with an error.
    with open(reader, "rb", buffering=0) as stream, contextlib.suppress(OSError):
        while more := stream.read(4096):
            shown += more
    return shown.decode().splitlines()


@pytest.mark.parametrize(
    ("columns", "variables", "longest"),
    [(80, {}, 80), (80, {"COLUMNS": "60"}, 60), (80, {"COLUMNS": "x"}, 80), (0, {}, 109)],
)
def test_the_width_comes_from_the_terminal(tmp_path, columns, variables, longest):
    write(tmp_path, {"a.md": PROSE})
    assert max(map(width, on_a_terminal(tmp_path, columns, variables))) == longest


def test_a_pipe_ignores_the_width(tmp_path):
    write(tmp_path, {"a.md": PROSE})
    assert PROSE in kibilint(cwd=tmp_path, env=os.environ | {"COLUMNS": "40"}).out
