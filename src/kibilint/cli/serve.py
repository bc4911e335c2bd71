"""`kibilint server`."""

import argparse

from kibilint.cli.arguments import project_from
from kibilint.engine.plugins import registry


def serve(arguments: argparse.Namespace) -> int:
    from kibilint.server import start

    plugins = tuple(arguments.plugin)
    return start(plugins, lambda: project_from(arguments, registry(plugins)))
