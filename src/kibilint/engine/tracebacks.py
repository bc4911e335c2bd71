"""Describes an exception in one line, with its place in a plugin's code."""

import os
import sys
from collections.abc import Iterator

from kibilint.files.paths import shown_path


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".partition("\n")[0]


def describe_in_plugin(error: BaseException, called: object = None) -> str:
    """As in "KeyError: 'x' (own.py:12)". `called` is the plugin's function, if one was called."""
    text = describe(error)
    place = _innermost_place(error) or _definition(called)
    # A file that does not compile never runs, so it has no frame.
    if isinstance(error, SyntaxError) and error.filename and os.path.isfile(error.filename):
        text = f"{type(error).__name__}: {error.msg}"
        place = error.filename, error.lineno or 1
    if place is None:
        return text
    path, line = place
    return f"{text} ({shown_path(path)}:{line})"


def _innermost_place(error: BaseException) -> tuple[str, int] | None:
    """The last line that ran in the plugin's own folder, rather than in a library that it calls."""
    places = list(_foreign_places(error))
    if not places:
        return None
    folder = os.path.join(os.path.dirname(places[0][0]), "")
    own = [
        (path, line)
        for path, line in places
        # The folder may hold a virtual environment.
        if path.startswith(folder) and "site-packages" not in path.removeprefix(folder)
    ]
    return own[-1] if own else places[0]


def _foreign_places(error: BaseException) -> Iterator[tuple[str, int]]:
    """The traceback's lines, outermost first, without kibilint's and the standard library's."""
    step = error.__traceback__
    while step:
        package = str(step.tb_frame.f_globals.get("__name__")).partition(".")[0]
        if package != "kibilint" and package not in sys.stdlib_module_names:
            yield step.tb_frame.f_code.co_filename, step.tb_lineno
        step = step.tb_next


def _definition(function: object) -> tuple[str, int] | None:
    code = getattr(function, "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else None
