"""Reads one settings file, and checks every key and value in it."""

import codecs
import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, get_args

from kibilint.common.errors import FileError, UsageError
from kibilint.common.suggestions import did_you_mean, nearest
from kibilint.engine.selection import EVERY_RULE, Layer
from kibilint.files import disk, encoding
from kibilint.files.paths import shown_path
from kibilint.model.rule import Audience, Convention, Level
from kibilint.project.globs import Globs, with_root_as_slash
from kibilint.readers.formats import FILE_TYPES, languages, type_of_language

# Not imported at start-up, so that a run with no `per-file-ignores` starts sooner.
if TYPE_CHECKING:
    from kibilint.project.per_file_ignores import PerFileIgnore

# In the order in which they are tried in one folder.
FILE_NAMES = (".kibilint.toml", "kibilint.toml", "pyproject.toml")
CHOICES = {
    "convention": get_args(Convention),
    "audience": get_args(Audience),
    "fail-on": get_args(Level),
    "min-level": get_args(Level),
    # Each is a module in `reports`.
    "output-format": ("full", "concise", "json", "lsp", "sarif", "github", "gitlab", "junit"),
}
# The settings that can differ by path.
LAYER_KEYS = (
    "convention",
    "audience",
    "strict",
    "min-level",
    "select",
    "extend-select",
    "ignore",
    "fallback-encoding",
    "cross-file",
)
KEYS = (
    *LAYER_KEYS,
    "extend",
    "fail-on",
    "exclude",
    "extend-exclude",
    "extend-include",
    "types",
    "baseline",
    "output-format",
    "per-file-ignores",
    "extend-per-file-ignores",
    "overrides",
)
# The start of a header such as `[tool.kibilnt]`, `[[tools.kibilint.overrides]]` or `[kibilint]`.
_TABLE_HEADER = rb"""(?im)^[ \t]*\[[\[ ]*(?:(\w+)\.)?["']?(k[\w-]+)"""


@dataclass(frozen=True, eq=False)
class Settings:
    """The settings of one file, or of the command line. Paths and globs start at `root`."""

    root: str
    layers: tuple[Layer, ...] = ()  # those of the files that it extends come first
    overrides: tuple[tuple[Globs, Layer], ...] = ()
    fail_on: Level | None = None
    exclude: Globs | None = None  # takes the place of the default excludes
    extend_exclude: tuple[Globs, ...] = ()
    extend_include: tuple[Globs, ...] = ()
    types: tuple[tuple[Globs, str], ...] = ()
    baseline: str | None = None
    ignores_baseline: bool = False  # `--no-baseline`
    output_format: str | None = None
    per_file_ignores: tuple["PerFileIgnore", ...] | None = None
    extend_per_file_ignores: tuple["PerFileIgnore", ...] = ()
    path: str | None = None  # of the settings file
    extends: tuple[str, ...] = ()  # the paths of the files that it inherits from
    source: str = ""  # all that was set, as text

    @property
    def has_patterns(self) -> bool:
        lists = (self.exclude, self.extend_exclude, self.extend_include, self.per_file_ignores)
        return any(lists) or bool(self.overrides or self.types or self.extend_per_file_ignores)

    def note_on_absent_rules(self, rules: Collection[str]) -> str:
        """A colleague may lack the plugin whose rule is ignored, and then has nothing to ignore."""
        layers = (*self.layers, *(layer for _, layer in self.overrides))
        by_file = (self.per_file_ignores or ()) + self.extend_per_file_ignores
        ignored = [name for layer in layers for name in layer.ignore]
        ignored += [name for each in by_file for name in each.rules]
        absent = (name for name in dict.fromkeys(ignored) if name not in (*rules, EVERY_RULE))
        return "\n".join(f'the ignored rule "{name}" is not installed' for name in absent)


