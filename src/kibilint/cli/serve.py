"""`kibilint server`."""

import argparse
import os

from kibilint.cli.arguments import project_from
from kibilint.engine.plugins import registry


def serve(arguments: argparse.Namespace) -> int:
    from kibilint.server import start

    plugins = tuple(arguments.plugin)
    # Globs start at each workspace folder, but a path names one file.
    if arguments.baseline:
        arguments.baseline = os.path.abspath(arguments.baseline)
    return start(plugins, lambda folder: project_from(arguments, registry(plugins), folder))
