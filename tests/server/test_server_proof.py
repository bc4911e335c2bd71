"""The server's proof from other files is never stale, whatever the client can report."""

import json
import random
from contextlib import chdir, contextmanager
from types import SimpleNamespace

import pytest

import tied_projects
from kibilint.engine.plugins import registry
from kibilint.project.resolver import Project
from kibilint.project.settings import Settings
from kibilint.server import new_server
from kibilint.server.loop import Loop
from lsp_messages import DIAGNOSTICS, initialize, message, opened
from support import json_report, write

MANUAL = "`IDLE_SECONDS` defaults to 900 seconds.\n"
WATCHES = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}


class Session:
    """Both streams of a server in this process, whose loop ends whenever it has nothing to do."""

    def __init__(self, root):
        self.root, self.is_closed, self._unsent = root, False, []
        server = new_server((), lambda folder: Project(registry(()), Settings(folder)))
        reader = SimpleNamespace(is_closed=True, take=self._take)
        self._loop = Loop(server, reader, self)
        self.rules = {}  # of the last diagnostics, by the file's path in the project
        self.globs = []

    def open(self, name, language="markdown"):
        self.send(opened((self.root / name).read_text(), (self.root / name).as_uri(), language))

    def edit(self, name, text):
        document = {"uri": (self.root / name).as_uri(), "version": 2}
        params = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.send(message("textDocument/didChange", params))

    def send(self, framed):
        self._unsent.append(framed.partition(b"\r\n\r\n")[2])
        self._loop.run()

    def _take(self, wait):
        taken, self._unsent = self._unsent, []
        return taken

    def write(self, framed):
        received = {"method": None} | json.loads(framed.partition(b"\r\n\r\n")[2])
        params = received.get("params")
        assert received["method"] != "window/showMessage", params
        if received["method"] == DIAGNOSTICS:
            name = params["uri"].removeprefix(f"{self.root.as_uri()}/")
            self.rules[name] = [each["code"] for each in params["diagnostics"]]
        elif received["method"] == "client/registerCapability":
            watchers = params["registrations"][0]["registerOptions"]["watchers"]
            self.globs = [each["globPattern"] for each in watchers]


@contextmanager
def session(root, capabilities=None):
    with chdir(root):
        started = Session(root)
        started.send(initialize(capabilities, rootUri=root.as_uri()))
        started.send(message("initialized", {}))
        yield started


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
