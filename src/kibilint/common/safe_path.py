"""Importing this takes the working directory off the import path of `python -m kibilint`.

A `fractions.py` in the checked tree would otherwise be run in place of the standard module.
Python imports the package before its `__main__`, so the package imports this first.
"""

import os
import sys


def _is_started_as_module() -> bool:
    # While Python looks for the module, `sys.argv` has "-m" in place of the module's name.
    if getattr(sys, "argv", [])[:1] != ["-m"]:
        return False
    name = sys.orig_argv[-len(sys.argv)]
    return name in ("kibilint", "-mkibilint")


if _is_started_as_module() and not sys.flags.safe_path and sys.path[0] in ("", os.getcwd()):
    del sys.path[0]
