"""The server reports stale defaults, in closed documents too, and offers to update them."""

import pytest

from kibilint.files import disk
from kibilint.server.diagnostics import Checker
from lsp_messages import WATCHES, about, message, opened, session
from support import kibilint, write

MANUAL = "`IDLE_SECONDS` defaults to 900 seconds.\n"
SAMPLE = "# Defaults to 900 seconds.\nIDLE_SECONDS=5\n\n# A page is 4 kiB.\n"
OLD = "IDLE_SECONDS = 900\n"
NEW = "IDLE_SECONDS = 3600\n"
STALE = ["wrong-duration"]
FILES_CHANGED = message("workspace/didChangeWatchedFiles", {"changes": []})


@pytest.fixture
def editor(tmp_path):
    root = tmp_path / "project"
    write(root, {"kibilint.toml": "", "conf.py": OLD, "a.md": f"{MANUAL}\nA page is 4 kiB.\n"})
    with session(root, WATCHES) as started:
        yield started


def shown(editor):
    return {name: rules for name, rules in editor.rules.items() if rules}


def actions(editor, name, line):
    where = {"line": line, "character": 0}
    params = {
        "textDocument": {"uri": (editor.root / name).as_uri()},
        "range": {"start": where, "end": where},
        "context": {"diagnostics": []},
    }
    editor.send(message("textDocument/codeAction", params, id=1))
    return {each["title"]: each for each in editor.received[-1]["result"]}


def test_an_update_is_a_quick_fix_that_realigns_and_is_no_part_of_fix_all(editor):
    table = "| name           | default |\n|----------------|---------|\n| `IDLE_SECONDS` | {} |\n"
    write(editor.root, {"conf.py": NEW, "a.md": table.format("900    ")})
    editor.open("a.md")
    offered = actions(editor, "a.md", 2)
    assert list(offered) == ["Update the default to 3600", "Ignore wrong-duration here"]
    (edits,) = offered["Update the default to 3600"]["edit"]["changes"].values()
    lines = table.format("900    ").split("\n")
    for edit in reversed(edits):
        start, end = edit["range"]["start"], edit["range"]["end"]
        line = lines[start["line"]]
        head, tail = line[: start["character"]], line[end["character"] :]
        lines[start["line"]] = head + edit["newText"] + tail
    assert "\n".join(lines) == table.format("3600   ")


def test_an_update_that_fails_verification_is_not_offered(editor, monkeypatch):
    write(editor.root, {"conf.py": NEW})
    editor.open("a.md")
    title = "Update the default to 3600 seconds"
    assert title in actions(editor, "a.md", 0)
    monkeypatch.setattr("kibilint.fix.verification.Structure.difference", lambda *_: "a link")
    assert title not in actions(editor, "a.md", 0)


def test_saving_code_reports_only_the_defaults_of_closed_documents(editor):
    files = {
        "b.md": "It stops after 15 minutes. <!-- kibilint: watch[conf.GONE_SECONDS] -->\n",
        "c.rst": MANUAL.replace("`", "``").encode("utf-16"),
        ".env.example": SAMPLE,
        ".gitignore": ".env.*\n",
    }
    write(editor.root, files)
    editor.save("a.md", f"{MANUAL}\nA page is 4 kiB.\n")
    assert editor.rules == {}
    editor.save("conf.py", NEW)
    expected = {"a.md": STALE, "b.md": ["broken-watch"], "c.rst": STALE, ".env.example": STALE}
    assert editor.rules == expected
    assert {"**/*.md", "**/*.rst", "**/*.example"} <= set(editor.globs)


@pytest.mark.parametrize(
    "mending",
    [
        {"conf.py": OLD},
        {"a.md": MANUAL.replace("900", "3600")},
        {"a.md": "Nothing.\n"},
        {"a.md": b"default \0\xff"},
        {"kibilint.toml": 'extend-exclude = ["a.md"]\n'},
        {"kibilint.toml": "broken ["},
        {".gitignore": "a.md\n"},
        None,
    ],
    ids=str,
)
def test_a_closed_document_is_cleared_once_it_is_mended(editor, mending):
    editor.save("conf.py", NEW)
    assert editor.rules == {"a.md": STALE}
    if mending:
        write(editor.root, mending)
    else:
        (editor.root / "a.md").unlink()
    editor.send(FILES_CHANGED)
    assert editor.rules == {"a.md": []}


