"""Finds the predicates that can be forced to True or to False without failing any test.

usage: ./dev predicates [--cases-only] [NAME...]

A predicate is a function, a method or a property that is annotated `-> bool`, in `evidence/` or
`readers/prose/`. A mutant is a predicate that is forced to one answer, and it survives if no test
fails. Give each survivor a case in tests/cases, or delete the predicate if no real text needs it.
The exit code is 1 if there is a survivor.

A NAME is the end of a predicate's dotted name, such as `is_gloss` or `wording.is_gloss`. Only those
predicates are then checked, and the test that kills each mutant is shown. With `--cases-only`, no
test outside tests/test_cases.py is run.

One pass records the answers that each predicate gives in each test. A mutant then runs, in a fork,
only the tests in which its predicate gave the other answer, quickest first, until one fails. The
cases go first, and the rest of the suite is run only for the mutants that are left. Predicates are
wrapped in memory as they are imported, so no source file or bytecode is changed.

It cannot see into a command or a server that a test starts, so a mutant that only such a test
would kill is listed as a survivor. Nor does it see a test that fails anyway, a call that is made
while the tests are collected, or a test that reuses an answer which an earlier test has cached.
It forces whole predicates, so one part of a condition may still be untested. It needs `os.fork`.
"""

import argparse
import ast
import faulthandler
import functools
import importlib.util
import os
import pickle
import sys
import time
import traceback
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[1]
SOURCE = ROOT / "src"
FOLDERS = [SOURCE / "kibilint" / "evidence", SOURCE / "kibilint" / "readers" / "prose"]
CASES = "tests/test_cases.py::"
# A mutant may loop for ever. A test that takes this long has failed.
MAX_SECONDS = 300


class Answer(NamedTuple):
    predicate: str
    value: bool


class Run(NamedTuple):
    """What a test did while nothing was forced."""

    test: str
    seconds: float
    answers: set[Answer]


forced: dict[str, bool] = {}
given: set[tuple[str, bool]] = set()


def source_files():
    """Return the path of each module that may hold predicates, by the module's name."""
    files = {}
    for folder in FOLDERS:
        for path in sorted(folder.rglob("*.py")):
            parts = path.relative_to(SOURCE).with_suffix("").parts
            files[".".join(parts).removesuffix(".__init__")] = path
    return files


def predicates_in(node, prefix):
    """Yield the dotted name and the node of each predicate, including the nested ones."""
    for child in ast.iter_child_nodes(node):
        name = prefix
        if isinstance(child, ast.FunctionDef | ast.ClassDef):
            name = f"{prefix}.{child.name}"
        returns = getattr(child, "returns", None)
        if returns and ast.unparse(returns) == "bool":
            yield name, child
        yield from predicates_in(child, name)


def all_predicates():
    """Return the place of each predicate, by its dotted name."""
    places = {}
    for module, path in source_files().items():
        tree = ast.parse(path.read_bytes())
        for name, node in predicates_in(tree, module):
            places[name] = f"{path.relative_to(ROOT)}:{node.lineno}"
    return places


def watch(name):
    """Return a decorator that records a predicate's answers, or gives the forced one."""

    def decorate(predicate):
        @functools.wraps(predicate)
        def watched(*arguments, **keywords):
            if name in forced:
                return forced[name]
            value = predicate(*arguments, **keywords)
            given.add((name, bool(value)))
            return value

        return watched

    return decorate


class WatchingLoader(SourceFileLoader):
    """Loads a module with `watch` as the innermost decorator of each predicate."""

    def get_code(self, module):
        tree = ast.parse(Path(self.path).read_bytes())
        for name, node in list(predicates_in(tree, module)):
            decorator = ast.parse(f"__watch__({name!r})", mode="eval").body
            ast.increment_lineno(decorator, node.lineno - 1)
            node.decorator_list.append(decorator)
        return compile(tree, self.path, "exec")

    def exec_module(self, module):
        module.__watch__ = watch
        super().exec_module(module)


class WatchingFinder:
    """Hands the modules that may hold predicates to `WatchingLoader`."""

    def __init__(self):
        self.files = source_files()

    def find_spec(self, module, path=None, target=None):
        if module not in self.files:
            return None
        file = str(self.files[module])
        loader = WatchingLoader(module, file)
        return importlib.util.spec_from_file_location(module, file, loader=loader)


def clear_caches():
    """Drop what the watched modules have cached, since it may rest on an answer."""
    for name, module in list(sys.modules.items()):
        if isinstance(getattr(module, "__loader__", None), WatchingLoader):
            for value in vars(module).values():
                if hasattr(value, "cache_clear") and value.__module__ == name:
                    value.cache_clear()


