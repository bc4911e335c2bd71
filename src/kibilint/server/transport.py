"""The protocol's framing: each message is `Content-Length: N`, a blank line, and N bytes."""

import os
import queue
import re
import threading
from contextlib import suppress

_LENGTH = re.compile(rb"content-length:[ \t]*(\d{1,15})", re.IGNORECASE)
_HEADERS_END = b"\r\n\r\n"
_CHUNK_BYTES = 65536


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
    """Takes the framed messages that pygls writes. A client that has gone is no error."""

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
