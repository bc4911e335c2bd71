"""Inputs that grow in one way each. Each takes a scale, and gives files by their names."""

# kibilint: ignore-file

import json

SENTENCE = "A page is 4 KB (4096 bytes) and a slab 64 kiB. "
FUNCTION = '''def show_{0}(n):
    """Show a size."""
    size = n / UNIT
    print(f"{{size:.1f}} MB in part {0}")


'''


def _numbered(template, count):
    return "".join(template.format(number) for number in range(count))


def _notebook(cells):
    """Each cell is its type, its source and its outputs."""
    listed = [
        {"cell_type": kind, "metadata": {}, "source": source.splitlines(True), "outputs": outputs}
        for kind, source, outputs in cells
    ]
    return json.dumps({"cells": listed, "metadata": {}, "nbformat": 4}, indent=1)


CONSTANT = "LIMIT_{0} = 4 * 1024  # 4 KB\n"
IMAGE = {"output_type": "display_data", "data": {"image/png": "iVBORw0KGgo4KB+/" * 500}}

GROWING = {
    "the files": lambda scale: {f"{n}.md": SENTENCE for n in range(400 * scale)},
    "a Markdown file": lambda scale: {"a.md": f"# Part\n\n{SENTENCE}\n\n" * 400 * scale},
    "a reStructuredText file": lambda scale: {
        "a.rst": f"Part\n====\n\n{SENTENCE}\n\n" * 400 * scale
    },
    "a Python file": lambda scale: {"a.py": "UNIT = 2**20\n" + _numbered(FUNCTION, 400 * scale)},
    "a Markdown paragraph": lambda scale: {"a.md": f"{SENTENCE}\n" * 400 * scale},
    "a reStructuredText paragraph": lambda scale: {"a.rst": f"{SENTENCE}\n" * 400 * scale},
    "a line": lambda scale: {"a.md": SENTENCE * 400 * scale},
    "a table": lambda scale: {
        "a.md": "| Bytes | Size |\n|-|-|\n" + "| 4096 | 4 KB |\n" * 400 * scale
    },
    "a definition's uses": lambda scale: {
        "a.md": "Here 1 MB is 1,048,576 bytes.\n\n" + "It is 3 MB.\n\n" * 400 * scale
    },
    "a comment": lambda scale: {"a.py": "x = 1024  # " + "a slab of 64 KB, " * 400 * scale},
    "a block of comments": lambda scale: {
        "a.py": "# A slab is 64 KB.\n" * 400 * scale + "x = 1024\n"
    },
    "a docstring": lambda scale: {
        "a.py": 'def f(n):\n    """\n' + "    A slab is 64 KB.\n\n" * 400 * scale + '    """\n'
    },
    "a statement": lambda scale: {
        "a.py": "x = [\n" + "    4 * 1024,  # 4 KB\n" * 400 * scale + "]\n"
    },
    "a function": lambda scale: {
        "a.py": "def f(n):\n"
        + _numbered('    v{0} = n / 1024\n    print(f"{{v{0}}} KB")\n', 400 * scale)
    },
    "one variable's uses": lambda scale: {
        "a.py": "def f(n):\n" + '    v = n / 1024\n    print(f"{v} KB")\n' * 400 * scale
    },
    "code blocks": lambda scale: {"a.md": _numbered(f"```python\n{CONSTANT}```\n\n", 400 * scale)},
    "a code block": lambda scale: {"a.md": f"```python\n{_numbered(CONSTANT, 400 * scale)}```\n"},
    "reStructuredText code blocks": lambda scale: {
        "a.rst": _numbered(f".. code-block:: python\n\n   {CONSTANT}\n", 400 * scale)
    },
    "a doctest": lambda scale: {
        "a.py": 'def f():\n    """\n' + _numbered(f"    >>> {CONSTANT}", 400 * scale) + '    """\n'
    },
    "a notebook's code cells": lambda scale: {
        "a.ipynb": _notebook(("code", CONSTANT.format(n), []) for n in range(400 * scale))
    },
    "a notebook's Markdown cells": lambda scale: {
        "a.ipynb": _notebook([("markdown", SENTENCE, [])] * 400 * scale)
    },
    "a notebook's images": lambda scale: {
        "a.ipynb": _notebook([("code", CONSTANT.format(0), [IMAGE] * 300 * scale)])
    },
    "a C file": lambda scale: {"a.c": _numbered("int size{0} = 4 * 1024; // 4 KB\n", 400 * scale)},
    "a C comment": lambda scale: {"a.c": "/*\n" + f" * {SENTENCE}\n" * 400 * scale + " */\n"},
    "a YAML file": lambda scale: {"a.yaml": _numbered("size{0}: 4096  # 4 KB\n", 400 * scale)},
    "plain text": lambda scale: {"a.txt": f"{SENTENCE}\n\n" * 400 * scale},
    "ignore comments": lambda scale: {
        "a.md": "<!-- kibilint: ignore -->\n\nA slab is 64 kiB.\n\n" * 400 * scale
    },
    "a manual's defaults": lambda scale: {
        "a.md": _numbered("## `wait{0}_seconds`\n\nDefault: 30\n\n", 400 * scale),
        "a.py": _numbered("WAIT{0}_SECONDS = 45\n", 400 * scale),
    },
    "a table of defaults": lambda scale: {
        "a.md": "| Name | Default |\n|-|-|\n" + _numbered("| `wait{0}_ms` | 30 |\n", 400 * scale),
        **{f"m{n}.py": f"WAIT{n}_MS = 45\n" for n in range(400 * scale)},
    },
    "the importers of a size": lambda scale: {
        "sizes.py": "MB = 2**20\n",
        **{f"m{n}.py": "from sizes import MB\nX = 4 * MB  # 4 MB\n" for n in range(400 * scale)},
    },
    "a module and its importers": lambda scale: {
        "sizes.py": "MB = 2**20\n" + _numbered("PART_{0} = 4 * MB\n", 600 * scale),
        **{
            f"m{n}.py": f"from sizes import PART_{n}\nX = PART_{n}  # 4 MB\n"
            for n in range(60 * scale)
        },
    },
    "a run of AsciiDoc's markup": lambda scale: {"a.adoc": f"4 kiB a{'_' * 30_000 * scale}b\n"},
    "commented durations": lambda scale: {
        "a.py": _numbered("WAIT{0}_MS = 500  # 4 seconds\n", 400 * scale)
    },
    "a function's names of time": lambda scale: {
        "a.py": "def f(pause_s):\n" + _numbered("    wait{0}_ms = pause_s\n", 400 * scale)
    },
    "a paragraph of durations": lambda scale: {
        "a.md": "It is 90 seconds (2 hours).\n" * 400 * scale
    },
    "an AsciiDoc file": lambda scale: {"a.adoc": f"== Part\n\n{SENTENCE}\n\n" * 400 * scale},
}
