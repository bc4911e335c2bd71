"""Starts each language server as a fork of a process that has already imported it.

`command()` gives a program for a client to start. It hands its three streams to the warm process,
and exits as the fork does. `warm_process.py` does the same for commands that run to their end.
"""

import atexit
import json
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
from functools import cache

import warm_process

FRESH = [sys.executable, "-m", "kibilint"]
_HAND_OVER = """
import json, os, socket, sys
with socket.socket(socket.AF_UNIX) as channel:
    channel.connect(sys.argv[1])
    request = json.dumps([sys.argv[2:], os.getcwd(), dict(os.environ)]).encode()
    socket.send_fds(channel, [b"."], [0, 1, 2])
    channel.sendall(request + b"\\n")
    sys.exit(channel.recv(1)[0])
"""


@cache
def _address():
    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    return os.path.join(folder.name, "socket")


def command():
    """In place of `python -m kibilint`. Call `start` before running it."""
    return [sys.executable, "-ISc", _HAND_OVER, _address()] if sys.platform == "linux" else FRESH


@cache
def start():
    """The warm process ends when this one does, since that closes its input."""
    if sys.platform == "linux":
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        arguments = [sys.executable, __file__, _address()]
        process = subprocess.Popen(arguments, env=warm_process.ENV_AT_START, **pipes)
        assert os.read(process.stdout.fileno(), 1), process.stderr.read()
        atexit.register(process.communicate)


def _serve(address):
    from kibilint import server  # noqa: F401

    warm_process.warm_up()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    listener = socket.create_server(address, family=socket.AF_UNIX)
    os.write(1, b".")
    while listener in select.select([listener, 0], [], [])[0]:
        with listener.accept()[0] as channel:
            if os.fork() == 0:
                _run_server(channel)


def _run_server(channel):
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    streams = socket.recv_fds(channel, 1, 3)[1]
    request = json.loads(channel.makefile().readline())
    if child := os.fork():
        try:
            channel.send(bytes([os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) % 256]))
        finally:
            os._exit(0)  # the client may have killed the program that was waiting for this
    for number, descriptor in enumerate(streams):
        os.dup2(descriptor, number)
        os.close(descriptor)
    warm_process.run_command(*request)


if __name__ == "__main__":
    _serve(sys.argv[1])
