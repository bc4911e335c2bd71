"""A fix is applied only if the report marked it, and the format's parser finds nothing broken."""

import json
import re

import pytest

from kibilint.fix import passes, verification
from kibilint.model.finding import Checked, Edit, Finding, Fix, Lines
from kibilint.model.quantity import Span
from support import checker, findings, fixed, kibilint, write


def notebook(*cells, **more):
    listed = [{"cell_type": kind, "source": text.splitlines(True), **more} for kind, text in cells]
    return json.dumps({"cells": listed, "nbformat": 4}, indent=1)


def fix_at(text, start, new="KiB", *, is_safe=True):
    return Fix(f"Write {new}", is_safe, (Edit(Lines(text).range(Span(start, start + 2)), new),))


def test_a_later_pass_leaves_a_size_that_was_shown_as_unsafe():
    text = (
        "def room(chip):\n"
        "    # old chips ~95KB, new ones ~210KB\n"
        "    return chip.scratch or 97280\n"
    )
    assert not findings(text, "x.py")[1].fixes[0].is_safe
    assert "~210KB" in fixed(text, "x.py")


def reporting(is_safe, group=None):
    """A check that finds each `KB`, even in code. `is_safe` is given the text and the offset."""

    def check(text):
        found = []
        for match in re.finditer("KB", text):
            fix = fix_at(text, match.start(), is_safe=is_safe(text, match.start()))
            where = fix.edits[0].range
            in_group = group and group(where)
            found.append(Finding("a", "warning", "", where, "KB", fixes=(fix,), group=in_group))
        return Checked(found, text.split("\n"))

    return check


def test_a_fix_that_another_makes_safe_is_neither_applied_nor_marked():
    first_is_safe = reporting(lambda text, start: start == text.index("KB"))
    result = passes.fix("4 KB, 8 KB\n", "markdown", first_is_safe, unsafe=False)
    assert (result.text, result.count) == ("4 KiB, 8 KB\n", 1)
    assert [each.fixes[0].is_safe for each in result.left.findings] == [False]


def test_a_group_is_withheld_as_a_whole():
    by_line = reporting(lambda text, start: True, group=lambda where: where.line)
    result = passes.fix("1 KB, 2 KB\n4 KB, `8 KB`\n", "markdown", by_line, unsafe=False)
    assert (result.text, result.count) == ("1 KiB, 2 KiB\n4 KB, `8 KB`\n", 2)
    assert len(result.notes) == 2
    assert [each.fixes for each in result.left.findings] == [(), ()]


def test_a_later_pass_goes_on_with_a_marked_unit_which_counts_once(tmp_path):
    write(tmp_path, {"a.md": "A slab is 64kiB, and a page 4kiB.\n"})
    options = ("--extend-select", "unit-spacing")
    assert "--fix would fix 2." in kibilint(*options, cwd=tmp_path).err
    assert "--fix would fix 2 findings." in kibilint("--diff", *options, cwd=tmp_path).err
    assert "Fixed 2 findings." in kibilint("--fix", *options, cwd=tmp_path).err
    assert (tmp_path / "a.md").read_text() == "A slab is 64 KiB, and a page 4 KiB.\n"


