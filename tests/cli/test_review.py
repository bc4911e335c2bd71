"""`--fix --interactive`, with a pseudo-terminal for its input and output."""

import codecs
import json
import os
import select
import signal
import subprocess
import sys
import threading
import time
from typing import NamedTuple

import pytest

from kibilint.cli import main
from kibilint.fix.difference import Difference
from kibilint.model.finding import Range
from kibilint.reports import preview
from support import git, kibilint, write

pty = pytest.importorskip("pty")

PROMPT = b",?]? "
END_OF_INPUT = "\x04"
MAX_SECONDS = 60
DOUBT = "The limit is 64 KB.\n"
FIXED = "The limit is 64 KiB.\n"
THREE = "\n".join([DOUBT] * 3)
PROJECT = {"kibilint.toml": "", "conf.py": "IDLE_SECONDS = 3600\n"}
STALE = "`IDLE_SECONDS` defaults to 900 seconds.\n"
UPDATED = "`IDLE_SECONDS` defaults to 3600 seconds.\n"


class Session(NamedTuple):
    code: int
    screen: str
    err: str


def read_to_prompt(terminal):
    """What is shown up to the next prompt, or until the program has closed the terminal."""
    shown = b""
    while not shown.endswith(PROMPT) and select.select([terminal], [], [], MAX_SECONDS)[0]:
        try:
            more = os.read(terminal, 4096)
        except OSError:
            break
        if not more:
            break
        shown += more
    return shown


@pytest.fixture
def review(tmp_path, monkeypatch, capsys):
    """Run a review in this process. An answer is a line, or a function that returns one."""

    def run(files, answers, *flags):
        write(tmp_path, files)
        terminal, device = pty.openpty()
        answers, shown = list(answers), []

        def user():
            while True:
                shown.append(read_to_prompt(terminal))
                if not shown[-1].endswith(PROMPT):
                    return
                answer = answers.pop(0) if answers else END_OF_INPUT
                answer = answer() if callable(answer) else answer
                os.write(terminal, (answer if answer == END_OF_INPUT else f"{answer}\n").encode())

        thread = threading.Thread(target=user, daemon=True)
        thread.start()
        with (
            open(device, encoding="utf-8") as keyboard,
            open(os.dup(device), "w", encoding="utf-8") as display,
            monkeypatch.context() as patch,
        ):
            patch.chdir(tmp_path)
            patch.setattr(sys, "stdin", keyboard)
            patch.setattr(sys, "stdout", display)
            code = main(["--fix", "--interactive", "--color=never", *flags])
        thread.join()
        os.close(terminal)
        assert answers == []
        screen = b"".join(shown).decode().replace("\r\n", "\n")
        return Session(code, screen, capsys.readouterr().err)

    return run


def test_safe_fixes_come_first_and_then_each_unsafe_one(review, tmp_path):
    done = review({"a.md": THREE, "b.py": "PAGE = 4096  # 4 KB\n"}, "yny")
    assert (tmp_path / "a.md").read_text() == f"{FIXED}\n{DOUBT}\n{FIXED}"
    assert (tmp_path / "b.py").read_text() == "PAGE = 4096  # 4 KiB\n"
    assert f"1 - {DOUBT}1 + {FIXED}" in done.screen
    assert "(3/3) Write KiB [y,n,o,i,a,q,?]? " in done.screen
    assert done.err.startswith("Fixed 3 findings. Left 1 warning in 2 files.\n")
    assert done.code == 1


def test_the_proof_is_shown_and_a_group_is_one_question(review, tmp_path):
    source = (
        "def show(size):\n"
        '    for unit in ["B", "KB", "MB"]:\n'
        "        if size < 1024:\n"
        '            return f"{size} {unit}"\n'
        "        size /= 1024\n"
    )
    done = review({"a.py": source}, "y")
    assert (tmp_path / "a.py").read_text() == source.replace("KB", "KiB").replace("MB", "MiB")
    assert "5 |         size /= 1024" in done.screen
    assert (done.code, done.err) == (0, "Fixed 2 findings. Left nothing to report in 1 file.\n")
    assert review({"a.py": source}, "i").code == 0
    assert '"KB", "MB"]:  # kibilint: ignore[si-for-binary]\n' in (tmp_path / "a.py").read_text()


def test_another_fix_can_be_chosen_for_all_like_it(review, tmp_path):
    other = "The limit is 64 Kb.\n"
    review({"a.md": f"{DOUBT}\n{DOUBT}\n{other}", "b.md": DOUBT}, "noaq")
    decimal = DOUBT.replace("KB", "kB")
    assert (tmp_path / "a.md").read_text() == f"{DOUBT}\n{decimal}\n{other}"
    assert (tmp_path / "b.md").read_text() == decimal


