"""Recognises a size formatter by what it computes.

A small interpreter follows a function's syntax tree on sample sizes, and notes which text is shown
after which number. It knows nothing of units. Checked code is never imported or handed to Python.

    users.py        finds the code that uses a literal
    slicing.py      picks the statements of that code that matter
    trials.py       runs them for each sample and each way that an unknown condition can go
    statements.py   interprets them, on top of calling.py and expressions.py
    operators.py    with library.py and texts.py, does what Python's own operations do
    outside.py      gives the values that come from elsewhere in the file
    state.py        the values, and the state of one run
"""

from kibilint.analysis.formatters import slicing, trials, users
from kibilint.analysis.formatters.trials import Shown
from kibilint.analysis.program import Program
from kibilint.syntax import nodes

__all__ = ["Shown", "shown_by_users_of"]


def shown_by_users_of(program: Program, literal: nodes.String) -> list[Shown]:
    """All that is shown by the code that uses a literal, such as the "KB" in a list of suffixes.

    One piece of text may be shown after different numbers, as when a flag picks the base.
    """
    found: list[Shown] = []
    for use in users.users_of(program, literal):
        for part in program.once(slicing.slices_of, use):
            shown = program.once(trials.shown_by, part)
            if shown is not None:
                found += shown
                break
    return list(dict.fromkeys(found))
