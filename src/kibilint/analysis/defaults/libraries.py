"""Reads a call that declares a setting or looks one up, as libraries.toml describes it."""

import ast
import os
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import lru_cache

from kibilint.analysis import calls, naming
from kibilint.analysis.imports import home_of
from kibilint.analysis.inference.known import library_name
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes
from kibilint.units.language import entries

with open(os.path.join(os.path.dirname(__file__), "libraries.toml"), "rb") as _file:
    _TABLES = tomllib.load(_file)

OVERRIDES = {name: frozenset(entries(each)) for name, each in _TABLES.pop("overrides").items()}
_ANY = _TABLES.pop("any")
_EXCEPT_CALLS = entries(_ANY.pop("except_calls"))


@dataclass(frozen=True)
class _Library:
    calls: tuple[str, ...]
    modules: tuple[str, ...]
    name_keywords: tuple[str, ...]
    default_keywords: tuple[str, ...]
    help_keywords: tuple[str, ...]
    unclear_keywords: tuple[str, ...]
    kind: str = "declaration"
    default_position: int | None = None
    help_position: int | None = None


def _library(name: str, table: dict[str, object]) -> _Library:
    for key, value in table.items():
        wanted = int if key.endswith("_position") else str
        if key not in _Library.__annotations__ or not isinstance(value, wanted):
            raise ValueError(f"libraries.toml: [{name}] has an unknown or mistyped key, {key}")
    lists = {
        key: (*entries(str(table.get(key, ""))), *entries(_ANY.get(key, "")))
        for key in ("calls", "modules", *_ANY)
    }
    return _Library(**table | lists)  # type: ignore[arg-type]


_LIBRARIES = {name: _library(name, table) for name, table in _TABLES.items()}
_OTHER = _library("", {})


@dataclass(frozen=True)
class SettingCall:
    """For `add_argument("--wait", default=5, help="...")` and for `conf.get("wait", 5)`."""

    call: ast.Call
    names: tuple[ast.expr, ...]  # the strings that name the setting
    default: ast.expr | None
    help: ast.expr | None
    is_fallback: bool
    is_unclear: bool  # it has a default that cannot be read, or two kinds of default

    @property
    def is_look_up(self) -> bool:
        """Whether the call gives the setting's value, and does not only declare it."""
        return self.is_fallback or _reads_environment(self.call)

    @property
    def converter(self) -> ast.expr | None:
        """As in `type=parse_size`, which turns what the user gives into another number."""
        given = nodes.keyword_value(self.call, "type") or nodes.keyword_value(self.call, "callback")
        is_plain = (nodes.literal_text(given) or nodes.name_of(given)) in NAMES["plain_types"]
        return None if is_plain else given


def setting_call(program: Program, call: ast.AST) -> SettingCall | None:
    """None for a call whose arguments are not known to give a default or a help text."""
    return program.once(_read, call) if isinstance(call, ast.Call) else None


def _read(program: Program, call: ast.Call) -> SettingCall | None:
    name = nodes.called_name(call)
    if _fits(name, tuple(_EXCEPT_CALLS)):
        return None
    library = _library_of(program, call)
    default = _keyword(call, (library or _OTHER).default_keywords)
    help_text = _keyword(call, (library or _OTHER).help_keywords) or _help_in_metadata(call)
    position = library.default_position if library else None
    is_unclear = _keyword(call, (library or _OTHER).unclear_keywords) is not None
    if library is None or _has_extra_arguments(call, library):
        position = None if default else _position_in_helper(program, call)
        is_unclear |= library is not None and default is None and position is None
    if not (library or default or help_text or position is not None):
        return None
    if default is None and position is not None:
        default = _default_at(call, position)
    if library and library.help_position is not None and library.help_position < len(call.args):
        help_text = call.args[library.help_position]
    is_fallback = library.kind == "fallback" if library else naming.has_word(name, "reads_setting")
    return SettingCall(
        call,
        tuple(_names(call, library or _OTHER, default)),
        default,
        help_text,
        is_fallback and not _reads_environment(call),
        is_unclear,
    )


