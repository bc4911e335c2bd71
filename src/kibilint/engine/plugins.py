"""Loads rules: from the entry-point group, and from the files and modules given to `--plugin`."""

import importlib
import importlib.util
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from functools import cache, partial
from types import ModuleType

from kibilint.engine.entry_points import entry_points, load_entry_point
from kibilint.files.paths import relative_path
from kibilint.model.rule import Policy, Rule

ENTRY_POINT_GROUP = "kibilint.rules"
_BUILT_IN = "kibilint_rules"
_BUILT_IN_ORIGIN = "kibilint"  # the name of its entry point
_NOT_PLUGINS = sys.stdlib_module_names | {"kibilint"}


class _ImportLog:
    """On `sys.meta_path`, it hears of each new import, even one that fails. It finds nothing."""

    def __init__(self) -> None:
        self.names: list[str] = []

    def find_spec(self, fullname: str, path: object = None, target: object = None) -> None:
        if fullname.partition(".")[0] not in _NOT_PLUGINS:
            self.names.append(fullname)


@dataclass
class Registry:
    """Every rule by its name, and what went wrong in loading the others."""

    rules: dict[str, Rule] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    plugins: tuple[str, ...] = ()  # what `--plugin` named
    code: list[str] = field(default_factory=list)  # the plugins' files and packages
    # The modules that rules imported as they ran, each with its file. That is "" if none was found.
    late_imports: dict[str, str] = field(default_factory=dict)

    def run(self, rule: Rule, subject: object, policy: Policy) -> object:
        """Call a rule, and note what it imports."""
        if self.origins.get(rule.name) == _BUILT_IN_ORIGIN:
            return rule.check(subject, policy)
        log = _ImportLog()
        sys.meta_path.insert(0, log)
        try:
            return rule.check(subject, policy)
        finally:
            sys.meta_path.remove(log)
            for name in log.names:
                self.late_imports[name] = getattr(sys.modules.get(name), "__file__", None) or ""

    def add(self, origin: str, load: Callable[[], object]) -> None:
        modules = set(sys.modules)
        try:
            with redirect_stdout(sys.stderr):
                found = list(_rules_in(load()))
        except (Exception, SystemExit) as error:
            from kibilint.engine.tracebacks import describe_in_plugin

            self.errors.append(f"plugin {origin} failed to load: {describe_in_plugin(error)}")
            return
        self.code += _code_of(found, sorted(sys.modules.keys() - modules))
        if not found:
            self.errors.append(f"plugin {origin} has no rules")
        for rule in found:
            known = self.rules.setdefault(rule.name, rule)
            owner = self.origins.setdefault(rule.name, origin)
            # One file may be loaded twice: by its entry point and by `--plugin`.
            if known is not rule and not (owner != origin and _is_same_file(known, rule)):
                self.errors.append(
                    f"plugin {origin}: the rule name {rule.name} is taken by {owner}"
                )


def _code_of(rules: list[Rule], new_modules: list[str]) -> list[str]:
    """The files of some rules, and what was imported with them. A package counts as a whole."""
    outside = (name for name in new_modules if name.partition(".")[0] not in _NOT_PLUGINS)
    imported = (getattr(sys.modules[name], "__file__", None) for name in outside)
    own = [rule.path for rule in rules]
    packages = [each for each in map(os.path.dirname, own) if os.path.isfile(f"{each}/__init__.py")]
    files = (
        path for path in [*own, *filter(None, imported)] if os.path.dirname(path) not in packages
    )
    return [*packages, *files]


def _is_same_file(first: Rule, second: Rule) -> bool:
    return os.path.realpath(first.path) == os.path.realpath(second.path)


@cache
def registry(plugins: tuple[str, ...] = ()) -> Registry:
    found = Registry(plugins=plugins)
    # The built-in rules load first, so that a clash of names is blamed on the plugin.
    points = sorted(entry_points(ENTRY_POINT_GROUP))
    points.sort(key=lambda point: point[1] != _BUILT_IN)
    for name, target in points:
        found.add(name, partial(load_entry_point, target))
    for plugin in plugins:
        found.add(plugin, partial(load_plugin, plugin))
    return found


def load_plugin(plugin: str) -> ModuleType:
    """Import a module by its path or by its dotted name."""
    if not plugin.endswith(".py") and os.sep not in plugin and "/" not in plugin:
        return importlib.import_module(plugin)
    path = os.path.abspath(plugin)
    if os.path.isdir(plugin):
        path = os.path.join(path, "__init__.py")
    if not os.path.isfile(path):
        raise FileNotFoundError(f"there is no file {relative_path(path, os.getcwd())}")
    name = f"_kibilint_plugin_{len(sys.modules)}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError("it is not a Python file")
    module = importlib.util.module_from_spec(spec)
    sys.modules[name] = module
    spec.loader.exec_module(module)
    return module


def _rules_in(loaded: object) -> Iterator[Rule]:
    """A rule, the rules in a module, or those in a package's modules that are not private."""
    if isinstance(loaded, Rule):
        yield loaded
        return
    yield from (value for value in vars(loaded).values() if isinstance(value, Rule))
    for folder in getattr(loaded, "__path__", ()):
        for name in sorted(os.listdir(folder)):
            if name.endswith(".py") and not name.startswith(("_", "test_")):
                package = vars(loaded)["__name__"]
                module = importlib.import_module(f"{package}.{name.removesuffix('.py')}")
                yield from _rules_in(module)
