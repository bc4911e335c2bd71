"""A value that is proven through imports is the one that CPython gives."""

import random
import subprocess
import sys

from kibilint.analysis.index import Index
from kibilint.project.workspace import Inquiry, Workspace
from support import project_with, write

# Ways to give `STEP` a value in a module. `{other}` is a module that is defined before it.
_BINDINGS = [
    "STEP = {n}",
    "STEP = {n}",
    "from {other} import STEP",
    "from {other} import *",
    "from {other} import *",
    "import {other}\nSTEP = {other}.STEP",
    "import {other}\n{other}.STEP = {n}",
    "import {other}\nsetattr({other}, 'STEP', {n})",
    "__all__ = ['STEP']\nSTEP = {n}",
    "__all__ = []",
    "__all__ = ['ST' + 'EP']\nSTEP = {n}",
    "__all__ = []\n__all__.append('STEP')\nSTEP = {n}",
    "def later():\n    global STEP\n    STEP = {n}",
    "globals().update(STEP={n})",
    "class Box:\n    STEP = {n}\nsizes = Box()",
    "class Box:\n    STEP = {n}\nBox.STEP = {n} + 1",
]
_GUARDS = [
    *["{}"] * 6,
    "if __name__ == '__main__':\n    {}",
    "if len(__name__) % 2:\n    {}",
    "try:\n    {}\nexcept ImportError:\n    from base import *",
]
_USES = [
    "from {module} import STEP\nRESULT = STEP",
    "import {module}\nRESULT = {module}.STEP",
    "import {module} as short\nRESULT = short.STEP",
    "from base import *\nfrom {module} import *\nRESULT = STEP",
    "from base import *\nRESULT = STEP\nfrom {module} import *",
    "from base import *\nif not __name__:\n    from {module} import *\nRESULT = STEP",
    "from {module} import *\nif not __name__:\n    STEP = 1\ndef f():\n    return STEP\n"
    "RESULT = f()",
    "from pkg import sizes\nRESULT = sizes.STEP",
    "from {module} import Box\nRESULT = Box.STEP",
]
_RUN = """
import sys
for folder in sys.argv[1:]:
    before, sys.path[0] = set(sys.modules), folder
    try:
        print(__import__("main").RESULT)
    except (ImportError, AttributeError, NameError):
        print("fails")
    for name in set(sys.modules) - before:
        del sys.modules[name]
"""


def package(chance):
    files, modules = {"base.py": "STEP = 7\n"}, ["base"]
    for module in ("first", "pkg.sizes", "pkg", "last"):
        statements = []
        for _ in range(chance.randint(1, 2)):
            binding = chance.choice(_BINDINGS + _BINDINGS[:5] * 5)
            code = binding.format(n=chance.randint(10, 999), other=chance.choice(modules))
            guard = chance.choice(_GUARDS)
            statements.append(guard.format(code if guard == "{}" else code.replace("\n", "\n    ")))
        name = "pkg/__init__" if module == "pkg" else module.replace(".", "/")
        files[f"{name}.py"] = "\n".join(statements) + "\n"
        modules.append(module)
    files["main.py"] = chance.choice(_USES).format(module=chance.choice(modules[1:])) + "\n"
    return files


def proven(root, text):
    sources = Inquiry(Workspace(project_with("")), str(root), str(root / "main.py"), {})
    program = Index(sources).program_for(text, is_exhaustive=False)
    return program.constant(program.tree.node_at(text.index("RESULT")))


def test_each_proven_value_is_the_one_that_python_gives(tmp_path):
    packages = {tmp_path / str(seed): package(random.Random(seed)) for seed in range(600)}
    for root, files in packages.items():
        write(root, files)
    command = [sys.executable, "-ISBc", _RUN, *map(str, packages)]
    results = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    agreed = 0
    for (root, files), result in zip(packages.items(), results, strict=True):
        value = proven(root, files["main.py"])
        if value is not None and result != "fails":
            assert str(value) == result, files
            agreed += 1
    assert agreed > 50
