"""Finds a setting's definitions in the whole project, and tells which of them decide."""

import ast
import posixpath
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from kibilint.analysis import naming
from kibilint.analysis.bindings import assigned_value, scope_of
from kibilint.analysis.calls import initialiser_of
from kibilint.analysis.defaults.definitions import Definition, Kind, definitions_at
from kibilint.analysis.defaults.libraries import OVERRIDES
from kibilint.analysis.defaults.overrides import as_overridden, is_overridden_in
from kibilint.analysis.index import Index
from kibilint.analysis.paths import example_folder_of
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.common.errors import FileError
from kibilint.syntax import nodes

# `OWL_DB_POOL_WAIT` may have a prefix of up to this many words.
_MAX_PREFIX_WORDS = 3
_OVERRIDING = sorted(word for listing in OVERRIDES.values() for word in listing)


def deciding(index: Index, name: str, *, is_watched: bool = False) -> list[Definition] | None:
    """The definitions that decide a name's default. None if some may be out of reach.

    With `is_watched`, the name comes from a `watch` comment, and so may be a local variable's.
    """
    # A module that is too deeply nested to read may hold another definition.
    with suppress(FileError, RecursionError):
        found = _all_definitions(index, name)
        if found is not None:
            return _ranked(index.name, name, found, is_watched=is_watched)
    return None


def declarations_of(index: Index, name: str) -> list[Definition]:
    """The declarations and parameters of a name, in any folder but those of examples."""
    with suppress(FileError, RecursionError):
        found = _all_definitions(index, name) or []
        own = (each for each in found if not example_folder_of(each.program.name))
        return [each for each in own if _rank(each) is Kind.DECLARATION]
    return []


def parameters_of(index: Index, function: str, parameter: str) -> list[Definition] | None:
    """The definitions of a parameter of a function or class, whose name may be dotted.

    None if the project has no one such function. Empty if that takes the parameter as `**kwargs`.
    """
    *qualifiers, name = function.split(".")
    with suppress(FileError, RecursionError):
        programs = index.programs_with(name, qualifiers) or ()
        found = [
            (program, node)
            for program in programs
            if not example_folder_of(program.name)
            for node in program.tree.names.definitions(name)
            if _fits(Definition(program, name, node, Kind.PARAMETER, None), qualifiers)
        ]
        if len(found) != 1:
            return None
        program, node = found[0]
        callee = initialiser_of(node, program.scopes) if isinstance(node, ast.ClassDef) else node
        for each in nodes.parameters_of(callee) if callee else ():
            if each.arg == parameter:
                return definitions_at(program, each) or None
        return [] if callee and callee.args.kwarg else None
    return None


def _ranked(
    text_path: str, name: str, found: list[Definition], *, is_watched: bool
) -> list[Definition]:
    if not is_watched:
        found = [each for each in found if each.kind is not Kind.ASSIGNMENT]
    # `SPOOL_LIMIT` and `--spool-limit` only share their words with a parameter.
    if name.rpartition(".")[2].isupper() or name.startswith("--"):
        found = [each for each in found if each.kind is not Kind.PARAMETER]
    folder = posixpath.join(posixpath.dirname(text_path), "")
    if not (is_watched and "." in name):
        found = [
            each for each in found if text_path.startswith(example_folder_of(each.program.name))
        ]
    near = [each for each in found if each.program.name.startswith(folder)]
    # An example's README may give the example's own value, or the default that it overrides.
    if any(map(_is_example_value, near)):
        near += [each for each in found if not example_folder_of(each.program.name)]
    found = near or found
    best = min((_rank(each) for each in found), default=None)
    first = [each for each in found if _rank(each) is best]
    if all(map(_is_stray_constant, first)):
        return first + [each for each in found if each not in first and _reads_a_key(each)]
    return first


def _is_example_value(definition: Definition) -> bool:
    """True for `wait = 5` at the top of `examples/conf.py`, which overrides a default."""
    node, name = definition.node, definition.name
    is_variable = isinstance(node, ast.Name) and isinstance(scope_of(node), ast.Module)
    is_plain = is_variable and definition.call is None and not name.isupper()
    return is_plain and bool(example_folder_of(definition.program.name))


def _is_stray_constant(definition: Definition) -> bool:
    """True for `SAMPLE_TIME = 5` in `sensor.py`, and false for the same in `settings.py`.

    Such a constant may only share its name with a key that other code looks up.
    """
    node = definition.node
    is_constant = isinstance(node, ast.Name) and isinstance(scope_of(node), ast.Module)
    words = naming.words(f"{definition.program.name} {definition.name}")
    return is_constant and definition.call is None and NAMES["holds_settings"].isdisjoint(words)


def _reads_a_key(definition: Definition) -> bool:
    """True for `conf.get("WAIT", 5)`. `getattr(module, "WAIT", 5)` may read the constant itself."""
    call = definition.call
    return call is not None and call.is_fallback and nodes.called_name(call.call) != "getattr"


def _rank(definition: Definition) -> Kind:
    return Kind.DECLARATION if definition.kind is Kind.PARAMETER else definition.kind