def load(path: str, rules: Collection[str], heirs: tuple[str, ...] = ()) -> Settings | None:
    """None for a pyproject.toml that has no table for kibilint. `heirs` extend this file."""
    is_shared = os.path.basename(path) == "pyproject.toml"
    try:
        data = disk.read(path)
        # UTF-16 and UTF-32 put zero bytes between the letters.
        if is_shared and b"kibilint" not in data.replace(b"\0", b""):
            return None
        if b"\0" in data:
            wide = encoding.decode(data, "text").encoding.upper()
            if wide != "UTF-8":
                raise UsageError(f"it is in {wide}, but TOML must be UTF-8; save it as UTF-8")
        table: Any = tomllib.loads(data.decode("utf-8-sig"))
        if is_shared or list(table) == ["tool"]:
            tools = table.get("tool")
            table = tools.get("kibilint") if isinstance(tools, dict) else None
        if table is None:
            return None
        absolute = os.path.abspath(path)
        own = replace(from_table(table, os.path.dirname(absolute), rules), path=absolute)
        if (name := _typed(table, "extend", str, "a path")) is None:
            return own
        return _extended(own, _load_parent(name, rules, (*heirs, absolute)))
    except UnicodeDecodeError:
        raise UsageError(f"{shown_path(path)}: it is not UTF-8, as TOML must be") from None
    except (FileError, UsageError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise UsageError(f"{shown_path(path)}: {error}") from None


def _load_parent(name: str, rules: Collection[str], heirs: tuple[str, ...]) -> Settings:
    if "\0" in name:
        raise UsageError(f'"extend" must be a path, not {name!r}')
    path = os.path.normpath(os.path.join(os.path.dirname(heirs[-1]), os.path.expanduser(name)))
    if os.path.realpath(path) in map(os.path.realpath, heirs):
        circle = " -> ".join(map(shown_path, (*heirs, path)))
        raise UsageError(f'"extend" goes in a circle: {circle}')
    parent = load(path, rules, heirs)
    if parent is None:
        raise UsageError(f'"extend" names {shown_path(path)}, which has no [tool.kibilint]')
    return parent


def _extended(own: Settings, parent: Settings) -> Settings:
    """As in Ruff, a setting replaces the parent's, and the `extend-` ones add to it."""
    has_own_ignores = own.per_file_ignores is not None
    return replace(
        own,
        layers=parent.layers + own.layers,
        overrides=parent.overrides + own.overrides,
        fail_on=own.fail_on or parent.fail_on,
        exclude=own.exclude or parent.exclude,
        extend_exclude=parent.extend_exclude + own.extend_exclude,
        extend_include=parent.extend_include + own.extend_include,
        types=own.types + parent.types,  # the first match counts
        baseline=own.baseline or parent.baseline,
        output_format=own.output_format or parent.output_format,
        per_file_ignores=own.per_file_ignores if has_own_ignores else parent.per_file_ignores,
        extend_per_file_ignores=parent.extend_per_file_ignores + own.extend_per_file_ignores,
        extends=(*filter(None, [parent.path]), *parent.extends),
        source=own.source + parent.source,
    )


def misspelled_table(path: str) -> str | None:
    """A note on a table that was meant for kibilint, but that `load` passes over."""
    try:
        data = disk.read(path).removeprefix(codecs.BOM_UTF8)
        for header in re.finditer(_TABLE_HEADER, data):
            keys = [key.decode() for key in header.groups() if key]
            if _looks_like_our_table(keys) and _holds_a_setting(data, keys):
                return f"[{'.'.join(keys)}] is not read; did you mean [tool.kibilint]?"
    except (FileError, UnicodeDecodeError, tomllib.TOMLDecodeError, RecursionError):
        # A broken file is an error only if it names kibilint, and `load` reports that.
        pass
    return None


def _looks_like_our_table(keys: list[str]) -> bool:
    *parents, name = keys
    if keys == ["tool", "kibilint"] or not nearest(name, ["kibilint"]):
        return False
    return all(nearest(parent, ["tool"]) for parent in parents)


def _holds_a_setting(data: bytes, keys: list[str]) -> bool:
    """Another tool may have a name like ours, and a header may be text in a long string."""
    table: Any = tomllib.loads(data.decode())
    for key in keys:
        table = table.get(key) if isinstance(table, dict) else None
    return isinstance(table, dict) and any(key in KEYS for key in table)


def from_table(table: Any, root: str, rules: Collection[str]) -> Settings:
    _check_keys(table, KEYS)
    types = _typed(table, "types", dict, "a table") or {}
    overrides = _typed(table, "overrides", list, "a list of tables") or []
    baseline = _typed(table, "baseline", str, "a path")
    return Settings(
        root=root,
        source=repr(table),
        layers=(_layer(table, rules),),
        overrides=tuple(_override(override, root, rules) for override in overrides),
        fail_on=_choice(table, "fail-on", CHOICES["fail-on"]),
        exclude=_globs(table, "exclude", root),
        extend_exclude=tuple(filter(None, [_globs(table, "extend-exclude", root)])),
        extend_include=tuple(filter(None, [_globs(table, "extend-include", root)])),
        types=tuple((Globs(root, [glob]), _file_type(types, glob)) for glob in types),
        baseline=os.path.normpath(os.path.join(root, baseline)) if baseline else None,
        output_format=_choice(table, "output-format", CHOICES["output-format"]),
        per_file_ignores=_per_file_ignores(table, "per-file-ignores", root, rules),
        extend_per_file_ignores=_per_file_ignores(table, "extend-per-file-ignores", root, rules)
        or (),
    )


def _per_file_ignores(
    table: Mapping[str, Any], key: str, root: str, rules: Collection[str]
) -> tuple["PerFileIgnore", ...] | None:
    by_glob = _typed(table, key, dict, "a table of globs and their rules")
    if by_glob is None:
        return None

    from kibilint.project.per_file_ignores import PerFileIgnore

    try:
        return tuple(
            PerFileIgnore(root, glob, _rule_names(by_glob, glob, rules, may_be_absent=True) or ())
            for glob in by_glob
        )
    except UsageError as error:
        raise UsageError(f'in "{key}", {error}') from None


def _override(table: Any, root: str, rules: Collection[str]) -> tuple[Globs, Layer]:
    _check_keys(table, ("files", *LAYER_KEYS))
    files = _globs(table, "files", root)
    if files is None:
        raise UsageError('each of "overrides" needs "files"')
    return files, _layer(table, rules)


def _layer(table: Mapping[str, Any], rules: Collection[str]) -> Layer:
    return Layer(
        convention=_choice(table, "convention", CHOICES["convention"]),
        audience=_choice(table, "audience", CHOICES["audience"]),
        strict=_typed(table, "strict", bool, "true or false"),
        min_level=_choice(table, "min-level", CHOICES["min-level"]),
        select=_rule_names(table, "select", rules),
        extend_select=_rule_names(table, "extend-select", rules) or (),
        ignore=_rule_names(table, "ignore", rules, may_be_absent=True) or (),
        fallback_encoding=_encoding(table, "fallback-encoding"),
        cross_file=_typed(table, "cross-file", bool, "true or false"),
    )


def _encoding(table: Mapping[str, Any], key: str) -> str | None:
    name: str | None = _typed(table, key, str, "the name of an encoding")
    if name is not None and not encoding.can_be_fallback(name):
        raise UsageError(
            f'"{key}" cannot be "{name}"; name an encoding that Python knows and that extends '
            "ASCII, such as gbk, big5, cp932, shift-jis, euc-kr, cp1251 or koi8-r"
        )
    return name


def _check_keys(table: Any, keys: tuple[str, ...]) -> None:
    if not isinstance(table, dict):
        raise UsageError(f"expected a table of settings, not {table!r}")
    for key in table:
        if key not in keys:
            raise UsageError(f'unknown setting "{key}"; {did_you_mean(key, keys)}')


def _typed(table: Mapping[str, Any], key: str, kind: type, expected: str) -> Any:
    value = table.get(key)
    if value is not None and not isinstance(value, kind):
        raise UsageError(f'"{key}" must be {expected}, not {value!r}')
    return value


def _choice(table: Mapping[str, Any], key: str, choices: tuple[str, ...]) -> Any:
    value = table.get(key)
    if value is not None and value not in choices:
        raise UsageError(f'"{key}" cannot be "{value}"; {did_you_mean(str(value), choices)}')
    return value


def _file_type(types: Mapping[str, Any], glob: str) -> str:
    language = _typed(types, glob, str, "the name of a language")
    if file_type := type_of_language(language):
        return file_type
    # Among hundreds of short names, "rts" is as near to "ts" as to "rst".
    match = nearest(language, FILE_TYPES) or nearest(language, languages())
    choices = f'{", ".join(FILE_TYPES)}, or a language that Pygments knows, such as "go"'
    advice = f'did you mean "{match}"?' if match else f"choose from {choices}"
    raise UsageError(f'"{glob}" cannot be "{language}"; {advice}')


def _strings(table: Mapping[str, Any], key: str) -> tuple[str, ...] | None:
    values = _typed(table, key, list, "a list of strings")
    if values and not all(isinstance(value, str) for value in values):
        raise UsageError(f'"{key}" must be a list of strings, not {values!r}')
    return None if values is None else tuple(values)


def _globs(table: Mapping[str, Any], key: str, root: str) -> Globs | None:
    patterns = _strings(table, key)
    return None if patterns is None else Globs(root, map(with_root_as_slash, patterns))


def _rule_names(
    table: Mapping[str, Any], key: str, rules: Collection[str], *, may_be_absent: bool = False
) -> tuple[str, ...] | None:
    if table.get(key) == EVERY_RULE:
        return (EVERY_RULE,)
    names = _strings(table, key)
    for name in names or ():
        if name in rules or name == EVERY_RULE:
            continue
        # `my-rule` may be a plugin's. `wrong-cse` is a typo, and `E501` is another tool's.
        is_plugins = re.fullmatch("[a-z][a-z0-9-]*", name) and not nearest(name, [*rules, "all"])
        if not (may_be_absent and is_plugins):
            advice = did_you_mean(name, [*rules, EVERY_RULE])
            raise UsageError(f'unknown rule "{name}" in "{key}"; {advice}')
    return names
