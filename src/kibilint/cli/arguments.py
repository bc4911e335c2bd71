"""The commands and their flags."""

import argparse
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NoReturn

from kibilint.common.errors import UsageError
from kibilint.common.suggestions import did_you_mean, nearest
from kibilint.engine.plugins import Registry
from kibilint.project import settings
from kibilint.project.resolver import Project
from kibilint.project.settings import CHOICES, LAYER_KEYS, Settings
from kibilint.readers.formats import FILE_TYPES
from kibilint.reports import FORMATS_FOR_PEOPLE, FORMATS_OF_STATISTICS
from kibilint.reports.terminal import COLOUR_CHOICES, is_interactive
from kibilint.units.language import entries

_DESCRIPTIONS = {
    "check": "Find misused units in docs, Python, notebooks and comments in any language.",
    "rule": "List the rules, or explain one with examples.",
    "server": "Run the language server for an editor, on standard input and output.",
}
COMMANDS = tuple(_DESCRIPTIONS)
SHELLS = ("bash", "zsh", "fish")
_SETTING_FLAGS = (*LAYER_KEYS, "fail-on", "exclude", "extend-exclude", "extend-include")
# Someone who types `--show-fixes` means Ruff's flag, so do not suggest `--show-files`.
_NOT_TYPOS = ("show-fixes",)
_EPILOG = """examples:
  kibilint                        check the current folder
  kibilint --init                 set a project up, so that the next run passes
  kibilint --fix                  apply the safe fixes
  kibilint --fix --interactive    apply them, then ask about each of the others
  kibilint --diff --unsafe-fixes  show the other fixes too, and change nothing
  kibilint --since main           check only what this branch has changed
  kibilint --show-defaults        list the documented defaults, and which are watched
  kibilint --fix --update-defaults  rewrite those that the code contradicts

other commands:
  kibilint rule [NAME]  list the rules, or explain one
  kibilint server       run the language server on standard input and output

exit codes:
  0  nothing to report
  1  findings
  2  bad usage, or a file that could not be checked"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # From "unrecognized arguments: --fromat=json a.md", take "--fromat".
        unrecognized = message.partition("unrecognized arguments: ")[2]
        first = unrecognized.partition(" ")[0]
        flag = first.partition("=")[0]
        if flag.startswith("-"):
            raise UsageError(f"unknown flag {flag}; {self._advice(flag)}")
        has_advice = "; " in message
        raise UsageError(message if has_advice else f"{message}; see {self.prog} --help")

    def _advice(self, flag: str) -> str:
        names = sorted(
            option.removeprefix("--")
            for option, action in self._option_string_actions.items()
            if option.startswith("--") and action.help != argparse.SUPPRESS
        )
        typed = flag.lstrip("-")
        if typed not in _NOT_TYPOS and (match := nearest(typed, names)):
            return f"did you mean --{match}?"
        return "choose from " + ", ".join(f"--{name}" for name in names)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print(f"kibilint {version('kibilint')}")
        parser.exit()


def _one_of(choices: Sequence[str]) -> Callable[[str], str]:
    """Like argparse's `choices`, with the same advice as for a setting."""

    def check(value: str) -> str:
        if value not in choices:
            raise argparse.ArgumentTypeError(f'cannot be "{value}"; {did_you_mean(value, choices)}')
        return value

    return check


def _globs_with_rules(value: str) -> list[tuple[str, str]]:
    """Read `docs/*:wrong-case,{a,b}.md:ALL`. A comma in braces belongs to its glob."""
    pairs = []
    for item in re.split(r",(?![^{]*\})", value):
        glob, _, rule = item.strip().rpartition(":")
        if not glob or not rule:
            raise argparse.ArgumentTypeError(f"expected GLOB:RULE, not {item!r}")
        pairs.append((glob, rule))
    return pairs


