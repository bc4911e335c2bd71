"""`--completions`: a script that completes the flags, their values and paths in a shell."""

import argparse

import shtab

from kibilint.cli.arguments import SHELLS, parser_of
from kibilint.engine.plugins import registry
from kibilint.project.settings import CHOICES
from kibilint.reports.terminal import COLOUR_CHOICES

_TAKE_A_PATH = ("PATH", "FILE", "PATH_OR_MODULE")


def script_for(arguments: argparse.Namespace) -> str:
    rules = sorted(registry(tuple(arguments.plugin)).rules)
    choices = {**CHOICES, "format": CHOICES["output-format"], "color": COLOUR_CHOICES}
    choices["completions"] = SHELLS
    parser = parser_of("check", is_named=False)
    # The parser checks values in its own way, so it has no `choices` for shtab to read.
    for action in parser._actions:
        action.choices = (
            rules if action.metavar == "RULES" else choices.get(action.dest.replace("_", "-"))
        )
        if action.metavar in _TAKE_A_PATH:
            action.complete = shtab.FILE  # type: ignore[attr-defined]
    script: str = shtab.complete(parser, arguments.completions)
    return script
