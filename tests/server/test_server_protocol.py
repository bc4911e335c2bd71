"""The server's side of the protocol, message by message: its life, capabilities and folders."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

import warm_server
from kibilint.engine.plugins import registry
from kibilint.project.resolver import Project
from kibilint.project.settings import Settings
from kibilint.server.buffers import Buffer
from kibilint.server.diagnostics import Checker
from lsp_messages import DIAGNOSTICS, URI, framed, initialize, message, opened
from support import kibilint, write

LITERALS = {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}}
CODE = "A = 1024  # é📦 1 KB\nb = 1  # kibilint: ignore[wrong-case]\n"


def span(start, end):
    return {"start": {"line": 0, "character": start}, "end": {"line": 0, "character": end}}


def changed(version, where, text):
    document = {"uri": URI, "version": version}
    changes = [{"range": where, "text": text}]
    return message("textDocument/didChange", {"textDocument": document, "contentChanges": changes})


def actions(request_id="actions"):
    params = {"textDocument": {"uri": URI}, "range": span(0, 0), "context": {"diagnostics": []}}
    return message("textDocument/codeAction", params, id=request_id)


def hover(character):
    params = {"textDocument": {"uri": URI}, "position": {"line": 0, "character": character}}
    return message("textDocument/hover", params, id="hover")


SHUTDOWN = message("shutdown", id="stop")
EXIT = message("exit")


class Connection:
    def __init__(self, process):
        self.process = process

    def send(self, *messages):
        """In one write, so that they come together."""
        self.process.stdin.write(b"".join(messages))
        self.process.stdin.flush()

    def receive(self):
        length = int(self.process.stdout.readline().split(b":")[1])
        while self.process.stdout.readline().strip():
            pass
        return json.loads(self.process.stdout.read(length))

    def ask(self, *messages):
        self.send(*messages)
        return self.receive()

    def diagnostics(self, *messages):
        received = self.ask(*messages)
        assert received["method"] == DIAGNOSTICS
        return received["params"]["diagnostics"]


@contextmanager
def server(*flags, cwd=None, fresh=False):
    """Pass `fresh=True` to test how the process exits."""
    warm_server.start()
    command = [*(warm_server.FRESH if fresh else warm_server.command()), "server", *flags]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, cwd=cwd, **pipes) as process:
        try:
            yield Connection(process)
        finally:
            process.kill()
            process.stdin.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    ("messages", "code"), [([SHUTDOWN, EXIT], 0), ([EXIT], 1)], ids=["clean", "no shutdown"]
)
def test_exit_while_the_input_is_still_open(messages, code):
    with server(fresh=True) as client:
        client.send(initialize(), *messages)
        assert client.process.wait(120) == code


@pytest.mark.parametrize(
    ("last", "code"),
    [(SHUTDOWN, 0), (b"", 1), (SHUTDOWN[:-5], 1)],
    ids=["clean", "no shutdown", "cut off"],
)
def test_the_input_ends(tmp_path, last, code):
    done = kibilint("server", cwd=tmp_path, stdin=initialize() + opened(CODE) + last)
    assert (done.returncode, done.err) == (code, "")
    assert "si-for-binary" in done.out


def test_the_client_stops_reading():
    with server(fresh=True) as client:
        client.process.stdout.close()
        client.send(initialize())
        assert client.process.wait(120) == 1


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
def test_the_input_is_closed_from_the_start():
    command = ["sh", "-c", '"$0" -m kibilint server <&-', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert "the server needs standard input and output" in done.stderr


def test_bad_and_untimely_messages_get_errors():
    with server() as client:
        assert client.ask(opened(CODE), hover(0))["error"]["code"] == -32002
        assert "result" in client.ask(initialize())
        for bad, code in [
            (initialize(), -32600),
            (framed(b"{"), -32700),
            (b"Content-Type: text\r\n\r\n", -32700),
            (framed(b"[]"), -32600),
            (message("textDocument/hover", {}, id=1), -32602),
            (message("kibilint/unknown", {}, id=2), -32601),
            (message("$/unknown") + message("kibilint/unknown", id=3), -32601),
        ]:
            assert client.ask(bad)["error"]["code"] == code
        assert client.ask(SHUTDOWN)["result"] is None
        assert client.ask(opened(CODE), hover(0))["error"]["code"] == -32600


def test_only_the_last_of_a_burst_of_edits_is_checked():
    with server() as client:
        client.ask(initialize({"textDocument": {"codeAction": LITERALS}}))
        client.diagnostics(opened(CODE))
        burst = [changed(version, span(0, 0), "A") for version in range(2, 12)]
        cancelled = client.ask(actions(7), *burst, message("$/cancelRequest", {"id": 7}))
        assert (cancelled["id"], cancelled["error"]["code"]) == (7, -32800)
        published = client.receive()["params"]
        assert (published["version"], published["diagnostics"][0]["range"]) == (11, span(28, 30))
        assert client.ask(SHUTDOWN)["id"] == "stop"


def test_a_buffer_that_was_closed_is_not_checked():
    with server() as client:
        client.ask(initialize())
        closed = message("textDocument/didClose", {"textDocument": {"uri": URI}})
        assert client.diagnostics(opened(CODE), closed) == []
        assert client.ask(SHUTDOWN)["id"] == "stop"


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 21), ("utf-16", 18), ("utf-32", 17)])
def test_columns_are_in_the_encoding_that_the_client_prefers(encoding, column):
    capabilities = {
        "general": {"positionEncodings": ["ebcdic", encoding, "utf-16"]},
        "textDocument": {"codeAction": LITERALS},
    }
    with server() as client:
        agreed = client.ask(initialize(capabilities))["result"]["capabilities"]
        assert agreed["positionEncoding"] == encoding
        assert client.diagnostics(opened(CODE))[0]["range"] == span(column, column + 2)
        assert client.ask(hover(column + 2))["result"]["range"] == span(column - 2, column + 2)
        fix, ignore, _ = client.ask(actions())["result"]
        assert fix["edit"]["changes"][URI][0]["range"] == span(column, column + 2)
        assert ignore["edit"]["changes"][URI][0]["range"] == span(column + 2, column + 2)
        left = client.diagnostics(changed(2, span(column + 1, column + 1), "i"))
        assert [each["code"] for each in left] == ["unused-ignore"]


def test_a_client_with_no_capabilities_gets_no_extras():
    with server() as client:
        client.ask(initialize())
        for each in client.diagnostics(message("initialized", {}), opened(CODE)):
            assert set(each) == {"range", "severity", "code", "source", "message", "data"}
        assert set(client.ask(actions())["result"][0]) == {"title", "kind", "edit", "diagnostics"}
        contents = client.ask(hover(18))["result"]["contents"]
        assert (contents["kind"], contents["value"][:5]) == ("plaintext", "1 KB\n")


def test_a_client_with_every_capability():
    capabilities = {
        "workspace": {"workspaceEdit": {"documentChanges": True}},
        "textDocument": {
            "publishDiagnostics": {
                "relatedInformation": True,
                "codeDescriptionSupport": True,
                "tagSupport": {"valueSet": [1, 2]},
            },
            "codeAction": LITERALS | {"isPreferredSupport": True},
        },
    }
    with server() as client:
        client.ask(initialize(capabilities))
        wrong, unused = client.diagnostics(opened(CODE))
        assert wrong["relatedInformation"] and wrong["data"] and "tags" not in wrong
        assert wrong["codeDescription"]["href"].endswith("/si_for_binary.md")
        assert unused["tags"] == [1]
        fix, ignore, _ = client.ask(actions())["result"]
        assert (fix["isPreferred"], ignore["isPreferred"]) == (True, False)
        assert fix["diagnostics"] == [wrong]
        assert fix["edit"]["documentChanges"][0]["textDocument"] == {"uri": URI, "version": 1}


@pytest.mark.parametrize("is_versioned", [False, True])
def test_a_client_that_applies_edits_but_has_no_literals_gets_commands(is_versioned):
    workspace = {"applyEdit": True, "workspaceEdit": {"documentChanges": is_versioned}}
    with server() as client:
        agreed = client.ask(initialize({"workspace": workspace}))["result"]["capabilities"]
        assert agreed["codeActionProvider"] is True
        client.diagnostics(opened(CODE))
        command = client.ask(actions())["result"][0]
        assert command.pop("title") == "Write KiB"
        assert [command["command"]] == agreed["executeCommandProvider"]["commands"]
        request = client.ask(message("workspace/executeCommand", command, id=1))
        assert request["method"] == "workspace/applyEdit"
        assert [request["params"]["edit"]] == command["arguments"]


def folder(path):
    return {"uri": path.as_uri(), "name": path.name}


def folders_changed(added, removed):
    event = {"added": [folder(added)], "removed": [folder(removed)]}
    return message("workspace/didChangeWorkspaceFolders", {"event": event})


def test_an_unsaved_buffer_follows_the_workspace_folders(tmp_path):
    write(tmp_path, {"quiet/kibilint.toml": 'ignore = ["wrong-case"]', "loud/kibilint.toml": ""})
    with server(cwd=tmp_path) as client:
        client.ask(initialize(workspaceFolders=[folder(tmp_path / "quiet")]))
        assert client.diagnostics(opened("4 kiB\n", "untitled:1", "markdown")) == []
        assert len(client.diagnostics(folders_changed(tmp_path / "loud", tmp_path / "quiet"))) == 1


@pytest.mark.parametrize("name", ["C#", "100%25"])
def test_a_folder_whose_name_is_escaped_in_its_uri(tmp_path, name):
    write(tmp_path / name, {"kibilint.toml": 'ignore = ["wrong-case"]'})
    with server(cwd=tmp_path) as client:
        client.ask(initialize(workspaceFolders=[folder(tmp_path / name)]))
        assert client.diagnostics(opened("4 kiB\n", "untitled:1", "markdown")) == []


def test_globs_in_flags_start_at_the_workspace_root(tmp_path):
    root = tmp_path / "project"
    with server("--extend-exclude=/docs", cwd=tmp_path) as client:
        client.ask(initialize(rootUri=root.as_uri()))
        assert client.diagnostics(opened(CODE, (root / "docs" / "a.py").as_uri())) == []
        assert client.diagnostics(opened(CODE, (root / "src" / "docs" / "a.py").as_uri())) != []


def test_each_baseline_is_watched(tmp_path):
    for name in ("one", "two", "two/inner"):
        own = os.path.basename(name)
        write(tmp_path / name, {"kibilint.toml": f'baseline = "{own}.known"'})
    write(tmp_path, {"two/inner/inner.known": '{"kibilint-baseline": 1}\n'})

    def globs(request):
        (registration,) = request["params"]["registrations"]
        return [each["globPattern"] for each in registration["registerOptions"]["watchers"]]

    capabilities = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}
    with server(cwd=tmp_path) as client:
        client.ask(initialize(capabilities, workspaceFolders=[folder(tmp_path / "one")]))
        assert "**/one.known" in globs(client.ask(message("initialized", {})))
        dropped = client.ask(folders_changed(tmp_path / "two", tmp_path / "one"))
        assert dropped["method"] == "client/unregisterCapability"
        assert "**/two.known" in globs(client.receive())
        client.diagnostics(opened(CODE, (tmp_path / "two" / "inner" / "a.py").as_uri()))
        client.receive()
        assert "**/inner.known" in globs(client.receive())


@pytest.mark.parametrize("first_is_closed", [False, True])
def test_a_settings_error_that_comes_back_is_shown_again(tmp_path, first_is_closed):
    shown = []
    checker = Checker((), lambda root: Project(registry(()), Settings(root)), shown.append)
    first, second = (Buffer((tmp_path / name).as_uri(), "", 1, "") for name in ("a.md", "b.md"))
    elsewhere = Buffer(URI, "", 1, "")
    write(tmp_path, {"kibilint.toml": "strikt = true"})
    for buffer in (first, second, elsewhere, first):
        checker.check(buffer)
    assert len(shown) == 1
    if first_is_closed:
        checker.forget(first.uri)
    for settings in ("strict = true", "strikt = true"):
        write(tmp_path, {"kibilint.toml": settings})
        checker.check(second)
    assert len(shown) == 2


def test_an_unknown_member_of_an_enumeration_is_no_error():
    document = {
        "documentSymbol": {"symbolKind": {"valueSet": [1, 27]}},
        "hover": {"contentFormat": ["asciidoc", "markdown"]},
        "publishDiagnostics": {"tagSupport": {"valueSet": [9, 1]}},
        "codeAction": LITERALS,
    }
    with server() as client:
        assert "result" in client.ask(initialize({"textDocument": document}, trace="chatty"))
        assert [each.get("tags") for each in client.diagnostics(opened(CODE))] == [None, [1]]
        context = {"diagnostics": [], "triggerKind": 7}
        params = {"textDocument": {"uri": URI}, "range": span(0, 0), "context": context}
        assert "result" in client.ask(message("textDocument/codeAction", params, id=1))


def test_it_exits_when_the_clients_process_has_gone():
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as editor:
        with server(f"--clientProcessId={editor.pid}") as client:
            assert "result" in client.ask(initialize())
            editor.communicate()
            assert client.process.wait(120) == 1


def test_the_cells_of_a_notebook_are_one_program():
    notebook = "file:///project/a.ipynb"

    def cell(name, text, language="python"):
        return {"uri": f"cell:{name}", "languageId": language, "version": 1, "text": text}

    def listed(*cells):
        return [{"kind": 2, "document": each["uri"]} for each in cells]

    def change(cells):
        params = {"notebookDocument": {"uri": notebook, "version": 2}, "change": {"cells": cells}}
        return message("notebookDocument/didChange", params)

    def published(count):
        found = [client.receive()["params"] for _ in range(count)]
        return {each["uri"]: each["diagnostics"] for each in found}

    step = cell("step", "%pip install x\nSTEP = 1024 * 1024")
    use = cell("use", 'x = {"é📦": 4 * STEP}  # 4 MB\n')
    notes = cell("notes", "Slabs are 64 kiB.", "markdown")
    document = {"uri": notebook, "notebookType": "jupyter-notebook", "version": 1}
    params = {"notebookDocument": document | {"cells": listed(step, use)}}
    capabilities = {
        "notebookDocument": {"synchronization": {}},
        "textDocument": {
            "publishDiagnostics": {"relatedInformation": True},
            "codeAction": LITERALS,
        },
    }
    with server() as client:
        assert client.ask(initialize(capabilities))["result"]["capabilities"][
            "notebookDocumentSync"
        ]
        client.send(
            message("notebookDocument/didOpen", params | {"cellTextDocuments": [step, use]})
        )
        [found] = published(2)["cell:use"]
        assert (found["code"], found["range"]) == ("si-for-binary", span(27, 29))
        assert found["relatedInformation"][0]["location"]["uri"] == "cell:step"

        request = {"textDocument": {"uri": "cell:use"}, "range": span(28, 28)}
        request["context"] = {"diagnostics": []}
        offers = client.ask(message("textDocument/codeAction", request, id=1))["result"]
        assert offers[0]["edit"]["changes"] == {
            "cell:use": [{"range": span(27, 29), "newText": "MiB"}]
        }

        array = {"start": 0, "deleteCount": 1, "cells": listed(notes)}
        structure = {"array": array, "didOpen": [notes], "didClose": [{"uri": "cell:step"}]}
        client.send(change({"structure": structure}))
        assert {uri: len(each) for uri, each in published(3).items()} == {
            "cell:step": 0,
            "cell:notes": 1,
            "cell:use": 0,
        }

        edit = {"document": {"uri": "cell:notes", "version": 2}}
        client.send(
            change({"textContent": [edit | {"changes": [{"range": span(13, 14), "text": "K"}]}]})
        )
        assert published(2) == {"cell:notes": [], "cell:use": []}