# In each text, the first `KB` is in prose. The second is what a mistaken reader might offer.
MISTAKES = [
    ("markdown", "4 KB `4 KB`\n", "a code span"),
    ("markdown", "4 KB <code>4 KB</code>\n", "code"),
    ("markdown", "4 KB\n\n    4 KB\n", "a code block"),
    ("markdown", "```python\n# 4 KB\nx = '4 KB'\n```\n", "a string"),
    ("markdown", "```pycon\n>>> x  # 4 KB\n4 KB\n```\n", "an example's output"),
    ("markdown", "```{note}\n4 KB\n\n`4 KB`\n```\n", "a code span"),
    ("markdown", "4 KB ![a](4KB.png)\n", "a link"),
    ("markdown", "4 KB [4 KB]\n\n- [4 KB]: u\n", "the structure"),
    ("markdown", "4 KB [^4KB]\n\n[^4KB]: a note\n", "the structure"),
    ("markdown", "4 KB\n\n# 4 KB\n\n[x](#4-kb)\n", "a link"),
    ("rst", "4 KB ``4 KB``\n", "a literal"),
    ("rst", "4 KB::\n\n  4 KB\n", "a code block"),
    ("rst", "4 KB `4 KB <u>`_ `4 KB`_\n", "a reference"),
    ("rst", "4 KB _`4 KB` `4 KB`_\n", "a reference"),
    ("rst", "4 KB\n\n.. _4 KB:\n", "a target"),
    ("rst", "4 KB the |4 KB|\n", "a substitution"),
    ("rst", "4 KB\n\n.. image:: 4KB.png\n", "a directive"),
    ("rst", "4 KB\n\n.. glossary::\n\n   4 KB\n      a page\n\n:term:`4 KB`\n", "a reference"),
    ("python", "# 4 KB\nx = '4 KB'\n", "a string"),
    ("python", "# 4 KB\nx = KB\n", "code"),
    ("python", "# 4 KB\nprint '4 KB'\n", "a string"),
    ("python", '"""4 KB"""\nprint KB\n', "code"),
    ("python", '"""4 KB\n\n>>> x\n4 KB\n"""\n', "an example's output"),
    ("python", '"""4 KB `4 KB <u>`_ `4 KB`_"""\n', "a reference"),
    ("jupyter", notebook(("code", "# 4 KB"), tag="4 KB"), "the notebook's JSON"),
    ("jupyter", notebook(("code", "!ls\n# 4 KB\nx = '4 KB'")), "a string"),
    ("jupyter", notebook(("markdown", "4 KB\n# 4 KB"), ("markdown", "[x](#4-KB)")), "a link"),
    (
        "jupyter",
        notebook(("markdown", "4 KB"), ("code", "%%time\n%%bash\n# 4 KB")),
        "a cell that is not Python",
    ),
    ("c", '#endif // 4 KB\nchar *s = "// 4 KB";\n', "code"),
    ("yaml", "# 4 KB\nsize: 4 KB\n", "code"),
]


@pytest.mark.parametrize(("file_type", "text", "changed"), MISTAKES)
def test_only_the_fix_that_changes_more_than_words_is_withheld(file_type, text, changed):
    first = text.index("KB")
    good, bad = fix_at(text, first), fix_at(text, text.index("KB", first + 1))
    applied = passes.apply_verified(text, file_type, [good, bad])
    assert applied.text == text.replace("KB", "KiB", 1)
    assert applied.withheld == [(bad, f"it would change {changed}")]


@pytest.mark.parametrize("text", ["x = '4 KB'\n", "print '4 KB'\n"])
def test_an_unsafe_fix_may_change_a_string_but_not_end_it(text):
    def applied(new):
        fix = fix_at(text, text.index("KB"), new, is_safe=False)
        return passes.apply_verified(text, "python", [fix]).text

    assert applied("KiB") == text.replace("KB", "KiB")
    assert applied("K', 'B") == text


def test_indented_text_is_prose_in_mdx():
    assert fixed("<Tab>\n\n    A slab is 64 kiB.\n", "x.mdx").endswith("64 KiB.\n")


def test_one_bad_fix_among_many_is_found_in_few_trials(monkeypatch):
    monkeypatch.setattr(verification, "_MAX_TRIALS", 13)
    text = "4 KB\n" * 20 + "`KB`\n" + "4 KB\n" * 43
    fixes = [fix_at(text, start) for start in range(len(text)) if text.startswith("KB", start)]
    assert [each.fix for each in passes.apply_verified(text, "markdown", fixes).withheld] == [
        fixes[20]
    ]
    monkeypatch.setattr(verification, "_MAX_TRIALS", 2)
    applied = passes.apply_verified(text, "markdown", fixes)
    assert (applied.text, len(applied.withheld)) == (text, 64)
    assert "too many" in applied.withheld[0].reason


BAD_RULE = """
from kibilint import Complaint, Rewrite, rule


@rule("shout")
def check(quantity, policy):
    if quantity.label.text == "GiB":
        return Complaint("shout it", rewrites=(Rewrite(label="**GIB**", is_certain=True),))
"""


