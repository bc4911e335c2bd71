"""The server's main loop: reads messages, hands them to pygls, and checks buffers in between.

pygls has a loop too (`start_io`), but it takes one message at a time and cannot tell whether more
are waiting. This one handles all of those first, so a burst of keystrokes costs one check, and a
single keystroke waits for no timer. Unlike that of pygls, it also answers a message that is not
JSON, and ends when the client stops reading.

Checks stay in the main thread, where a signal can stop a slow lexer.
"""

import json
import os
import queue
import re
import threading
from collections import deque
from contextlib import suppress
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from kibilint.server.state import Server

# Each message is `Content-Length: N`, a blank line, and N bytes.
_LENGTH = re.compile(rb"content-length:[ \t]*(\d{1,15})", re.IGNORECASE)
_HEADERS_END = b"\r\n\r\n"
_CHUNK_BYTES = 65536
Message = dict[str, Any]


class Reader:
    """Reads in a thread, so that the server can ask what has come without waiting for it."""

    def __init__(self, descriptor: int) -> None:
        self.is_closed = False
        self._chunks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._data = bytearray()
        threading.Thread(target=self._read, args=(descriptor,), daemon=True).start()

    def _read(self, descriptor: int) -> None:
        # A thread that waits in `sys.stdin` holds its lock, and Python then aborts as it exits.
        with suppress(OSError):
            while chunk := os.read(descriptor, _CHUNK_BYTES):
                self._chunks.put(chunk)
        self.close()

    def close(self) -> None:
        """End the input after what has come. Any thread may call this."""
        self._chunks.put(b"")

    def take(self, *, wait: bool) -> list[bytes]:
        """The bodies of the messages that have come in full."""
        while not self.is_closed and (wait or not self._chunks.empty()):
            chunk = self._chunks.get()
            self._data += chunk
            self.is_closed = not chunk
            wait = False
        bodies = []
        while (body := self._next_body()) is not None:
            bodies.append(body)
        return bodies

    def _next_body(self) -> bytes | None:
        headers_end = self._data.find(_HEADERS_END)
        if headers_end < 0:
            return None
        length = _LENGTH.search(self._data, 0, headers_end)
        start = headers_end + len(_HEADERS_END)
        # With no length the body is empty, which is then refused like any other bad JSON.
        end = start + int(length[1]) if length else start
        if end > len(self._data):
            return None
        body = bytes(self._data[start:end])
        del self._data[:end]
        return body


class Writer:
    """Sends what pygls writes. If the client has gone, it sets `is_closed` and raises nothing."""

    def __init__(self, descriptor: int) -> None:
        self.is_closed = False
        self._descriptor = descriptor

    def write(self, data: bytes) -> None:
        unsent = memoryview(data)
        try:
            while unsent:
                written = os.write(self._descriptor, unsent)
                unsent = unsent[written:]
        except OSError:
            self.close()

    def close(self) -> None:
        self.is_closed = True


class Loop:
    def __init__(self, server: Server, reader: Reader, writer: Writer) -> None:
        self._server = server
        self._reader = reader
        self._writer = writer
        self._waiting: deque[Message] = deque()
        self._is_shut_down = False
        server.protocol.set_writer(writer)

    def run(self) -> int:
        """Serve until `exit` or until the client has gone. It is a success after `shutdown`."""
        while not self._writer.is_closed:
            is_idle = not self._waiting and not self._server.has_work
            for body in self._reader.take(wait=is_idle):
                self._receive(body)
            if self._waiting:
                message = self._waiting.popleft()
                if message.get("method") == types.EXIT:
                    break
                self._handle(message)
            elif self._server.has_work:
                self._server.work()
            elif self._reader.is_closed:
                break
        return 0 if self._is_shut_down else 1

    def _receive(self, body: bytes) -> None:
        try:
            message = json.loads(body)
        except (ValueError, RecursionError) as error:
            self._refuse(None, types.ErrorCodes.ParseError, f"the message is not JSON: {error}")
            return
        if not isinstance(message, dict) or message.get("jsonrpc") != "2.0":
            self._refuse(None, types.ErrorCodes.InvalidRequest, "the message is not JSON-RPC 2.0")
        elif message.get("method") == types.CANCEL_REQUEST:
            self._cancel(message.get("params"))
        else:
            self._waiting.append(message)

    def _cancel(self, params: object) -> None:
        """Editors ask for code actions at each keystroke, and cancel that at the next."""
        request_id = params.get("id") if isinstance(params, dict) else None
        for message in self._waiting:
            if _is_request(message) and message["id"] == request_id:
                self._waiting.remove(message)
                self._refuse(request_id, types.LSPErrorCodes.RequestCancelled, "it was cancelled")
                return

    def _handle(self, message: Message) -> None:
        method = message.get("method")
        if refusal := self._refusal(method):
            # A notification that is unknown, or comes at the wrong time, is dropped.
            if _is_request(message):
                self._refuse(message["id"], *refusal)
            return
        try:
            structured = self._server.protocol.structure_message(message)
        except JsonRpcException:
            cause = f"the parameters of {method} are not valid"
            if _is_request(message):
                self._refuse(message["id"], types.ErrorCodes.InvalidParams, cause)
            elif method:
                self._server.show_error(cause)
            return
        if method == types.SHUTDOWN:
            # A script may send all of its messages at once, and still wants its diagnostics.
            while self._server.stale:
                self._server.publish_next()
            self._server.closed.stop()
            self._is_shut_down = True
        self._server.protocol.handle_message(structured)

    def _refusal(self, method: object) -> tuple[int, str] | None:
        """The error for a method that is unknown, or not allowed at this time."""
        if self._is_shut_down:
            return types.ErrorCodes.InvalidRequest, "the server has been shut down"
        if self._server.is_initialized and method == types.INITIALIZE:
            return types.ErrorCodes.InvalidRequest, "the server is already initialized"
        if not self._server.is_initialized and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "the server is not initialized yet"
        if method is not None and str(method) not in types.METHOD_TO_TYPES:
            return types.ErrorCodes.MethodNotFound, f"there is no method {method}"
        return None

    def _refuse(self, request_id: object, code: int, cause: str) -> None:
        error = {"code": int(code), "message": cause}
        body = json.dumps({"jsonrpc": "2.0", "id": request_id, "error": error}).encode()
        self._writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))


def _is_request(message: Message) -> bool:
    return "id" in message and "method" in message
