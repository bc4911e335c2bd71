"""The command line."""

import gc
import sys
from collections.abc import Sequence
from typing import NoReturn

from kibilint.cli import signals
from kibilint.cli.arguments import parse
from kibilint.common.errors import UsageError
from kibilint.files.disk import cause_of
from kibilint.reports import terminal


def main(argv: Sequence[str]) -> int:
    """Run one command, and return its exit code."""
    try:
        arguments = parse(argv)
        terminal.choose_colour(arguments.color)
        if arguments.command == "server":
            from kibilint.cli.serve import serve as command
        elif arguments.command == "rule":
            from kibilint.cli.rule import explain as command
        else:
            from kibilint.cli.check import check as command
        return command(arguments)
    except UsageError as error:
        terminal.tell(str(error), "error")
        return 2


def run() -> NoReturn:
    terminal.survive_any_locale()
    # Parsers make many objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(100_000, 20, 20)
    # The server writes no files, and its event loop is best left to the default handlers.
    if sys.argv[1:2] != ["server"]:
        signals.interrupt_on_termination()
    try:
        code = main(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt as interrupt:
        code = signals.exit_code(interrupt)
    except OSError as error:
        code = 2
        terminal.discard_output()
        if not isinstance(error, BrokenPipeError):
            terminal.tell(
                f"{error.filename or 'cannot write the output'}: {cause_of(error)}", "error"
            )
    gc.freeze()
    sys.exit(code)
