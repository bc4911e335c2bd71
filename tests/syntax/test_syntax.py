"""Checks the piecewise parse against a parse of the whole file."""

import ast
import re

import pytest
from hypothesis import given, reject

from documents import damaged, python
from kibilint.syntax import nodes
from kibilint.syntax.outline import Outline
from kibilint.syntax.tree import Tree, children
from support import ROOT
from whole_parse import from_pieces, from_whole_file


@given(python)
def test_the_pieces_make_up_the_whole_file(text):
    try:
        whole = from_whole_file(text)
    except SyntaxError:
        reject()  # Before 3.12, `ast` lacks some of these f-strings.
    assert from_pieces(text) == whole


@pytest.mark.parametrize(
    "text",
    [
        "a = 1; b = 2\nclass A:\n    c = 3; d = 4\ndef f():\n    e = 5; g = 6\n",
        "@first\n# why\n@second(\n1)\nclass A(B):  # note\n    @third\n    def f(self): pass\n",
        "class A:\n    class B:\n        x = 1\n    y = 2\nclass C: z = 3\n",
        "try:\n    a\nexcept E:\n    def f(): pass\nelse:\n    b\nfinally:\n    c\n",
        "if a:\n    class A:\n        b\n# note\nelif c: d\nelse:\n\te\n",
        "match a:\n    case [b, *c] if d:\n        e\n    case {'k': f, **g}:\n        h\n",
        "def f():\n    a = [\n1,\n    ]\n    b = '''\ndef g():\n'''\n    return 'é日本', a\n",
        "a = (f'''{b}\n  {c}'''  # note\n  'd', 1)\n",
        "a = f''\"b\"\n",
        "\fdef f():\n    a = 1 + \\\n2\n\f\nb = 3",
    ],
)
def test_the_pieces_of_an_awkward_file(text):
    assert from_pieces(text) == from_whole_file(text)


def test_a_newer_string_has_its_fields_on_every_python():
    text = 'a = f"{b["#"] / 1024} MB"  # note\n'
    number = Tree(text).node_at(text.index("1024"))
    assert nodes.source(nodes.parent(number)) == 'b["#"] / 1024'
    assert (text.index("# note"), len(text) - 1, "comment", 0) in from_pieces(text)


@given(damaged(python))
def test_damaged_code_has_a_tree(text):
    tree = Tree(text)
    for node in {tree.node_at(offset) for offset in range(len(text))} - {None}:
        assert isinstance(nodes.statement_of(node), ast.stmt)
        for each in (node, *children(node)):
            start, end = nodes.span(each)
            assert 0 <= start <= end <= len(text)


@pytest.mark.parametrize(
    ("text", "is_in_function"),
    [
        ("def f():\n    def g(): pass\n    here = 1\n", True),
        ("def f():\n    '''\nnote\n'''\n    here = 1\n", True),
        ("def f():\n    def g(): pass\nhere = 1\n", False),
        ("class A:\n    def g(): pass\n    here = 1\n", False),
        ("def f():\n    class A:\n        def g(): pass\n        here = 1\n", False),
    ],
)
def test_a_function_is_recognised_without_parsing(text, is_in_function):
    end = Outline(text).function_end(text.index("here"))
    assert (end is not None) == is_in_function


@pytest.mark.parametrize("name", ["n", "size"])
def test_a_range_that_cuts_a_word_does_not_make_it_a_name(name):
    text = f"a{name} {name} {name}_"
    assert Outline(text).occurrences(name, 1, len(text) - 1) == [len(name) + 2]


def test_a_method_far_down_a_large_class_belongs_to_it():
    text = "class A:\n" + "    def f(self): pass\n" * 2000
    method = nodes.function_of(Tree(text).node_at(text.rindex("pass")))
    assert nodes.parent(method).name == "A"


MENTIONS = """\
import size.units
def f(size):  # size
    print(f"{a.size}", "size", "the size", size=size_mb)
b = (c.  # why
     size)
"""


@pytest.mark.parametrize("is_exhaustive", [False, True])
def test_the_index_of_names_answers_with_nodes(is_exhaustive):
    tree = Tree(MENTIONS, is_exhaustive=is_exhaustive)
    names, function = tree.names, tree.node_at(MENTIONS.index("def"))
    inside = ["size", "a.size", '"size"', '"the size"', "size=size_mb"]
    assert list(map(nodes.source, names.mentions("size", function))) == inside
    assert len(names.mentions("size")) == len(inside) + 2
    assert [each.value.id for each in names.attributes("size")] == ["a", "c"]
    assert list(map(nodes.source, names.strings("size"))) == ['"size"']


@pytest.mark.parametrize(
    ("text", "is_imported"),
    [
        ("import os, numpy as np\n", True),
        ("def f():\n    import \\\n  numpy.linalg\n", True),
        ("import numpydoc\n", False),
        ("# import numpy\ncode = 'import numpy'\n", False),
    ],
)
def test_only_an_import_statement_imports(text, is_imported):
    assert Tree(text).names.is_imported("numpy") == is_imported


def test_the_statements_before_one_go_back_to_a_definition():
    text = "a = 1\ndef f(): pass\nb = 2\nif c: d\nelse: e\nlast\n"
    tree = Tree(text)
    before = tree.statements_before(nodes.statement_of(tree.node_at(text.index("last"))))
    assert [type(each) for each in before] == [ast.If, ast.Assign]


def modules_that_say(pattern, *folders):
    source = ROOT / "src" / "kibilint"
    paths = [path for folder in folders for path in (source / folder).rglob("*.py")]
    assert paths
    found = (path for path in paths if re.search(pattern, path.read_text("utf-8")))
    names = (path.relative_to(source).as_posix() for path in found)
    return {name for name in names if not name.startswith("syntax/")}


def test_only_the_syntax_folder_knows_that_python_is_parsed_in_pieces():
    # The prefilter asks where a function ends, before anything is parsed.
    askers = modules_that_say(r"(?i)syntax\.outline|tree\._?outline", ".")
    assert askers == {"engine/prefilter_times.py"}
    switch = {"engine/checker.py", "engine/gathering.py", "readers/python/reader.py"}
    assert modules_that_say("is_exhaustive", ".") == switch | {"analysis/index.py"}


def test_readers_and_providers_never_take_the_source_of_a_node():
    assert modules_that_say(r"nodes\.source\b", "readers", "evidence") == set()
