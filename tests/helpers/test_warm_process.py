"""A fork of the warm process behaves as a new process does, so other tests can trust it."""

import os

import pytest

import warm_process
from kibilint.common import limits
from support import kibilint, write

BAD = "A slab is 64 kiB.\n"
# A plugin that spoils the process, and says whether an earlier run had done so.
SPOILER = """
import os, sys
from kibilint import rule
print("spoiled" if hasattr(sys, "spoiled") or "SPOILED" in os.environ else "clean")
sys.spoiled = os.environ["SPOILED"] = "yes"
@rule("quiet")
def quiet(quantity, policy): ...
"""


@pytest.mark.parametrize(
    "arguments", [["-q"], ["-q", "--stdin-filename=b.md", "-"], ["--no-such-flag"]], ids=" ".join
)
def test_a_fork_and_a_new_process_agree(tmp_path, arguments):
    write(tmp_path, {"a.md": BAD * 400})  # the report is more than a pipe holds
    options = {"cwd": tmp_path, "stdin": BAD.encode()}
    runs = [kibilint(*arguments, **options), kibilint(*arguments, **options, fresh=True)]
    forked, new = [(done.returncode, done.stdout, done.stderr) for done in runs]
    assert forked == new
    assert runs[0].returncode > 0


def test_a_run_leaves_nothing_for_the_next(tmp_path):
    write(tmp_path, {"spoiler.py": SPOILER})
    for _ in range(2):
        assert kibilint("-q", "--plugin=spoiler.py", cwd=tmp_path).err == "clean\n"


def test_what_a_test_patches_does_not_reach_the_command(tmp_path, monkeypatch):
    write(tmp_path, {"a.md": BAD})
    monkeypatch.setattr(limits, "FILE_BYTES", 1)
    assert kibilint(cwd=tmp_path).returncode == 1


@pytest.mark.parametrize("name", ["LC_ALL", "PYTHONPATH"])
def test_a_variable_that_python_reads_at_its_start_needs_a_new_process(tmp_path, name):
    assert not warm_process.can_run(tmp_path, os.environ | {name: "other"})


def test_a_file_named_like_a_standard_module_needs_a_new_process(tmp_path):
    write(tmp_path, {"fractions.py": ""})
    assert not warm_process.can_run(tmp_path, os.environ)