def test_an_open_document_gets_all_findings_and_keeps_its_defaults_when_closed(editor):
    editor.save("conf.py", NEW)
    editor.open("a.md")
    editor.save("conf.py", NEW)
    assert editor.rules == {"a.md": [*STALE, "wrong-case"]}
    editor.edit("a.md", "Mended, but never saved.\n")
    assert editor.rules == {"a.md": []}
    editor.close("a.md")
    assert editor.rules == {"a.md": STALE}


def test_opening_a_document_under_another_uri_clears_the_first(editor):
    editor.save("conf.py", NEW)
    editor.send(opened(MANUAL, f"{editor.root.as_uri()}/%61.md", "markdown"))
    assert editor.rules == {"a.md": [], "%61.md": STALE}


def test_closed_documents_obey_excludes_baselines_and_ignore_comments(editor):
    settings = 'extend-exclude = ["out"]\nbaseline = "known"\n'
    write(editor.root, {"kibilint.toml": settings, "conf.py": NEW})
    kibilint("--write-baseline=known", cwd=editor.root)
    ignored = MANUAL.replace("\n", " <!-- kibilint: ignore[wrong-duration] -->\n")
    write(editor.root, {"out/b.md": MANUAL, "c.md": ignored, "d.md": MANUAL})
    editor.save("conf.py", NEW)
    assert editor.rules == {"d.md": STALE}


def test_no_link_out_of_the_project_is_read(editor, tmp_path, monkeypatch):
    write(tmp_path, {"outside/a.md": MANUAL})
    write(editor.root, {"docs/a.md": MANUAL})
    (editor.root / "link.md").symlink_to(tmp_path / "outside/a.md")
    editor.save("conf.py", NEW)
    assert shown(editor) == {"a.md": STALE, "docs/a.md": STALE}
    (editor.root / "docs").rename(tmp_path / "moved")
    (editor.root / "docs").symlink_to(tmp_path / "outside")
    paths, read = [], disk.read
    monkeypatch.setattr(disk, "read", lambda path: paths.append(path) or read(path))
    editor.send(FILES_CHANGED)
    assert shown(editor) == {"a.md": STALE}
    assert not [path for path in paths if path.endswith(("docs/a.md", "link.md"))]


def test_only_documents_that_may_have_changed_are_checked(editor, monkeypatch):
    write(editor.root, {"plain.md": "A page is 4 kiB.\n", "b.md": "The default is blue.\n"})
    names, run = [], Checker.run
    monkeypatch.setattr(Checker, "run", lambda *args: names.append(args[1].name) or run(*args))
    editor.save("conf.py", NEW)
    editor.save("conf.py", OLD)
    assert sorted(names) == ["a.md", "a.md", "b.md"]


def test_a_message_is_answered_before_the_next_closed_document_is_checked(editor, monkeypatch):
    write(editor.root, {"conf.py": NEW, "b.md": MANUAL, "c.md": MANUAL})
    run = Checker.run

    def interrupted(*arguments):
        editor.queue(message("shutdown", id="end"))
        return run(*arguments)

    monkeypatch.setattr(Checker, "run", interrupted)
    editor.send(about("didSave", editor.root / "conf.py"))
    assert len(editor.rules) == 1
    assert editor.received[-1]["id"] == "end"


@pytest.mark.parametrize("language", ["plaintext", "dotenv", "shellscript"])
def test_an_open_sample_is_checked_for_defaults_alone(editor, language):
    write(editor.root, {"conf.py": NEW, ".env.example": SAMPLE, ".gitignore": ".env.*\n"})
    editor.open(".env.example", language)
    assert editor.rules == {".env.example": STALE}
