"""Makes a request to terminate work like Ctrl-C, so that temporary files are removed."""

import signal
from types import FrameType
from typing import NoReturn


class Terminated(KeyboardInterrupt):
    def __init__(self, signal_number: int) -> None:
        self.signal_number = signal_number


def interrupt_on_termination() -> None:
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP
        # `nohup` has asked us to ignore SIGHUP.
        if number and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _raise_terminated)


def exit_code(interrupt: KeyboardInterrupt) -> int:
    """A shell's code for a command that a signal ended: 130 for Ctrl-C, 143 for SIGTERM."""
    number = interrupt.signal_number if isinstance(interrupt, Terminated) else signal.SIGINT
    return 128 + number


def _raise_terminated(number: int, frame: FrameType | None) -> NoReturn:
    raise Terminated(number)
