"""Messages that a client sends to the language server, and a session in which to send them."""

import json
from contextlib import chdir, contextmanager
from types import SimpleNamespace

from kibilint.engine.plugins import registry
from kibilint.project.resolver import Project
from kibilint.project.settings import Settings
from kibilint.server import new_server
from kibilint.server.loop import Loop

DIAGNOSTICS = "textDocument/publishDiagnostics"
URI = "file:///project/a.py"
WATCHES = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}


def message(method, params=None, **more):
    fields = {"jsonrpc": "2.0", "method": method, **more}
    return framed(json.dumps(fields if params is None else fields | {"params": params}).encode())


def framed(body):
    return b"Content-Length: %d\r\n\r\n%b" % (len(body), body)


def initialize(capabilities=None, **params):
    return message("initialize", {"capabilities": capabilities or {}, **params}, id="start")


def opened(text, uri=URI, language="python"):
    document = {"uri": uri, "languageId": language, "version": 1, "text": text}
    return message("textDocument/didOpen", {"textDocument": document})


def about(event, path):
    return message(f"textDocument/{event}", {"textDocument": {"uri": path.as_uri()}})


class Session:
    """Both streams of a server in this process, whose loop ends whenever it has nothing to do."""

    def __init__(self, root):
        self.root, self.is_closed, self._unsent = root, False, []
        server = new_server((), lambda folder: Project(registry(()), Settings(folder)))
        reader = SimpleNamespace(is_closed=True, take=self._take)
        self._loop = Loop(server, reader, self)
        self.rules = {}  # of the last diagnostics, by the file's path in the project
        self.globs = []
        self.received = []

    def open(self, name, language="markdown"):
        self.send(opened((self.root / name).read_text(), (self.root / name).as_uri(), language))

    def edit(self, name, text):
        document = {"uri": (self.root / name).as_uri(), "version": 2}
        params = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.send(message("textDocument/didChange", params))

    def save(self, name, text):
        (self.root / name).write_text(text)
        self.send(about("didSave", self.root / name))

    def close(self, name):
        self.send(about("didClose", self.root / name))

    def queue(self, framed):
        self._unsent.append(framed.partition(b"\r\n\r\n")[2])

    def send(self, framed):
        self.queue(framed)
        self._loop.run()

    def _take(self, wait):
        taken, self._unsent = self._unsent, []
        return taken

    def write(self, framed):
        received = {"method": None} | json.loads(framed.partition(b"\r\n\r\n")[2])
        self.received.append(received)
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