@pytest.mark.parametrize("source", ["a.md", "-"])
def test_a_rule_that_rewrites_badly_loses_that_fix_alone(tmp_path, source):
    text = "A slab is 64 kiB.\r\n\r\nA disk is 2 GiB.\r\n"
    write(tmp_path, {"a.md": text, "shout.py": BAD_RULE})
    options = ("--fix", "--plugin=shout.py", "--extend-select=shout", source)
    named = ("--stdin-filename=a.md",) if source == "-" else ()
    done = kibilint(*options, *named, cwd=tmp_path, stdin=text.encode())
    written = done.stdout if source == "-" else (tmp_path / "a.md").read_bytes()
    assert written.decode() == text.replace("kiB", "KiB")
    note = 'withheld the fix "Write **GIB**" at line 3, column 13: it would change the markup'
    assert note in done.err
    assert "warning[shout]" in done.out + done.err
    assert "[*]" not in done.out + done.err


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("x.md", "See [the 64 kiB limit].\n\n- [the 64 kiB limit]: u\n"),
        ("x.md", "See [the 64 kiB limit].\n\n> 1. [the 64 kiB limit]: u\n"),
        ("x.md", "See [the 64 kiB limit].\n\n[the 64\nkiB limit]: u\n"),
        ("x.md", "See [the 64 kiB limit].\n\n```{note}\n[the 64 kiB limit]: u\n```\n"),
        ("x.md", "```{glossary}\nthe 64 kiB limit\n  A limit.\n```\n"),
        ("x.rst", "See `the 64 kiB limit <u>`_.\n\nMind `The 64\nkiB limit`_.\n"),
        ("x.rst", "See _`the 64 kiB limit`.\n"),
        ("x.rst", ".. glossary::\n\n   a cap\n   the 64 kiB limit\n      A limit.\n"),
        ("x.py", '"""See `the 64 kiB limit <u>`_, and `the 64 kiB limit`_."""\n'),
        ("x.py", '"""See _`the 64 kiB limit`, and :term:`the 64 kiB limit`."""\n'),
    ],
)
def test_no_fix_is_safe_in_a_name_that_links_use(name, text):
    assert not any(fix.is_safe for each in findings(text, name) for fix in each.fixes)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("x.md", "See [the 64 kiB limit].\n\n```\n[the 64 KiB limit]: u\n```\n"),
        ("x.rst", "See `the 64 kiB limit <u>`_, and `another limit`_.\n"),
        ("x.rst", ".. glossary::\n\n   a cap\n      The 64 kiB limit.\n"),
    ],
)
def test_a_fix_is_safe_in_text_that_no_link_uses(name, text):
    assert fixed(text, name) == text.replace("kiB", "KiB")


HEADINGS = [
    (
        "x.md",
        "# The {0} limit\n\n[a](#the-{1}-limit) <a href='#the-{1}-limit'>b</a> [c]\n"
        "`[d](#the-64-kb-limit)` [e](other.md#the-64-kb-limit)\n\n[c]: #the-{1}-limit\n",
    ),
    ("x.md", "# The {0} limit {{#the-64-kb-limit}}\n\n[a](#the-64-kb-limit)\n"),
    ("x.ipynb", notebook(("markdown", "# The <0> limit"), ("markdown", "[a](#the-<1>-limit)"))),
    (
        "x.rst",
        "The {0} limit\n====================\n\n`the {0}\nlimit`_ `a <The {0} limit_>`_\n\n"
        ".. _alias: `The {0} limit`_\n",
    ),
    ("x.rst", ".. glossary::\n\n   a {0} page\n      A page.\n\nSee :term:`a {0} page`.\n"),
    ("x.rst", "See `a {0} page <u>`_.\n\nMind `a {0} page`_.\n"),
]


@pytest.mark.parametrize(("name", "template"), HEADINGS)
def test_an_unsafe_fix_takes_its_links_along(name, template):
    def filled(size):
        anchor = size.lower().replace(" ", "-")
        if name == "x.ipynb":
            return template.replace("<0>", size).replace("<1>", anchor)
        return template.format(size, anchor)

    before, after = filled("64 KB"), filled("64 KiB")
    assert fixed(before, name) == before
    assert fixed(before, name, unsafe=True) == after
    file_type, check = checker(name)
    [finding] = passes.self_contained(check(before), file_type)
    assert passes.apply(before, finding.fixes[0].edits) == after
