"""Runs the command in a fork of a process that has already imported kibilint and its parsers.

Starting Python and importing the parsers takes ten times as long as a typical test's run.
The warm process is not pytest's, so a test's patches never reach it. It never runs a command
itself, so each fork starts from the same state, and leaves nothing behind for the next.
"""

import atexit
import gc
import importlib
import os
import pkgutil
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Connection

MAX_SECONDS = 120
# Python reads these as it starts, so a fork would not see a change to them.
STARTUP_VARIABLES = ("PYTHON", "LANG", "LC_", "LD_")
# Their libraries are slow to import, and few commands need them.
NOT_PRELOADED = {"kibilint.server", "kibilint.cli.serve", "kibilint.testing"}
# Checking these loads each parser, and compiles the patterns that are built on first use.
WARM_UP = {
    "markdown": "A slab is 4 KB (4096 bytes), and `a_ms` is 2 s by default: {a} s, in seconds.\n",
    "rst": "A slab is 4 KB (4096 bytes).\n",
    "python": 'SLAB = 4 * 1024  # 4 KB\nprint(f"{SLAB / 1024} KB")\n',
}


def _startup_variables(env):
    return {name: value for name, value in env.items() if name.startswith(STARTUP_VARIABLES)}


ENV_AT_START = dict(os.environ)
_one_at_a_time = threading.Lock()


def can_run(cwd, env):
    """Whether a fork would behave as a new process does, in this folder and environment."""
    # Windows has no fork, and the system libraries of macOS do not survive one.
    if sys.platform != "linux":
        return False
    # A `fractions.py` in the folder is a trap only for a Python that has yet to import that module.
    if any(name.removesuffix(".py") in sys.stdlib_module_names for name in os.listdir(cwd)):
        return False
    return _startup_variables(env) == _startup_variables(ENV_AT_START)


def run(arguments, cwd, stdin, env):
    """As `subprocess.run` with captured output, for `python -m kibilint ARGUMENTS`."""
    (in_read, in_write), (out_read, out_write), (err_read, err_write) = (os.pipe() for _ in "ioe")
    with _one_at_a_time, ThreadPoolExecutor(3) as threads:
        threads.submit(_write_all, in_write, stdin)
        out, err = threads.submit(_read_all, out_read), threads.submit(_read_all, err_read)
        request = arguments, os.path.abspath(cwd), dict(env)
        code = _ask(request, [in_read, out_write, err_write])
    if code == -signal.SIGALRM:
        raise subprocess.TimeoutExpired(arguments, MAX_SECONDS, out.result(), err.result())
    return subprocess.CompletedProcess(arguments, code, out.result(), err.result())


def _write_all(descriptor, data):
    # The command need not read its input.
    with suppress(BrokenPipeError), open(descriptor, "wb") as stream:
        stream.write(data)


def _read_all(descriptor):
    with open(descriptor, "rb") as stream:
        return stream.read()


def _ask(request, streams):
    """Hand the warm process a command and its three streams, and wait for the exit code."""
    try:
        channel, messages = _start()
        socket.send_fds(channel, [b"."], streams)
    finally:
        for descriptor in streams:
            os.close(descriptor)
    try:
        messages.send(request)
        return messages.recv()
    except BaseException:
        # After an interrupt, the answer to this request must not be taken for the next one's.
        _start.cache_clear()
        raise


@cache
def _start():
    """Start the warm process. It ends when this one does, since that closes the socket."""
    ours, theirs = socket.socketpair()
    with theirs:
        # Its streams are pipes, as each fork's will be: Python notes at once if they can seek.
        process = subprocess.Popen(
            [sys.executable, "-P", __file__, str(theirs.fileno())],
            env=ENV_AT_START,
            pass_fds=[theirs.fileno()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
    if not ours.recv(1):
        raise RuntimeError(f"the warm process failed:\n{process.communicate()[1].decode()}")
    messages = Connection(os.dup(ours.fileno()))
    for stop in (process.communicate, messages.close, ours.close):
        atexit.register(stop)  # the last one runs first
    return ours, messages


# The rest runs in the warm process.


def _import_all(package):
    for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        if module.name not in NOT_PRELOADED:
            imported = importlib.import_module(module.name)
            if module.ispkg:
                _import_all(imported)


def warm_up():
    import kibilint
    from kibilint.engine.plugins import registry
    from kibilint.engine.selection import select
    from kibilint.run.jobs import engine_for

    _import_all(kibilint)
    engine = engine_for((), select([], registry(()).rules))
    for file_type, text in WARM_UP.items():
        engine.check(text, file_type, "warm-up")
    gc.freeze()


def _serve(channel):
    """Fork for each request. Returns the request in the fork, and None when the tests are over."""
    with channel, Connection(os.dup(channel.fileno())) as messages:
        channel.send(b".")
        while streams := socket.recv_fds(channel, 1, 3)[1]:
            request = messages.recv()
            child = os.fork()
            for number, descriptor in enumerate(streams):
                if child == 0:
                    os.dup2(descriptor, number)
                os.close(descriptor)
            if child == 0:
                return request
            messages.send(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    return None


def run_command(arguments, cwd, env):
    from kibilint import cli

    signal.alarm(MAX_SECONDS)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.argv[1:] = arguments
    try:
        cli.run()
    except SystemExit as stop:
        if not isinstance(stop.code, int):
            raise
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(stop.code)  # unloading every module would take longer than the command


if __name__ == "__main__":
    gc.disable()
    warm_up()
    gc.enable()
    if request := _serve(socket.socket(fileno=int(sys.argv[1]))):
        run_command(*request)
    os._exit(0)
