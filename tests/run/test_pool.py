"""Worker processes, forked as on Linux and spawned as on macOS and Windows."""

import multiprocessing
import subprocess
import sys

import pytest

from support import kibilint, write

FILES = {f"docs/{n}.md": f"{n} kiB\n" for n in range(1, 41)}
LAUNCHER = """
import sys
from kibilint.cli import run
from kibilint.run import pool

if __name__ == "__main__":
    pool.START_METHOD = sys.argv.pop(1)
    run()
"""
# Modules that a new Python, the package or a worker imports.
MODULES = ["signal", "fractions", "dataclasses", "pickle", "multiprocessing", "re", "pcre2"]
TRAPS = {f"{name}.py": "open(__file__ + '.ran', 'w').close()\n" for name in MODULES}


@pytest.fixture(params=sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def in_pool(request, tmp_path, tmp_path_factory):
    """Runs the command with two workers, from a script outside the tree as an install does."""
    script = tmp_path_factory.mktemp("bin") / "launch.py"
    script.write_text(LAUNCHER)

    def run(*arguments):
        command = [sys.executable, script, request.param, "--jobs=2", "--format=concise"]
        return subprocess.run(
            [*command, *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=120
        )

    return run


def test_workers_find_what_one_process_does(tmp_path, in_pool):
    write(tmp_path, FILES | {"a.py": "SIZE = 8 * 2**20  # 8 MB\n", "a.rst": "It is 4 kiB.\n"})
    alone = kibilint("--jobs=1", "--format=concise", cwd=tmp_path)
    assert alone.out.count("\n") == 42
    assert in_pool().stdout == alone.out


def test_workers_fix(tmp_path, in_pool):
    write(tmp_path, {f"{n}.md": "A slab is 64 kiB.\n" for n in range(9)})
    assert in_pool("--fix").returncode == 0
    assert {path.read_text() for path in tmp_path.iterdir()} == {"A slab is 64 KiB.\n"}


def test_workers_import_nothing_from_the_checked_tree(tmp_path, in_pool):
    write(tmp_path, FILES | TRAPS)
    done = in_pool()
    assert (done.returncode, done.stdout.count("\n"), list(tmp_path.glob("*.ran"))) == (1, 40, [])


def test_python_m_imports_nothing_from_the_checked_tree(tmp_path):
    write(tmp_path, FILES | TRAPS)
    done = kibilint("--jobs=2", "--format=concise", cwd=tmp_path)
    assert (done.returncode, done.out.count("\n"), list(tmp_path.glob("*.ran"))) == (1, 40, [])


def test_another_program_keeps_its_import_path(tmp_path):
    write(tmp_path, {"app/__init__.py": "import kibilint, mine\n", "app/__main__.py": ""})
    write(tmp_path, {"mine.py": "print('found')\n"})
    command = [sys.executable, "-m", "app", "kibilint"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == "found\n"


def test_a_worker_that_dies_costs_one_file(tmp_path, in_pool):
    plugin = (
        "import os\nfrom kibilint import rule\n@rule('die', rank=99)\ndef die(quantity, policy):\n"
        "    if quantity.figure.value == 13:\n        os.abort()\n"
    )
    write(tmp_path, FILES | {"die.py": plugin})
    done = in_pool("docs", "--plugin=die.py")
    assert (done.returncode, done.stdout.count("\n"), done.stderr.count("failed:")) == (2, 39, 1)
    assert "docs/13.md: not checked: the worker process died" in done.stderr