def test_findings_on_one_line_are_each_asked_about_once(review, tmp_path):
    line = 'print("Max 16 {}"); print("Max 32 {}"); print("Max 64 {}")\n'
    review({"a.py": line.format("KB", "KB", "KB")}, "yny")
    assert (tmp_path / "a.py").read_text() == line.format("KiB", "KB", "KiB")


@pytest.mark.parametrize("ending", ["q", END_OF_INPUT])
def test_what_was_accepted_is_kept_at_the_end(review, tmp_path, ending):
    done = review({"a.md": THREE}, ["y", ending])
    assert (tmp_path / "a.md").read_text() == f"{FIXED}\n{DOUBT}\n{DOUBT}"
    assert done.err.startswith("Fixed 1 finding. Left 2 warnings")


def test_any_other_answer_gets_help(review, tmp_path):
    done = review({"a.md": THREE}, ["?", "", "yq", "q"])
    assert done.screen.count("a - apply it and 2 more like it: ") == 3
    assert (tmp_path / "a.md").read_text() == THREE


def test_ctrl_c_keeps_what_was_accepted(tmp_path):
    write(tmp_path, {"a.md": THREE})
    terminal, device = pty.openpty()
    command = [sys.executable, "-m", "kibilint", "--fix", "--interactive", "--color=never"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdin=device,
        stdout=device,
        stderr=subprocess.PIPE,
        # A shell's background job would inherit a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(device)
        read_to_prompt(terminal)
        os.write(terminal, b"y\n")
        read_to_prompt(terminal)
        # Python can miss a signal that comes just before a read starts to wait.
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        try:
            err = process.communicate(timeout=MAX_SECONDS)[1].decode()
        finally:
            process.kill()
    os.close(terminal)
    assert process.returncode == 130
    assert "Fixed 1 finding. Left 2 warnings in 1 file." in err
    assert (tmp_path / "a.md").read_text() == f"{FIXED}\n{DOUBT}\n{DOUBT}"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--fix", "needs a terminal"),
        ("", "needs --fix"),
        ("--fix --diff", "--diff"),
        ("--fix --unsafe-fixes", "--unsafe-fixes"),
        ("--fix --stdin-filename a.py", "standard input"),
        ("--fix --format json", "json needs --output-file"),
        ("--fix --write-baseline known", "--write-baseline"),
        ("--fix --show-files", "--show-files"),
    ],
)
def test_it_refuses_before_it_changes_anything(tmp_path, flags, cause):
    write(tmp_path, {"a.py": "PAGE = 4096  # 4 KB\n"})
    done = kibilint("--interactive", *flags.split(), cwd=tmp_path)
    assert done.returncode == 2
    assert done.err.startswith("error: --interactive ")
    assert cause in done.err
    assert (tmp_path / "a.py").read_text() == "PAGE = 4096  # 4 KB\n"


def test_a_comment_and_a_fix_keep_the_encoding_line_ends_and_mode(review, tmp_path):
    def saved(text):
        return codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le")

    write(tmp_path, {"a.rst": saved(f"{DOUBT}\n{DOUBT}")})
    (tmp_path / "a.rst").chmod(0o751)
    assert review({}, "iy").code == 0
    comment = ".. kibilint: ignore[ambiguous-prefix]\n"
    assert (tmp_path / "a.rst").read_bytes() == saved(f"{comment}\n{DOUBT}\n{FIXED}")
    assert (tmp_path / "a.rst").stat().st_mode & 0o777 == 0o751


def test_a_notebook_is_fixed_and_is_offered_no_comment(review, tmp_path):
    cell = {"cell_type": "markdown", "metadata": {}, "source": [DOUBT]}
    notebook = json.dumps({"cells": [cell], "metadata": {}, "nbformat": 4}, indent=1)
    assert "[y,n,o,a,q,?]" in review({"a.ipynb": notebook}, "iy").screen
    assert (tmp_path / "a.ipynb").read_text() == notebook.replace("KB", "KiB")


def test_a_file_that_changes_meanwhile_is_asked_about_again(review, tmp_path):
    def edit_and_accept():
        write(tmp_path, {"a.md": f"New.\n\n{DOUBT}\n{DOUBT}"})
        return "y"

    done = review({"a.md": f"{DOUBT}\n{DOUBT}"}, ["n", edit_and_accept, "y"])
    assert "a.md: it changed on disk, so that answer was not applied" in done.screen
    assert (tmp_path / "a.md").read_text() == f"New.\n\n{DOUBT}\n{FIXED}"


