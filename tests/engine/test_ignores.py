"""The forms of an ignore comment, in every file type."""

import pytest

from support import findings

TEXT = "Blocks are 4 kiB long and 1 MB is 1,048,576 bytes."
FILES = {
    "x.py": TEXT.join(["x = 1  # ", "  # COMMENT\n"]),
    "x.md": TEXT + " <!-- COMMENT -->\n",
    "tight.md": TEXT + " <!--COMMENT-->\n",
    "row.md": f"| a |\n|---|\n| {TEXT} | <!-- COMMENT -->\n",
    "row.mdx": f"| a |\n|---|\n| {TEXT} | {{/* COMMENT */}}\n",
    "x.rst": f".. COMMENT\n\n{TEXT}\n",
}
BOTH = {"wrong-case", "si-for-binary"}
NAMED = [
    "[wrong-case]",
    ": [wrong-case]",
    "[wrong-case",
    ": wrong-case",
    "=wrong-case",
    '="wrong-case"',
    "(wrong-case)",
    " wrong-case",
    ": wrong-case because the vendor writes it so",
    ": wrong-case -- si-for-binary is still wanted",
]
EVERYTHING = [
    "",
    ": wrong-case, si-for-binary",
    ": the vendor writes it so",
    " (as on the label)",
    " - third-party wording",
    ": false-positive",
    ": wrong on purpose",
]
MISSPELLED = [
    ": wrong-caes",
    "=wrongcase",
    "(foo)",
    " wrong_case",
    ": wrong case",
    ": no-such-rule",
    ": wrong-caes as agreed",
]
NEAR_MISSES = [
    *(f"kibilint: {word}" for word in "disable noqa ignore-line disable-next-line ingore".split()),
    "kibilint: disable=wrong-case",
    "kibilint: ignore file",
    "kibilint-disable",
    "kibilint ignore",
]
PROSE = [
    "kibilint: a linter for units",
    "kibilint: skip it if it is slow",
    "run kibilint: disable",
    "kibilint",
]


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("comment", "left"),
    [
        *((f"kibilint: ignore{rest}", {"si-for-binary"}) for rest in NAMED),
        *((f"kibilint: ignore{rest}", set()) for rest in EVERYTHING),
        *((f"kibilint: ignore{rest}", BOTH | {"unused-ignore"}) for rest in MISSPELLED),
        *((comment, BOTH | {"unused-ignore"}) for comment in NEAR_MISSES),
        *((comment, BOTH) for comment in PROSE),
        ("kibilint: ignore-file: wrong-case", {"si-for-binary"}),
    ],
)
def test_what_a_comment_leaves(name, comment, left):
    text = FILES[name].replace("COMMENT", comment)
    found = findings(text, name)
    assert {finding.rule for finding in found} == left
    assert found == findings(text, name, is_exhaustive=True)


@pytest.mark.parametrize(
    ("word", "meant"), [("noqa", "ignore"), ("disable-file", "ignore-file"), ("enable", "on")]
)
def test_a_near_miss_says_what_to_write(word, meant):
    [finding] = findings(f"# kibilint: {word}\n", "x.py")
    assert finding.message == f"this comment has no effect; did you mean `kibilint: {meant}`?"
