"""The command line: starts the process, picks the command, and gives the exit code.

`rule` and `server` are small enough to be here. `check.py` holds the main command, and
`adoption/` holds `--init`.
"""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from types import FrameType
from typing import NoReturn

from kibilint.cli.arguments import parse, project_from
from kibilint.common.errors import UsageError
from kibilint.common.suggestions import did_you_mean
from kibilint.engine.plugins import registry
from kibilint.files.disk import cause_of
from kibilint.reports import terminal


def main(argv: Sequence[str]) -> int:
    """Run one command, and return its exit code."""
    try:
        arguments = parse(argv)
        terminal.choose_colour(arguments.color)
        if arguments.command == "server":
            return _serve(arguments)
        if arguments.command == "rule":
            return _explain(arguments)
        if arguments.completions:
            from kibilint.cli.completions import script_for

            print(script_for(arguments))
            return 0
        if arguments.init:
            from kibilint.cli.adoption import init

            return init(arguments)
        from kibilint.cli.check import check

        return check(arguments)
    except UsageError as error:
        terminal.tell(str(error), "error")
        return 2


def run() -> NoReturn:
    """The installed program: `main`, with the set-up and the exit of a whole process."""
    terminal.survive_any_locale()
    # Parsers make many objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(100_000, 20, 20)
    # The server writes no files, and its event loop is best left to the default handlers.
    if sys.argv[1:2] != ["server"]:
        _interrupt_on_termination()
    try:
        code = main(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt as interrupt:
        code = _exit_code(interrupt)
    except OSError as error:
        code = 2
        terminal.discard_output()
        if not isinstance(error, BrokenPipeError):
            terminal.tell(
                f"{error.filename or 'cannot write the output'}: {cause_of(error)}", "error"
            )
    gc.freeze()
    sys.exit(code)


def _explain(arguments: argparse.Namespace) -> int:
    """`kibilint rule`: list the rules, or print the page of one."""
    loaded = registry(tuple(arguments.plugin))
    for error in loaded.errors:
        terminal.tell(error, "error")
    rules = loaded.rules
    if arguments.name is None:
        longest = max(map(len, rules), default=0)
        for rule in sorted(rules.values(), key=lambda rule: (rule.level, rule.on, rule.name)):
            print(f"{rule.name:{longest}}  {rule.level:7}  {rule.on:8}  {rule.summary}")
    elif arguments.name in rules:
        from kibilint.reports.rule_page import as_plain_text

        print(as_plain_text(rules[arguments.name].page), end="")
    else:
        raise UsageError(f'unknown rule "{arguments.name}"; {did_you_mean(arguments.name, rules)}')
    return 2 if loaded.errors else 0


def _serve(arguments: argparse.Namespace) -> int:
    """`kibilint server`."""
    from kibilint.server import start

    plugins = tuple(arguments.plugin)
    # Globs start at each workspace folder, but a path names one file.
    if arguments.baseline:
        arguments.baseline = os.path.abspath(arguments.baseline)
    return start(
        plugins,
        lambda folder: project_from(arguments, registry(plugins), folder),
        arguments.client_process_id,
    )


class _Terminated(KeyboardInterrupt):
    def __init__(self, signal_number: int) -> None:
        self.signal_number = signal_number


def _interrupt_on_termination() -> None:
    """Make a request to terminate work like Ctrl-C, so that temporary files are removed."""
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP
        # `nohup` has asked us to ignore SIGHUP.
        if number and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _raise_terminated)


def _exit_code(interrupt: KeyboardInterrupt) -> int:
    """A shell's code for a command that a signal ended: 130 for Ctrl-C, 143 for SIGTERM."""
    number = interrupt.signal_number if isinstance(interrupt, _Terminated) else signal.SIGINT
    return 128 + number


def _raise_terminated(number: int, frame: FrameType | None) -> NoReturn:
    raise _Terminated(number)
