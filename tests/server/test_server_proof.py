"""The server's proof from other files is never stale, whatever the client can report."""

import random

import pytest

import tied_projects
from lsp_messages import WATCHES, message, session
from support import json_report, write

MANUAL = "`IDLE_SECONDS` defaults to 900 seconds.\n"


@pytest.mark.parametrize("capabilities", [None, WATCHES], ids=["no watchers", "watchers"])
def test_it_agrees_with_the_command_after_each_edit(tmp_path, capabilities):
    root = tmp_path / "project"
    root.mkdir()
    files, edits = tied_projects.generate(random.Random(1))
    tied_projects.apply(root, files)
    names = ["docs/drain.rst", "docs/spool.md", "docs/page.md", "docs/idle.md", "app/later.py"]
    names.append("app/upload.py")
    on_disk = [edit for edit in edits if not any("../" in n or n in names for n in edit.files)]
    with session(root, capabilities) as editor:
        for name in names:
            editor.open(name, "")
        for edit in on_disk:
            for step in (edit, tied_projects.undoing(edit, files)):
                tied_projects.apply(root, step.files)
                if capabilities:
                    editor.send(message("workspace/didChangeWatchedFiles", {"changes": []}))
                else:
                    editor.edit("docs/page.md", files["docs/page.md"])
                found = json_report(root, "--no-cache", *names)
                assert bool(found) == (step is edit), step.name
                expected = {n: [each["rule"] for each in found if each["path"] == n] for n in names}
                assert editor.rules == expected, step.name


def test_an_edit_to_a_file_that_a_setting_makes_python(tmp_path):
    settings = 'types = { "*.cfg" = "python" }\n'
    write(tmp_path, {"kibilint.toml": settings, "a.md": MANUAL, "conf.cfg": "IDLE_SECONDS = 900\n"})
    with session(tmp_path, WATCHES) as editor:
        editor.open("a.md")
        editor.open("conf.cfg", "python")
        editor.edit("conf.cfg", "IDLE_SECONDS = 3600\n")
        assert editor.rules["a.md"] == ["wrong-duration"]
        assert "**/*.cfg" in editor.globs


def test_the_files_that_settings_extend_and_scripts_that_give_proof_are_watched(tmp_path):
    files = {"kibilint.toml": 'extend = "a.toml"\n', "a.toml": 'extend = "b.toml"\n', "b.toml": ""}
    write(tmp_path, files | {"a.md": MANUAL, "tool": "#!/usr/bin/python3\nIDLE_SECONDS = 900\n"})
    with session(tmp_path, WATCHES) as editor:
        editor.open("a.md")
        assert {"**/a.toml", "**/b.toml", "**/tool"} <= set(editor.globs)


def test_settings_outside_the_workspace_are_read_again_though_no_watcher_sees_them(tmp_path):
    root = tmp_path / "project"
    write(tmp_path, {"base.toml": ""})
    write(root, {"kibilint.toml": 'extend = "../base.toml"\n', "a.md": MANUAL})
    write(root, {"conf.py": "IDLE_SECONDS = 3600\n"})
    with session(root, WATCHES) as editor:
        editor.open("a.md")
        assert editor.rules["a.md"] == ["wrong-duration"]
        write(tmp_path, {"base.toml": 'extend-exclude = ["conf.py"]\n'})
        editor.edit("a.md", MANUAL + "\n")
        assert editor.rules["a.md"] == []


def test_an_open_link_stands_for_the_file_that_it_leads_to(tmp_path):
    write(tmp_path, {"kibilint.toml": "", "a.md": MANUAL, "conf.py": "IDLE_SECONDS = 3600\n"})
    (tmp_path / "link.py").symlink_to("conf.py")
    with session(tmp_path) as editor:
        editor.open("a.md")
        editor.open("link.py", "python")
        assert editor.rules["a.md"] == ["wrong-duration"]
        editor.edit("link.py", "IDLE_SECONDS = 900\n")
        assert editor.rules["a.md"] == []
