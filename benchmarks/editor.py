"""Times the real server from an edit to its new diagnostics."""

import ast
import json
import subprocess
import tempfile
import time
from pathlib import Path

PLAIN = '''def total_{0}(items, start=0):
    """Add up the items."""
    result = start
    for index, item in enumerate(items):
        if item.is_valid and index % 2:
            result += item.weight * {0}
    return result


'''
MISLABELLED = (
    "def show_{0}(nbytes):\n    size = nbytes / UNIT\n"
    '    print(f"part {0}: {{size:.1f}} MB")\n\n\n',
    "LIMIT_{0} = {0} * 1024 * 1024  # {0} MB\n\n\n",
)
FINDINGS = 50


def document():
    """5,000 lines with 50 findings."""
    parts = ["UNIT = 2**20\n"]
    for number in range(1, FINDINGS + 1):
        parts += [
            MISLABELLED[number % 2].format(number),
            *(PLAIN.format(number * 100 + n) for n in range(10)),
        ]
    text = "".join(parts)
    return text + "ready = True\n" * (5000 - text.count("\n"))


class Client:
    def __init__(self, process):
        self._process = process

    def send(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def receive(self):
        headers = dict(
            line.decode().split(": ") for line in iter(self._process.stdout.readline, b"\r\n")
        )
        return json.loads(self._process.stdout.read(int(headers["Content-Length"])))


def edit_latency(rounds=30):
    """The seconds that each edit took, and that `ast.parse` took on the same text."""
    text, ours, theirs = document(), [], []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(["kibilint", "server"], **pipes) as process,
    ):
        client, uri = Client(process), Path(folder, "a.py").as_uri()
        client.send("initialize", {"capabilities": {}}, id=1)
        client.receive()
        client.send(
            "textDocument/didOpen",
            {"textDocument": {"uri": uri, "languageId": "python", "version": 0, "text": text}},
        )
        client.receive()
        for version in range(1, rounds + 1):
            # Typing into a statement that has a finding, and moving every line below it.
            place = {"line": 1, "character": 0}
            change = {
                "range": {"start": place, "end": place},
                "text": f"edit_{version} = 1\nx{version}_",
            }
            started = time.perf_counter()
            client.send(
                "textDocument/didChange",
                {"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]},
            )
            assert len(client.receive()["params"]["diagnostics"]) == FINDINGS
            ours.append(time.perf_counter() - started)
            started = time.perf_counter()
            ast.parse(text)
            theirs.append(time.perf_counter() - started)
        process.kill()
    return ours, theirs