def in_fork(work, *arguments):
    """Return `work(*arguments)`, which runs in a fork. Raises `ChildProcessError` if that dies."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            with open(writing, "wb") as pipe:
                pickle.dump(work(*arguments), pipe)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writing)
    try:
        # A process that a test has started may keep the pipe open, so do not wait for its end.
        with open(reading, "rb") as pipe:
            return pickle.load(pipe)
    except EOFError:
        raise ChildProcessError("a fork ended without a result") from None
    finally:
        os.waitpid(child, 0)


def skip_command(*_):
    pytest.skip("The command runs in another process, where no predicate is watched.")


def note(text):
    print(text, file=sys.stderr, flush=True)


class Check:
    """A pytest plugin that takes over the running of the collected tests."""

    def __init__(self, predicates, shows_kills):
        self.survivors = [Answer(name, value) for name in predicates for value in (True, False)]
        self.shows_kills = shows_kills
        self.is_finished = False
        self.has_failed = False
        self.tests = {}

    def pytest_collectreport(self, report):
        if report.failed:
            note(report.longreprtext)

    def pytest_runtest_logreport(self, report):
        self.has_failed |= report.failed

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            return True
        importlib.import_module("warm_process").run = skip_command
        # Nobody reads the tracebacks, and they take longer than the tests.
        session.config.option.tbstyle = "no"
        self.tests = {item.nodeid: item for item in session.items}
        cases = [test for test in self.tests if test.startswith(CASES)]
        others = [test for test in self.tests if not test.startswith(CASES)]
        # The cases run in this process, so that each fork starts with the parsers loaded.
        self.try_mutants(self.record(cases))
        if self.survivors and others:
            # The other tests have caches and patches of their own, which no mutant may inherit.
            self.try_mutants(in_fork(self.record, others))
        self.is_finished = True
        return True

    def passes(self, test):
        item = self.tests[test]
        self.has_failed = False
        faulthandler.dump_traceback_later(MAX_SECONDS, exit=True)
        item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
        faulthandler.cancel_dump_traceback_later()
        return not self.has_failed

    def record(self, tests):
        """Run the tests with nothing forced. Returns those that pass, quickest first."""
        note(f"Recording {len(tests)} tests, for {len(self.survivors)} mutants")
        runs = []
        for test in tests:
            given.clear()
            start = time.process_time()
            if self.passes(test):
                seconds = time.process_time() - start
                runs.append(Run(test, seconds, set(map(Answer._make, given))))
            else:
                note(f"Left out, since it fails anyway: {test}")
        return sorted(runs, key=lambda run: run.seconds)

    def try_mutants(self, runs):
        """Keep as survivors only the mutants that none of these tests kills."""
        for mutant in list(self.survivors):
            opposite = Answer(mutant.predicate, not mutant.value)
            tests = [run.test for run in runs if opposite in run.answers]
            try:
                killer = tests and in_fork(self.first_failure, mutant, tests)
            except ChildProcessError:
                killer = "a test that crashed or did not end"
                note(f"{mutant.predicate} as {mutant.value} crashed a test, or made it hang")
            if not killer:
                note(f"  {mutant.predicate} as {mutant.value} is left after {len(tests)} tests")
                continue
            self.survivors.remove(mutant)
            if self.shows_kills:
                note(f"  {mutant.predicate} as {mutant.value} fails {killer}")

    def first_failure(self, mutant, tests):
        forced[mutant.predicate] = mutant.value
        clear_caches()
        return next((test for test in tests if not self.passes(test)), None)


def choose(predicates, names):
    """Return the predicates whose dotted names end in one of the names, or all if there is none."""
    chosen = {}
    for name in names:
        matches = [each for each in predicates if f".{each}".endswith(f".{name}")]
        if not matches:
            note(f"No predicate is named {name}.")
            sys.exit(2)
        chosen |= dict.fromkeys(matches)
    return list(chosen or predicates)


def main():
    parser = argparse.ArgumentParser("./dev predicates", description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help="check only these predicates")
    parser.add_argument("--cases-only", action="store_true", help="run only tests/test_cases.py")
    options = parser.parse_args()
    places = all_predicates()
    chosen = choose(places, options.names)

    os.chdir(ROOT)
    sys.meta_path.insert(0, WatchingFinder())
    check = Check(chosen, shows_kills=bool(options.names))
    paths = [CASES.removesuffix("::")] if options.cases_only else []
    plugins = ["-pno:terminal", "-pno:cacheprovider", "-pno:faulthandler"]
    pytest.main([*plugins, *paths], plugins=[check])
    if not check.is_finished:
        note("The tests could not be run to their end. Try `./dev test`.")
        return 2

    for name, value in check.survivors:
        print(f"{places[name]}: {name.rpartition('.')[2]} can always be {value}")
    surviving = {mutant.predicate for mutant in check.survivors}
    print(f"{len(surviving)} of {len(chosen)} predicates can be forced to a constant.")
    return 1 if surviving else 0


if __name__ == "__main__":
    sys.exit(main())
