"""A baseline as files are renamed, and the flags that use the configured one."""

import json
import shutil

import pytest

from kibilint.server.buffers import Buffer
from kibilint.server.diagnostics import Checker
from support import kibilint, project_with, write

KNOWN = "Intro.\n\nSlabs are 64 kiB.\n\nOutro.\n"


def reported(root, *arguments):
    found = json.loads(kibilint("--format=json", *arguments, cwd=root).out)
    return [(each["path"], each["line"]) for each in found]


def listed(baseline):
    return [json.loads(line)["path"] for line in baseline.read_text().splitlines()[1:]]


@pytest.fixture
def project(tmp_path):
    write(tmp_path, {"docs/a.md": KNOWN, "kibilint.toml": 'baseline = "known"'})
    assert kibilint("--write-baseline=known", cwd=tmp_path).returncode == 0
    return tmp_path


def move(root, text, name="b.md"):
    (root / "docs/a.md").unlink()
    write(root, {name: text})


@pytest.mark.parametrize("flags", [[], ["b.md", "--force-exclude"], ["--fix"], ["--jobs=2"]])
def test_entries_follow_a_renamed_file(project, flags):
    move(project, KNOWN)
    write(project, {"other.md": "Fine.\n"})
    done = kibilint(*flags, cwd=project)
    assert (done.returncode, "holds 1 known finding" in done.err) == (0, True)
    assert "no longer" not in done.err
    assert (project / "b.md").read_text() == KNOWN
    assert listed(project / "known") == ["docs/a.md"]


def test_a_renamed_file_on_standard_input_and_in_an_editor(project):
    move(project, KNOWN)
    assert kibilint("--stdin-filename=b.md", cwd=project, stdin=KNOWN.encode()).returncode == 0
    checker = Checker((), lambda _: project_with(f"baseline = '{project / 'known'}'"), pytest.fail)
    assert checker.check(Buffer((project / "b.md").as_uri(), "markdown", 1, KNOWN)) == []


def test_a_new_finding_in_a_renamed_file_is_reported_and_fixed(project):
    move(project, KNOWN + "\nPages are 4 kiB.\n")
    assert reported(project) == [("b.md", 7)]
    assert kibilint("--fix", cwd=project).returncode == 0
    assert (project / "b.md").read_text() == KNOWN + "\nPages are 4 KiB.\n"


def test_a_copy_of_a_file_that_still_exists_is_reported(project):
    write(project, {"b.md": KNOWN})
    assert reported(project) == reported(project, "b.md") == [("b.md", 3)]


def test_only_one_of_two_copies_is_the_renamed_file(project):
    move(project, KNOWN, "guide/a.md")
    write(project, {"b.md": KNOWN})
    assert reported(project) == [("b.md", 3)]


@pytest.mark.parametrize(("name", "expected"), [("b.md", [("b.md", 3)]), ("guide/a.md", [])])
def test_one_line_in_other_surroundings_needs_the_same_name(project, name, expected):
    move(project, "Other.\n\nSlabs are 64 kiB.\n\nText.\n", name)
    assert reported(project) == expected


def test_a_moved_folder_of_like_files(tmp_path):
    write(tmp_path, {f"old/{number}.md": KNOWN for number in range(50)})
    kibilint("--write-baseline=known", cwd=tmp_path)
    shutil.move(tmp_path / "old", tmp_path / "new")
    assert reported(tmp_path, "--baseline=known") == []


def test_writing_moves_the_entries_of_rules_that_did_not_run(tmp_path):
    write(tmp_path, {"docs/a.md": KNOWN + "\nA chunk is 10MiB.\n"})
    kibilint("--write-baseline=known", "--strict", cwd=tmp_path)
    (tmp_path / "docs/a.md").rename(tmp_path / "b.md")
    kibilint("b.md", "--write-baseline=known", cwd=tmp_path)
    assert listed(tmp_path / "known") == ["b.md", "b.md"]


def test_no_baseline(project):
    assert reported(project, "--no-baseline") == [("docs/a.md", 3)]
    assert reported(project, "--baseline=none", "--no-baseline") == [("docs/a.md", 3)]
    assert reported(project, "--no-baseline", "--baseline=known") == []


def test_writing_with_no_path_uses_each_configured_baseline(project):
    write(project, {"b.md": KNOWN, "sub/c.md": KNOWN, "sub/kibilint.toml": 'baseline = "own"'})
    write(project, {"bare/d.md": KNOWN, "bare/kibilint.toml": ""})
    done = kibilint("--write-baseline", cwd=project)
    assert (done.returncode, "d.md: its findings were not listed" in done.err) == (0, True)
    assert listed(project / "known") == ["b.md", "docs/a.md"]
    assert listed(project / "sub/own") == ["c.md"]


def test_writing_with_no_path_drops_the_last_file(project):
    shutil.rmtree(project / "docs")
    kibilint("--write-baseline", cwd=project)
    assert listed(project / "known") == []


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("--isolated --fix --write-baseline", 'no "baseline" is set'),
        ("--no-baseline --write-baseline", "needs a FILE"),
        ("--write-baseline docs", "put the paths to check before --write-baseline"),
    ],
)
def test_writing_needs_a_file(project, command, message):
    done = kibilint(*command.split(), cwd=project)
    assert (done.returncode, message in done.err) == (2, True)
    assert (project / "docs/a.md").read_text() == KNOWN


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("`DRAIN_SECONDS` defaults to 35 seconds.\n", "DRAIN_SECONDS = {}\n"),
        ("`SPOOL_LIMIT` defaults to 35 MiB.\n", "SPOOL_LIMIT = {} * 1024**2\n"),
    ],
)
def test_an_entry_accepts_one_wrong_value(tmp_path, text, code):
    write(tmp_path, {"kibilint.toml": 'baseline = "known"', "a.md": text})
    write(tmp_path, {"conf.py": code.format(120)})
    kibilint("--write-baseline", cwd=tmp_path)
    write(tmp_path, {"conf.py": "\n" + code.format("2 * 60")})
    assert kibilint(cwd=tmp_path).returncode == 0
    write(tmp_path, {"conf.py": code.format(900)})
    assert kibilint(cwd=tmp_path).returncode == 1
    kibilint("--write-baseline", cwd=tmp_path)
    assert kibilint(cwd=tmp_path).returncode == 0
    assert len((tmp_path / "known").read_text().splitlines()) == 2


def test_entries_that_another_run_writes_meanwhile_are_kept(tmp_path):
    # The rule runs after this run has opened the baseline, and before it writes it.
    plugin = """
import subprocess, sys
from kibilint import rule

@rule("other-run", rank=99)
def other_run(quantity, policy):
    subprocess.run([sys.executable, "-m", "kibilint", "b.md", "--write-baseline=known"])
"""
    write(tmp_path, {"a.md": "4 kiB\n", "b.md": "8 kiB\n", "other.py": plugin})
    kibilint("a.md", "--plugin=other.py", "--write-baseline=known", cwd=tmp_path)
    assert kibilint("a.md", "b.md", "--baseline=known", cwd=tmp_path).returncode == 0