def _all_definitions(index: Index, name: str) -> list[Definition] | None:
    """A dotted name is either written whole, as a key, or says where its last part is."""
    *qualifiers, last = name.lstrip("-").split(".")
    found: list[Definition] = []
    for wanted in (last, f"default_{last}", f"{last}_default", *_without_prefixes(index, last)):
        programs = index.programs_with(wanted, qualifiers)
        if programs is None:
            return None
        for program in programs:
            if qualifiers and wanted == last:
                found += _definitions_in(program, [name])
            mentioned = _definitions_in(program, _spellings(wanted, like=last))
            named = (each for each in mentioned if _has_name(each, wanted, last))
            found += [each for each in named if _fits(each, qualifiers)]
        if wanted == last:
            found = [_unless_overridden(each, programs) for each in found]
    # `limit = getenv("LIMIT", 4096)` has the name twice, and is one definition.
    inner = {each.call.call for each in found if each.call and nodes.is_string(each.node)}
    return [each for each in found if nodes.is_string(each.node) or not _only_wraps(each, inner)]


def _only_wraps(variable: Definition, calls: set[ast.Call]) -> bool:
    value = assigned_value(variable.node) or variable.value
    while isinstance(value, ast.Call) and value not in calls and len(value.args) == 1:
        value = value.args[0]
    return value in calls or (variable.call is not None and variable.call.call in calls)


def _unless_overridden(definition: Definition, programs: Sequence[Program]) -> Definition:
    others = (each for each in programs if each is not definition.program)
    is_option = definition.call is not None and not definition.call.is_look_up
    if is_option and any(is_overridden_in(each, definition.name) for each in others):
        return replace(definition, value=None)
    return definition


def is_overridden_elsewhere(definition: Definition) -> bool:
    """Whether another module replaces an option's default, perhaps for only one of its users."""
    index = definition.program.index
    if definition.call is None or definition.call.is_look_up or not index.has_project:
        return False
    with suppress(FileError, RecursionError):
        programs = index.programs_with(definition.name, with_one_of=_OVERRIDING)
        return _unless_overridden(definition, programs or ()) is not definition
    return False


def _spellings(name: str, like: str) -> list[str]:
    """`spool_limit`, `SPOOL_LIMIT` and `spool-limit`, for any one of them.

    `spoolLimit` may be another language's, so it must be in the code as it is written.
    """
    if like.isalnum() and not (like.islower() or like.isupper()):
        return [name] if name == like else []
    snake = name.lower().replace("-", "_")
    spellings = (name, snake, snake.upper(), snake.replace("_", "-"), f"_{snake.upper()}")
    return list(dict.fromkeys(spellings))


def _definitions_in(program: Program, spellings: list[str]) -> Iterator[Definition]:
    mentions = (node for each in spellings for node in program.tree.names.mentions(each))
    for node in dict.fromkeys(mentions):
        written = nodes.literal_text(node) or nodes.name_of(node)
        if isinstance(node, nodes.Unparsed):
            yield Definition(program, spellings[0], node, Kind.DECLARATION, None)
        elif written.lstrip("-") in spellings:
            yield from map(as_overridden, definitions_at(program, node))


def _has_name(definition: Definition, wanted: str, name: str) -> bool:
    """Whether a definition that is called `wanted` is one of the setting `name`."""
    prefix = _environment_prefix(definition)
    if len(wanted) > len(name):
        # `DEFAULT_WAIT` is the default of `wait`. A parameter `default_wait` is another setting.
        return definition.name.isupper() and isinstance(definition.node, ast.Name)
    return not name.isupper() or f"{prefix}{wanted}".upper() == name


def _without_prefixes(index: Index, name: str) -> list[str]:
    """`NAP_TIMEOUT` for `OWL_NAP_TIMEOUT`, if the project may declare such a prefix."""
    parts = name.split("_") if name.isupper() else []
    cuts = range(1, min(len(parts), _MAX_PREFIX_WORDS + 1))
    return [
        "_".join(parts[cut:])
        for cut in cuts
        if index.programs_with("".join(parts[:cut]), with_one_of=["env_prefix"])
    ]


def _environment_prefix(definition: Definition) -> str:
    """The `env_prefix` of a field's class, in its `model_config`, its header or its `Config`."""
    owner = scope_of(definition.node)
    if not (isinstance(owner, ast.ClassDef) and isinstance(definition.node, ast.Name)):
        return ""
    for node in definition.program.tree.names.mentions("env_prefix", owner):
        given = node.value if isinstance(node, ast.keyword) else assigned_value(node)
        given = given or nodes.rows_of(nodes.parent(node)).get("env_prefix")
        if given:
            prefix = nodes.literal_text(given)
            return "?" if prefix is None else prefix
    return ""


def _fits(definition: Definition, qualifiers: list[str]) -> bool:
    """Whether each of `barn` and `owl` in `barn.owl.wait` names something around a definition."""
    if not qualifiers:
        return True
    around = [set(naming.words(each)) for each in _names_around(definition)]
    return all(any(set(naming.words(each)) <= words for words in around) for each in qualifiers)


def _names_around(definition: Definition) -> Iterator[str]:
    """Its folders and module, its classes and functions, and the keys that lead to it."""
    yield from re.split("[/.]", definition.program.name)[:-1]
    inner = definition.node
    for owner in nodes.ancestors(inner):
        if isinstance(owner, nodes.Definition):
            yield owner.name
        yield from (key for key, value in nodes.rows_of(owner).items() if value is inner)
        yield from map(nodes.name_of, nodes.targets_of(owner) if definition.call is None else ())
        inner = owner
    # `conf.get("barn", {}).get("wait", 5)`, `barn_conf.get(...)` and `conf.get("barn", "wait")`
    for part in nodes.walk(definition.call.call) if definition.call else ():
        text = nodes.literal_text(part) or nodes.name_of(part)
        if " " not in text:
            yield text
