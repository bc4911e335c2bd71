"""The standard library's rows in known.toml agree with the functions themselves."""

import inspect
import pkgutil
import sys

import pytest

from kibilint.analysis.inference.known_table import GIVES, MAKES, TAKES

# These names are functions that make an object, and these are the modules of their classes.
CLASS_MODULES = {
    **dict.fromkeys(("Queue", "JoinableQueue"), "multiprocessing.queues"),
    **dict.fromkeys(("Event", "Condition", "Barrier"), "multiprocessing.synchronize"),
    "Pool": "multiprocessing.pool",
}
# These modules have different functions on each platform.
BY_PLATFORM = ("select", "selectors", "signal", "time")


def standard(names):
    return sorted(name for name in names if name.partition(".")[0] in sys.stdlib_module_names)


def function_named(name):
    module, owner, *rest = name.split(".")
    if module == "multiprocessing" and owner in CLASS_MODULES:
        return pkgutil.resolve_name(f"{CLASS_MODULES[owner]}:{owner}.{rest[0]}")
    is_lock = owner.endswith(("Lock", "Semaphore"))
    if is_lock and (module == "multiprocessing" or owner.endswith("Lock")):
        pytest.skip("only its objects have the method, which is written in C")
    try:
        return pkgutil.resolve_name(name)
    except AttributeError:
        if module in BY_PLATFORM:
            pytest.skip("not a plain function on this platform")
        raise


@pytest.mark.parametrize("name", standard({*GIVES, *MAKES, *MAKES.values()}))
def test_the_function_exists(name):
    assert callable(function_named(name))


@pytest.mark.parametrize("name", standard(TAKES))
def test_keywords_and_positions_are_those_of_the_signature(name):
    try:
        signature = inspect.signature(function_named(name))
    except ValueError:
        pytest.skip("it has no signature")
    real = [each for each in signature.parameters.values() if each.name != "self"]
    names = [each.name for each in real]
    for keyword, position, _ in TAKES[name]:
        if position is None:
            assert keyword in names or real[-1].kind is inspect.Parameter.VAR_KEYWORD
        elif real[position].kind is not inspect.Parameter.POSITIONAL_ONLY:
            assert real[position].kind is inspect.Parameter.POSITIONAL_OR_KEYWORD
            assert names[position] == keyword
