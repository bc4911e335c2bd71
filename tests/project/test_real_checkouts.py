"""What git, PCRE2, CPython, notebooks and pre-commit specify, and the notes on unread files."""

import json
import re
import subprocess
import sys

import pytest
from ruamel.yaml import YAML

from kibilint.units.lexicon import lexicon
from support import ROOT, findings, fixed, git, json_report, kibilint, write

FAULT = "Slabs are 64 kiB long.\n"


def commit(root, files):
    write(root, files)
    git(root, "add", ".")
    git(root, "commit", "--message=change")


def paths_reported(root, *arguments):
    return [each["path"] for each in json_report(root, *arguments)]


def test_a_sparse_checkout_keeps_the_entries_of_absent_files(tmp_path):
    git(tmp_path, "init")
    write(tmp_path, {"kibilint.toml": 'baseline = "known"', "in/a.md": FAULT})
    write(tmp_path, {"out/b.md": "Pages are 4 kiB.\n", "in/gone.md": "Rows are 2 kiB.\n"})
    kibilint("--write-baseline", cwd=tmp_path)
    commit(tmp_path, {})
    git(tmp_path, "sparse-checkout", "set", "in")
    assert not (tmp_path / "out").exists()
    assert "no longer" not in kibilint(cwd=tmp_path).err.replace("stale", "no longer")
    (tmp_path / "in/gone.md").unlink()
    kibilint("--write-baseline", cwd=tmp_path)
    known = (tmp_path / "known").read_text()
    assert "out/b.md" in known and "in/gone.md" not in known


def test_since_during_a_merge_does_not_blame_the_other_side(tmp_path):
    git(tmp_path, "init", "--initial-branch=main")
    commit(tmp_path, {"a.md": "Start.\n"})
    git(tmp_path, "branch", "work")
    commit(tmp_path, {"theirs.md": FAULT})
    git(tmp_path, "switch", "work")
    commit(tmp_path, {"ours.md": FAULT})
    git(tmp_path, "merge", "--no-commit", "--no-ff", "main")
    assert paths_reported(tmp_path, "--since=main") == ["ours.md"]


