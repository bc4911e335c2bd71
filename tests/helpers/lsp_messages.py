"""Messages that a client sends to the language server."""

import json

DIAGNOSTICS = "textDocument/publishDiagnostics"
URI = "file:///project/a.py"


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