def test_a_file_that_is_removed_meanwhile_stays_so(review, tmp_path):
    def remove_and_accept():
        (tmp_path / "a.md").unlink()
        return "y"

    done = review({"a.md": THREE}, [remove_and_accept])
    assert done.code == 2
    assert "1 file could not be fixed" in done.err
    assert not (tmp_path / "a.md").exists()


@pytest.mark.parametrize("flag", ["--baseline=known", "--since=HEAD"])
def test_old_and_ignored_findings_are_not_asked_about(review, tmp_path, flag):
    old = "The cap is 8 KB.\n\n"
    ignored = "The most is 9 KB. <!-- kibilint: ignore -->\n\n"
    write(tmp_path, {"a.md": old})
    kibilint("--write-baseline=known", cwd=tmp_path)
    git(tmp_path, "init")
    git(tmp_path, "add", ".")
    git(tmp_path, "commit", "--message=Start")
    assert review({"a.md": f"{old}{ignored}{DOUBT}\n{DOUBT}"}, "a", flag).code == 0
    assert (tmp_path / "a.md").read_text() == f"{old}{ignored}{FIXED}\n{FIXED}"


def test_a_report_for_programs_can_go_to_a_file(review, tmp_path):
    review({"a.md": THREE}, "yyn", "--format=json", "--output-file=left.json")
    assert (tmp_path / "left.json").read_text().count('"ambiguous-prefix"') == 1


def test_each_update_is_shown_with_its_proof_and_needs_its_own_yes(review, tmp_path):
    done = review(PROJECT | {"a.md": "\n".join([STALE] * 3)}, "ayny")
    assert (tmp_path / "a.md").read_text() == f"{UPDATED}\n{STALE}\n{UPDATED}"
    assert done.screen.startswith("3 stale defaults to review.\n")
    assert "1 | IDLE_SECONDS = 3600" in done.screen
    assert f"1 - {STALE}1 + {UPDATED}" in done.screen
    assert "Unsafe: it takes the code to be right, and the text to be stale.\n(1/3)" in done.screen
    assert "(3/3) Update the default to 3600 seconds [y,n,i,q,?]? " in done.screen
    assert done.code == 1


def test_accepting_all_like_a_fix_applies_no_update(review, tmp_path):
    done = review(PROJECT | {"a.md": f"{DOUBT}\n{STALE}\n{DOUBT}"}, "an")
    assert (tmp_path / "a.md").read_text() == f"{FIXED}\n{STALE}\n{FIXED}"
    assert done.screen.startswith("2 unsafe fixes and 1 stale default to review.\n")


@pytest.mark.parametrize("flags", [(), ("--format=json", "--output-file=left.json")])
def test_an_update_realigns_its_table(review, tmp_path, flags):
    table = "| name           | default |\n|----------------|---------|\n| `IDLE_SECONDS` | {} |\n"
    review(PROJECT | {"a.md": table.format("900    ")}, "y", *flags)
    assert (tmp_path / "a.md").read_text() == table.format("3600   ")


def test_a_sample_is_still_checked_for_defaults_alone_after_an_answer(review, tmp_path):
    sample = "# Defaults to {} seconds.\nIDLE_SECONDS=5\n\n# A page is 4 kiB.\n"
    done = review(PROJECT | {".env.example": sample.format(900)}, "y")
    assert (tmp_path / ".env.example").read_text() == sample.format(3600)
    assert done.code == 0


def test_text_cannot_send_escapes_to_the_terminal(review):
    text = f"\x1b[2J\n\x1b[31m {DOUBT}\n{DOUBT}\n{DOUBT}"
    assert "\x1b" not in review({"\x1b[1m.md": text}, "ia").screen


def test_a_place_follows_its_text():
    difference = Difference("a\n1 KB 2 KB\n", "new\na\n1 KiB 2 KB\n")
    assert difference.moved(Range(2, 8, 2, 10)) == Range(3, 9, 3, 11)
    assert difference.moved(Range(2, 3, 2, 5)) is None


def test_a_long_line_is_cut_down_to_its_change():
    line = "a" * 90 + " 4 KB " + "b" * 90
    difference = Difference(f"{line}\n", f"{line}\n".replace("KB", "KiB"))
    old, new = preview.render(difference, 40, colour=False).splitlines()
    assert old == f"1 - …{'a' * 12} 4 KB {'b' * 14}…"
    assert new == f"1 + …{'a' * 12} 4 KiB {'b' * 14}…"