@pytest.mark.skipif(sys.platform != "linux", reason="the setting is Linux's")
def test_it_runs_where_executable_memory_is_denied(tmp_path):
    write(tmp_path, {"a.md": FAULT})
    # PR_SET_MDWE is what systemd's MemoryDenyWriteExecute uses. An old kernel lacks it.
    program = """
import ctypes, sys, pcre2
if ctypes.CDLL(None).prctl(65, 1, 0, 0, 0):
    def refuse(code):
        raise pcre2.LibraryError(-48)
    pcre2._cy.jit_compile = refuse
from kibilint.cli import run
run()
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert (done.returncode, b"wrong-case" in done.stdout) == (1, True), done.stderr


@pytest.mark.parametrize(
    "name", ["utf-8-with-signature", "UTF_8-unix", "iso-latin-1", "iso-latin-1-dos", "latin-1-x"]
)
def test_a_coding_line_that_python_accepts(tmp_path, name):
    source = f"# -*- coding: {name} -*-\n# Café: {FAULT}".encode(
        "utf-8" if "8" in name else "latin-1"
    )
    compile(source, "a.py", "exec")
    (tmp_path / "a.py").write_bytes(source)
    assert kibilint("--fix", cwd=tmp_path).returncode == 0
    assert (tmp_path / "a.py").read_bytes() == source.replace(b"kiB", b"KiB")


def test_a_pyspark_notebook_is_python():
    cell = {"cell_type": "code", "source": [f"# {FAULT}"]}
    notebook = {"cells": [cell], "metadata": {"language_info": {"name": "pyspark"}}}
    assert [each.text for each in findings(json.dumps(notebook), "x.ipynb")] == ["kiB"]


def test_the_cells_of_an_old_notebook():
    cells = [
        {"cell_type": "heading", "level": 2, "source": ["Pages of 4 kiB"]},
        {"cell_type": "code", "language": "julia", "input": [f"# {FAULT}"]},
        {"cell_type": "code", "language": "python", "input": ["# Rows are 2 kiB long."]},
    ]
    text = json.dumps({"worksheets": [{"cells": cells}], "nbformat": 3})
    assert fixed(text, "x.ipynb") == text.replace("2 kiB", "2 KiB")
    both = text.replace("2 kiB", "2 KiB").replace("of 4 kiB", "of 4 KiB")
    assert fixed(text, "x.ipynb", unsafe=True) == both


@pytest.mark.parametrize(
    "setting", ['ignore = ["my-rule"]', 'per-file-ignores."a.md" = ["my-rule"]']
)
def test_ignoring_a_rule_that_is_not_installed_is_only_a_note(tmp_path, setting):
    write(tmp_path, {"kibilint.toml": setting, "a.md": "Fine.\n"})
    done = kibilint(cwd=tmp_path)
    assert done.returncode == 0
    assert 'kibilint.toml: the ignored rule "my-rule" is not installed' in done.err


@pytest.mark.parametrize("setting", ['select = ["my-rule"]', 'ignore = ["wrong-cse"]'])
def test_selecting_such_a_rule_or_misspelling_one_is_an_error(tmp_path, setting):
    write(tmp_path, {"kibilint.toml": setting})
    assert kibilint(cwd=tmp_path).returncode == 2


def test_a_label_is_spelled_with_the_symbol_of_a_prefix():
    assert [lexicon().read(each).spell("Gi") for each in ("MB", "megabytes")] == [
        "GiB",
        "gibibytes",
    ]
    with pytest.raises(ValueError, match='"Zz" is not the symbol of a prefix'):
        lexicon().read("MB").spell("Zz")


def test_a_pattern_that_matches_only_unknown_types_gets_a_note(tmp_path):
    write(tmp_path, {"a.zzz": FAULT, "b.zzz": FAULT, "c.go": "// fine\n"})
    note = kibilint("--extend-include=*.zzz,*.go", cwd=tmp_path).err
    assert note.count("note") == 1 and '"*.zzz"' in note and '"types"' in note
    assert "note" not in kibilint("--extend-include=*", cwd=tmp_path).err


@pytest.mark.parametrize("name", ["a.po", "a.html", "a.tex", "a.org"])
def test_a_named_file_whose_text_is_not_read_gets_a_note(tmp_path, name):
    write(tmp_path, {name: FAULT, "a.go": "// fine\n"})
    done = kibilint(name, "a.go", cwd=tmp_path)
    assert done.err.count("only its comments are checked") == 1


@pytest.mark.parametrize("hook_id", ["kibilint", "kibilint-fix"])
def test_the_hooks_check_every_default_type_and_no_other(tmp_path, hook_id):
    hooks = YAML(typ="safe").load(ROOT / ".pre-commit-hooks.yaml")
    [hook] = [each for each in hooks if each["id"] == hook_id]
    wanted = dict.fromkeys(["a.Rmd", "a.mdown", "a.qmd", "a.rest"], FAULT)
    wanted["bin/run"] = f"#!/usr/bin/env python\n# {FAULT}"
    others = {"Makefile": f"# {FAULT}", "LICENSE": FAULT, "a.go": f"// {FAULT}"}
    write(tmp_path, wanted | others)
    names = [name for name in wanted | others if re.search(hook["files"], name)]
    flags = [flag for flag in hook["entry"].split()[2:] if flag != "--fix"]
    assert paths_reported(tmp_path, *flags, *names) == list(wanted)


@pytest.mark.parametrize("name", ["a.qmd", "a.Rmd", "a.mdown", "a.adoc"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it(tmp_path, name, encoding):
    text = f"Café notes.\n\n```\nslab is 64 kiB\n```\n\n{FAULT}".replace("\n", "\r\n")
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert kibilint("--fix", name, cwd=tmp_path).returncode == 0
    assert (tmp_path / name).read_bytes() == text.replace("kiB long", "KiB long").encode(encoding)