@lru_cache(maxsize=4096)
def _fits(name: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def _library_of(program: Program, call: ast.Call) -> _Library | None:
    name = nodes.called_name(call)
    # `env.int("WAIT", 5)`, of environs and django-environ.
    if name in NAMES["plain_types"] and _reads_environment(call):
        return _LIBRARIES["environment"]
    for library in _LIBRARIES.values():
        if _fits(name, library.calls) and _may_come_from(program, call, library):
            return library
    return None


def _may_come_from(program: Program, call: ast.Call, library: _Library) -> bool:
    """A name that is bound nowhere, as in a fragment of code, is taken at its word."""
    if not library.modules:
        return not isinstance(call.func, ast.Name) or _helper_of(program, call) is None
    if imported := library_name(program, call.func):
        return imported.partition(".")[0] in library.modules
    first = call.func.value if isinstance(call.func, ast.Attribute) else call.func
    is_unbound = isinstance(first, ast.Name) and program.scopes.reaching(first) == []
    return is_unbound and (first is call.func or nodes.name_of(first) in (*library.modules, "cfg"))


def _reads_environment(call: ast.Call) -> bool:
    receiver = call.func.value if isinstance(call.func, ast.Attribute) else None
    names = nodes.name_of(receiver), nodes.called_name(call)
    return any(naming.has_word(name, "environment") for name in names)


def _has_extra_arguments(call: ast.Call, library: _Library) -> bool:
    """`env_int("WAIT", 30, 1, 3600)` is no plain look-up, and any of its numbers may be a bound."""
    is_look_up = library.kind == "fallback" or library is _LIBRARIES["environment"]
    return is_look_up and len(call.args) > (library.default_position or 0) + 1


def _keyword(call: ast.Call, keywords: tuple[str, ...]) -> ast.expr | None:
    return next((each.value for each in call.keywords if each.arg in keywords), None)


def _help_in_metadata(call: ast.Call) -> ast.expr | None:
    """As in `field(default=4, metadata={"help": "..."})`."""
    rows = nodes.rows_of(nodes.keyword_value(call, "metadata"))
    return next((rows[key] for key in _OTHER.help_keywords if key in rows), None)


def _default_at(call: ast.Call, position: int) -> ast.expr | None:
    if position >= len(call.args) or nodes.has_starred(call.args):
        return None
    argument = call.args[position]
    text = nodes.literal_text(argument)
    # In `parser.get("wait", "unit")` the word is a key, and in `Option("--wait")` a name.
    is_word = text is not None and not text[:1].isdigit()
    is_omitted = isinstance(argument, ast.Constant) and argument.value is ...
    return None if is_word or is_omitted else argument


def _names(call: ast.Call, library: _Library, default: ast.expr | None) -> Iterator[ast.expr]:
    given = [each.value for each in call.keywords if each.arg in library.name_keywords]
    for each in (*given, *call.args):
        # `envvar=["WAIT", "OLD_WAIT"]`
        for name in each.elts if isinstance(each, ast.List) and each in given else [each]:
            text = nodes.literal_text(name)
            if text and " " not in text and name is not default:
                yield name


def _position_in_helper(program: Program, call: ast.Call) -> int | None:
    """Where the default is, for a project's own `def env_int(name, default, lowest)`."""
    helper = _helper_of(program, call) if len(call.args) > 1 else None
    if helper is None:
        return None
    # A helper that multiplies may return the default in another unit.
    if any(
        isinstance(getattr(each, "op", None), ast.Mult | ast.Div) for each in nodes.walk(helper)
    ):
        return None
    names = [each.arg for each in (*helper.args.posonlyargs, *helper.args.args)]
    names = names[1:] if names[:1] in (["self"], ["cls"]) else names
    return next((at for at, name in enumerate(names) if name in _OTHER.default_keywords), None)


def _helper_of(program: Program, call: ast.Call) -> calls.Helper | None:
    """The project's function that a call goes to, or the `__init__` of its class."""
    if helper := calls.callee_of(call, program.scopes, program.members):
        return helper
    home = home_of(program, call.func)
    bindings = home.bindings if home else [program.members.class_of(call.func)]
    match bindings:
        case [ast.FunctionDef() as function]:
            return function
        case [ast.ClassDef() as owner]:
            return calls.initialiser_of(owner, home.program.scopes if home else program.scopes)
    return None
