"""Which files are checked: `extend-include`, scripts, named files and the hooks."""

import json
import os
import re
import shlex

import pytest
from ruamel.yaml import YAML

from kibilint.common import limits
from kibilint.engine.plugins import registry
from kibilint.project.discovery import Walk
from kibilint.project.resolver import Project
from kibilint.project.settings import from_table
from support import ROOT, kibilint, write

HOOKS = {hook["id"]: hook for hook in YAML(typ="safe").load(ROOT / ".pre-commit-hooks.yaml")}
VIDEO = b"G@\x11\x10\x00B\xf0%\x00\x01\xc1\x00\x00\xff" * 50
TREE = {
    "a.md": "",
    "b.ipynb": "",
    "tool": "#!/usr/bin/env python3\n",
    "run": "#!/bin/sh\n",
    "notes.txt": "",
    "src/a.go": "",
    "src/a.ts": "",
    "src/a.json": "",
    "src/a.min.js": "",
    "src/a.patch": "",
    "src/a.png": "",
    "tests/expected.txt": "",
    "LICENSE.txt": "",
    "vendor/a.go": "",
}
DEFAULT = {"a.md": "markdown", "b.ipynb": "jupyter", "tool": "python"}
SOURCES = {"src/a.go": "go", "src/a.ts": "typescript"}
EVERYTHING = DEFAULT | SOURCES | {"run": "bash", "notes.txt": "text"}


def walked(root, *names, include=None, force_exclude=False):
    """The type of each file that is found, and the files that got a note."""
    loaded = registry(())
    flags = from_table({"extend-include": include}, str(root), loaded.rules)
    walk = Walk(Project(loaded, flags))
    files = walk.files([str(root / name) for name in names or "."], force_exclude=force_exclude)
    types = {os.path.relpath(file.path, root): file.file_type for file in files}
    return types, [os.path.relpath(path, root) for path in walk.notes]


@pytest.mark.parametrize(
    ("include", "added"),
    [
        (None, {}),
        (["*.go"], {"src/a.go": "go"}),
        (["./src"], SOURCES),
        (["src/**", "!*.ts"], {"src/a.go": "go"}),
        (["*"], EVERYTHING),
        (["*.txt"], {"notes.txt": "text", "tests/expected.txt": "text"}),
        (["*.json", "*.png", "*.js"], {"src/a.json": "json"}),
    ],
)
def test_a_folder(tmp_path, include, added):
    write(tmp_path, TREE)
    assert walked(tmp_path, include=include) == (DEFAULT | added, [])


def test_the_flag_adds_to_the_nearest_setting(tmp_path):
    write(tmp_path, TREE | {"b.go": "", "src/kibilint.toml": 'extend-include = ["*.go"]'})
    assert walked(tmp_path, include=["*.ts"]) == (DEFAULT | SOURCES, [])


def test_types_brings_a_file_in_by_itself(tmp_path):
    write(tmp_path, {"a.inc": "", "kibilint.toml": 'types."*.inc" = "php"'})
    assert walked(tmp_path) == ({"a.inc": "php"}, [])


def test_a_named_file_needs_only_a_known_language(tmp_path):
    write(tmp_path, TREE | {"a.cgi": "#!/usr/bin/perl\n"})
    found = walked(tmp_path, "src/a.go", "src/a.json", "run", "a.cgi", "src/a.png")
    types = {"src/a.go": "go", "src/a.json": "json", "run": "bash", "a.cgi": "perl"}
    assert found == (types, ["src/a.png"])


def test_a_hook_that_names_every_file_gets_what_a_walk_gets(tmp_path):
    write(tmp_path, TREE)
    assert walked(tmp_path, *TREE, include=["*"], force_exclude=True) == (EVERYTHING, [])


def test_special_files_are_not_opened_or_noted(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "broken.go").symlink_to("nowhere")
    assert walked(tmp_path, include=["*"]) == ({}, [])
    assert walked(tmp_path, include=["*.go"]) == ({}, ["broken.go"])


def test_what_is_not_text_fails_the_run_only_if_it_is_named(tmp_path):
    write(tmp_path, {"clip.ts": VIDEO, "app": b"#!/usr/bin/python3\n" + VIDEO, "dump.sql": ""})
    os.truncate(tmp_path / "dump.sql", limits.FILE_BYTES + 1)
    swept = kibilint("--extend-include=*", cwd=tmp_path)
    assert (swept.returncode, swept.err) == (0, "Found nothing to report in 0 files.\n")
    asked = kibilint("--extend-include=*.ts,*.sql", "--fix", cwd=tmp_path)
    assert asked.returncode == 0
    assert "clip.ts: not checked: it is a binary file" in asked.err
    assert "dump.sql: not checked: it is larger" in asked.err
    assert kibilint("--extend-include=*", ".", "clip.ts", cwd=tmp_path).returncode == 2


def test_a_default_file_that_is_not_text_still_fails_the_run(tmp_path):
    write(tmp_path, {"a.md": VIDEO})
    assert kibilint("--extend-include=*", cwd=tmp_path).returncode == 2


def test_a_default_run_does_not_import_pygments(tmp_path):
    files = {name: text for name, text in TREE.items() if name != "b.ipynb"}
    write(tmp_path, files | {"kibilint.toml": 'types."*.txt" = "rst"'})
    env = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    assert "pygments" not in kibilint(cwd=tmp_path, env=env).err
    assert "pygments" in kibilint("--extend-include=*", cwd=tmp_path, env=env).err


def test_the_hooks_take_notebooks():
    assert re.search(HOOKS["kibilint"]["files"], "a.ipynb")
    assert re.search(HOOKS["kibilint-fix"]["files"], "a.ipynb")


def test_the_hook_for_all_files_is_quiet_about_unknown_ones(tmp_path):
    write(tmp_path, {"a.go": "package a\n", "a.csv": "4 kiB\n", "OWNERS": "4 kiB\n"})
    _, *flags = shlex.split(HOOKS["kibilint-all"]["entry"])
    done = kibilint(*flags, "a.go", "a.csv", "OWNERS", cwd=tmp_path)
    assert (done.returncode, done.err) == (0, "Found nothing to report in 1 file.\n")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.go", "const maxBody = 4 << 20 // 4 MB\n"),
        ("deploy", "#!/bin/sh\nLIMIT=$((4 * 1024 * 1024))  # 4 MB\n"),
        ("a.txt", "A block is 4 MB (4,194,304 bytes).\n"),
    ],
)
def test_other_sources_are_reported_and_fixed(tmp_path, name, text):
    write(tmp_path, {name: text})
    assert kibilint(cwd=tmp_path).returncode == 0
    piped = kibilint("--format=json", "--stdin-filename", name, cwd=tmp_path, stdin=text.encode())
    assert [finding["rule"] for finding in json.loads(piped.out)] == ["si-for-binary"]
    assert kibilint("--extend-include=*", "--fix", cwd=tmp_path).returncode == 0
    assert (tmp_path / name).read_text() == text.replace("MB", "MiB")
