"""The commands and their flags."""

import argparse
import os
from collections.abc import Sequence
from typing import Any, NoReturn

from kibilint.common.errors import UsageError
from kibilint.common.suggestions import nearest
from kibilint.engine.plugins import Registry
from kibilint.project import settings
from kibilint.project.resolver import Project
from kibilint.project.settings import CHOICES, Settings
from kibilint.readers.formats import FILE_TYPES
from kibilint.reports import FORMATS

_COMMANDS = ("check", "rule", "server")
_SETTING_FLAGS = (
    "convention",
    "audience",
    "strict",
    "fail-on",
    "select",
    "extend-select",
    "ignore",
    "exclude",
    "extend-exclude",
    "extend-include",
    "baseline",
)
_EPILOG = """other commands:
  kibilint rule [NAME]  list the rules, or print one's page
  kibilint server       run the language server on standard input and output

exit codes: 0 nothing to report, 1 findings, 2 bad usage or a file that could not be checked"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # From "unrecognized arguments: --fromat=json a.md", take "--fromat".
        unrecognized = message.partition("unrecognized arguments: ")[2]
        first = unrecognized.partition(" ")[0]
        flag = first.partition("=")[0]
        match = nearest(flag, self._option_string_actions) if flag else None
        advice = f"did you mean {match}?" if match else f"see {self.prog} --help"
        raise UsageError(f"{message}; {advice}")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print(f"kibilint {version('kibilint')}")
        parser.exit()


def _comma_separated(value: str) -> list[str]:
    return [item.strip() for item in value.split(",") if item.strip()]


def _positive_integer(value: str) -> int:
    if not value.isdecimal() or not int(value):
        raise argparse.ArgumentTypeError(f"expected a number from 1 up, not {value!r}")
    return int(value)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    is_named = bool(argv) and argv[0] in _COMMANDS
    command = argv[0] if is_named else "check"
    parser = _Parser(
        prog=f"kibilint {command}" if is_named else "kibilint",
        description="Find misused units in docs, Python, notebooks and comments in any language.",
        epilog=_EPILOG if command == "check" else None,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(command=command)
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    parser.add_argument(
        "--plugin", action="append", default=[], metavar="PATH_OR_MODULE", help="load more rules"
    )
    if command == "rule":
        parser.add_argument("name", nargs="?", help="the rule whose page to print")
    else:
        _add_settings(parser)
    if command == "server":
        # Some editors add this to every server's command.
        parser.add_argument("--stdio", action="store_true", help=argparse.SUPPRESS)
    if command == "check":
        _add_checking(parser)
    rest = argv[1:] if is_named else argv
    # Paths are accepted between flags, but `parse_intermixed_args` mishandles `--`.
    return parser.parse_args(rest) if "--" in rest else parser.parse_intermixed_args(rest)


def _add_settings(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("settings").add_argument
    add("--config", metavar="FILE", help="use this settings file for every path")
    add("--isolated", action="store_true", help="use no settings file")
    add(
        "--convention",
        metavar="|".join(CHOICES["convention"]),
        help="what an unproven KB or MB means here",
    )
    add("--audience", metavar="|".join(CHOICES["audience"]), help="who reads the text")
    add("--strict", action=argparse.BooleanOptionalAction, help="turn the strict rules on")
    add(
        "--fail-on",
        metavar="|".join(CHOICES["fail-on"]),
        help="the lowest level that fails the run",
    )
    for flag, metavar, text in (
        ("--select", "RULES", "run only these rules"),
        ("--extend-select", "RULES", "run these rules too"),
        ("--ignore", "RULES", "do not run these rules"),
        ("--exclude", "GLOBS", "skip these paths, in place of the default and configured ones"),
        ("--extend-exclude", "GLOBS", "skip these paths too"),
        ("--extend-include", "GLOBS", "in folders, check these files too; '*' is every language"),
        ("--types", "GLOB=TYPE", f"read these paths as {', '.join(FILE_TYPES)}, go, yaml, etc."),
    ):
        add(flag, metavar=metavar, help=text, action="extend", type=_comma_separated)
    add("--baseline", metavar="FILE", help="report only the findings that this file does not list")


def _add_checking(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files and folders (default: .), or - for standard input",
    )
    add = parser.add_argument_group("files").add_argument
    add("--stdin-filename", metavar="PATH", help="the name of the file on standard input")
    add("--force-exclude", action="store_true", help="apply the excludes to named paths too")
    add("--since", metavar="REF", help="report only on lines changed since the merge base with REF")
    add(
        "--jobs",
        "-j",
        type=_positive_integer,
        metavar="N",
        help="worker processes (default: one for each core)",
    )
    add = parser.add_argument_group("fixes").add_argument
    add("--fix", action="store_true", help="apply the safe fixes")
    add("--unsafe-fixes", action="store_true", help="with --fix or --diff, the unsafe ones too")
    add("--diff", action="store_true", help="print the fixes as a patch, and change nothing")
    add("--write-baseline", metavar="FILE", help="list the findings in FILE as known")
    add = parser.add_argument_group("output").add_argument
    add("--format", "--output-format", choices=FORMATS, default="full", help="default: full")
    add("--output-file", "-o", metavar="FILE", help="write the findings here")
    add("--statistics", action="store_true", help="count the findings of each rule")
    add("--exit-zero", action="store_true", help="exit 0 even if there are findings")
    add("--quiet", "-q", action="store_true", help="print only findings and errors")


def project_from(arguments: argparse.Namespace, registry: Registry, root: str = "") -> Project:
    """The flags are checked like a settings file, so they are put in the same kind of table."""
    table: dict[str, Any] = {}
    for key in _SETTING_FLAGS:
        value = getattr(arguments, key.replace("-", "_"))
        if value is not None:
            table[key] = value
    if arguments.types:
        table["types"] = {}
        for pair in arguments.types:
            glob, _, file_type = pair.rpartition("=")
            table["types"][glob] = file_type
    flags = settings.from_table(table, root or os.getcwd(), registry.rules)
    if arguments.config and arguments.isolated:
        raise UsageError("--config and --isolated exclude each other")
    if arguments.config:
        fixed = settings.load(arguments.config, registry.rules)
        return Project(registry, flags, fixed or Settings(flags.root))
    return Project(registry, flags, Settings(flags.root) if arguments.isolated else None)