def _positive_integer(value: str) -> int:
    if not value.isdecimal() or not int(value):
        raise argparse.ArgumentTypeError(f"expected a number from 1 up, not {value!r}")
    return int(value)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    is_named = bool(argv) and argv[0] in COMMANDS
    parser = parser_of(argv[0] if is_named else "check", is_named=is_named)
    rest = argv[1:] if is_named else argv
    # Paths are accepted between flags, but `parse_intermixed_args` mishandles `--`.
    return parser.parse_args(rest) if "--" in rest else parser.parse_intermixed_args(rest)


def parser_of(command: str, *, is_named: bool) -> argparse.ArgumentParser:
    parser = _Parser(
        prog=f"kibilint {command}" if is_named else "kibilint",
        usage="%(prog)s [options] [PATH ...]" if command == "check" else None,
        description=_DESCRIPTIONS[command],
        epilog=_EPILOG if command == "check" else None,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(command=command, has_command=is_named)
    parser.add_argument("--version", "-V", action=_Version, nargs=0, help="print the version")
    parser.add_argument(
        "--color",
        type=_one_of(COLOUR_CHOICES),
        default="auto",
        metavar="|".join(COLOUR_CHOICES),
        help="when to use colour (default: auto, on a terminal)",
    )
    parser.add_argument(
        "--plugin", action="append", default=[], metavar="PATH_OR_MODULE", help="load more rules"
    )
    if command == "rule":
        parser.add_argument("name", nargs="?", help="the rule to explain")
    else:
        _add_settings(parser)
    if command == "server":
        # Some editors add this to every server's command.
        parser.add_argument("--stdio", action="store_true", help=argparse.SUPPRESS)
        parser.add_argument(
            "--clientProcessId",
            dest="client_process_id",
            type=_positive_integer,
            metavar="PID",
            help="exit when this process has gone",
        )
    if command == "check":
        _add_checking(parser)
    return parser


def _add_settings(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("settings").add_argument
    add("--config", metavar="FILE", help="use this settings file for every path")
    add("--isolated", action="store_true", help="use no settings file")
    add(
        "--convention",
        metavar="|".join(CHOICES["convention"]),
        help="what KB and MB mean in this project",
    )
    add("--audience", metavar="|".join(CHOICES["audience"]), help="who reads the text")
    add("--strict", action=argparse.BooleanOptionalAction, help="turn the strict rules on or off")
    add(
        "--cross-file",
        action=argparse.BooleanOptionalAction,
        help="let proof come from the project's other files (default: yes)",
    )
    add("--min-level", metavar="|".join(CHOICES["min-level"]), help="the lowest level to report")
    add(
        "--fail-on",
        metavar="|".join(CHOICES["fail-on"]),
        help="the lowest level that fails the run",
    )
    for flag, metavar, text in (
        ("--select", "RULES", "run only these rules (separated by commas), or ALL"),
        ("--extend-select", "RULES", "run these rules too"),
        ("--ignore", "RULES", "do not run these rules"),
        ("--exclude", "GLOBS", "skip these paths, instead of the defaults or the exclude setting"),
        ("--extend-exclude", "GLOBS", "skip these paths too"),
        ("--extend-include", "GLOBS", "in folders, check these files too; '*' is every language"),
        ("--types", "GLOB=TYPE", f"read these paths as {', '.join(FILE_TYPES)}, go, yaml, etc."),
    ):
        add(flag, metavar=metavar, help=text, action="extend", type=entries)
    for flag, text in (
        ("--per-file-ignores", "do not run a rule on these paths, instead of the configured ones"),
        ("--extend-per-file-ignores", "do not run a rule on these paths either"),
    ):
        add(flag, metavar="GLOB:RULE", help=text, action="extend", type=_globs_with_rules)
    add(
        "--fallback-encoding",
        metavar="NAME",
        help="the encoding of files that are not Unicode and declare none, such as gbk",
    )
    add("--baseline", metavar="FILE", help="report only the findings that this file does not list")
    add(
        "--no-baseline",
        dest="baseline",
        action="store_const",
        const=False,
        help="also report the findings that the baseline lists",
    )


def _add_checking(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files and folders (default: .), or - for standard input",
    )
    parser.add_argument(
        "--init",
        action="store_true",
        help="set this project up: store its settings, and write a baseline of today's findings",
    )
    parser.add_argument(
        "--completions",
        type=_one_of(SHELLS),
        metavar="|".join(SHELLS),
        help="print a script that completes the flags in this shell",
    )
    add = parser.add_argument_group("files").add_argument
    add("--stdin-filename", metavar="PATH", help="check standard input as if it were this file")
    add("--force-exclude", action="store_true", help="apply the excludes to named paths too")
    # The pre-commit hooks pass this. `.pre-commit-hooks.yaml` says why.
    add("--hook", action="store_true", help=argparse.SUPPRESS)
    add("--since", metavar="REF", help="report only on lines changed since the merge base with REF")
    add(
        "--jobs",
        "-j",
        type=_positive_integer,
        metavar="N",
        help="worker processes (default: one for each core)",
    )
    add("--no-cache", "-n", action="store_true", help="neither read nor write the cache")
    add("--show-files", action="store_true", help="list the files that would be checked")
    add("--show-settings", action="store_true", help="print the settings for the first file")
    add(
        "--show-defaults",
        action="store_true",
        help="list the documented defaults, and which are watched",
    )
    add = parser.add_argument_group("fixes").add_argument
    add("--fix", action="store_true", help="apply the safe fixes, which are marked [*]")
    add(
        "--unsafe-fixes",
        action="store_true",
        help="with --fix or --diff, include the unsafe fixes too",
    )
    add(
        "--update-defaults",
        action="store_true",
        help="with --fix or --diff, give each stale documented default the code's value",
    )
    add(
        "--interactive", action="store_true", help="with --fix, ask about each unsafe fix or update"
    )
    add("--diff", action="store_true", help="print the fixes as a patch, and change nothing")
    add(
        "--write-baseline",
        nargs="?",
        const=True,
        metavar="FILE",
        help="save today's findings to FILE, or to the configured baseline",
    )
    add = parser.add_argument_group("output").add_argument
    add(
        "--format",
        "--output-format",
        type=_one_of(CHOICES["output-format"]),
        metavar="FORMAT",
        help=f"{', '.join(CHOICES['output-format'])} (default: the output-format setting, or full)",
    )
    add("--output-file", "-o", metavar="FILE", help="write the findings here")
    add("--statistics", action="store_true", help="count the findings of each rule")
    add("--exit-zero", action="store_true", help="exit 0 even if there are findings")
    add("--quiet", "-q", action="store_true", help="print no summary and no notes")


def only_shows(arguments: argparse.Namespace) -> bool:
    return bool(arguments.show_files or arguments.show_settings)


def flags_as_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The table that a settings file would hold."""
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
    for key in ("per-file-ignores", "extend-per-file-ignores"):
        for glob, rule in getattr(arguments, key.replace("-", "_")) or ():
            table.setdefault(key, {}).setdefault(glob, []).append(rule)
    if arguments.baseline:
        table["baseline"] = arguments.baseline
    return table


def project_from(arguments: argparse.Namespace, registry: Registry, root: str = "") -> Project:
    """The flags are checked like a settings file."""
    flags = settings.from_table(flags_as_settings(arguments), root or os.getcwd(), registry.rules)
    flags = replace(flags, ignores_baseline=arguments.baseline is False)
    if arguments.config and arguments.isolated:
        raise UsageError("--config and --isolated exclude each other")
    if arguments.config:
        fixed = settings.load(arguments.config, registry.rules)
        return Project(registry, flags, fixed or Settings(flags.root))
    return Project(registry, flags, Settings(flags.root) if arguments.isolated else None)


def refuse_conflicts(arguments: argparse.Namespace) -> None:
    reads_stdin = "-" in arguments.paths or (arguments.stdin_filename and not arguments.paths)
    if arguments.init:
        _refuse_conflicts_with_init(arguments)
    if arguments.interactive:
        _refuse_conflicts_with_review(arguments, reads_stdin=bool(reads_stdin))
    if reads_stdin and len(arguments.paths) > 1:
        raise UsageError("standard input (-) cannot be checked together with other paths")
    if arguments.stdin_filename and not reads_stdin:
        raise UsageError("--stdin-filename names standard input, so the only path can be -")
    if reads_stdin and not arguments.stdin_filename:
        raise UsageError(
            "standard input (-) needs --stdin-filename, which tells its type and settings"
        )
    if arguments.write_baseline and (arguments.diff or arguments.since):
        raise UsageError(
            "--write-baseline lists every finding, so it cannot go with --diff or --since"
        )
    if arguments.write_baseline is True and arguments.baseline is False:
        raise UsageError("with --no-baseline, --write-baseline needs a FILE")
    if arguments.update_defaults and not (arguments.fix or arguments.diff):
        raise UsageError("--update-defaults changes files, so it needs --fix or --diff")
    if arguments.show_defaults:
        _refuse_conflicts_with_listing(arguments)
    if arguments.show_files and arguments.show_settings:
        raise UsageError("--show-files and --show-settings exclude each other")
    if arguments.statistics and arguments.format not in (None, *FORMATS_OF_STATISTICS):
        raise UsageError(f"--statistics has no {arguments.format} format")


def _refuse_conflicts_with_listing(arguments: argparse.Namespace) -> None:
    others = (
        "fix",
        "diff",
        "write_baseline",
        "statistics",
        "init",
        "show_files",
        "show_settings",
        "since",
    )
    for name in others:
        if getattr(arguments, name):
            raise UsageError(f"--show-defaults cannot go with --{name.replace('_', '-')}")
    if arguments.format not in (None, *FORMATS_OF_STATISTICS):
        raise UsageError(f"--show-defaults has no {arguments.format} format")


def _refuse_conflicts_with_init(arguments: argparse.Namespace) -> None:
    if arguments.paths not in ([], ["."]):
        raise UsageError("--init takes no path; run it in the project's folder")
    conflicts = {
        "--isolated": arguments.isolated,
        "--no-baseline": arguments.baseline is False,
        "--write-baseline": arguments.write_baseline,
        "--stdin-filename": arguments.stdin_filename,
        "--since": arguments.since,
        "--update-defaults": arguments.update_defaults,
        "--diff": arguments.diff,
        "--show-files": arguments.show_files,
        "--show-settings": arguments.show_settings,
        "--statistics": arguments.statistics,
        "--output-file": arguments.output_file,
        "--exit-zero": arguments.exit_zero,
        f"--format {arguments.format}": arguments.format not in (None, *FORMATS_FOR_PEOPLE),
    }
    for flag, is_given in conflicts.items():
        if is_given:
            raise UsageError(f"--init cannot go with {flag}")


def _refuse_conflicts_with_review(arguments: argparse.Namespace, *, reads_stdin: bool) -> None:
    conflicts = (
        (reads_stdin, "standard input (-), from which it reads your answers"),
        (arguments.diff, "--diff, which changes nothing"),
        (arguments.unsafe_fixes, "--unsafe-fixes, which applies every fix without asking"),
        (arguments.write_baseline, "--write-baseline; review first, then write the baseline"),
        (only_shows(arguments), "--show-files or --show-settings, which check nothing"),
    )
    for is_given, conflict in conflicts:
        if is_given:
            raise UsageError(f"--interactive cannot go with {conflict}")
    if not arguments.fix:
        raise UsageError("--interactive changes files, so it needs --fix")
    if arguments.format not in (None, *FORMATS_FOR_PEOPLE) and not arguments.output_file:
        raise UsageError(
            f"--interactive asks on standard output, so {arguments.format} needs --output-file"
        )
    if not is_interactive():
        raise UsageError(
            "--interactive needs a terminal for its input and output; "
            "without one, read the unsafe fixes with --diff --unsafe-fixes"
        )
