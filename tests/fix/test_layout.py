"""What goes with a fix: tables and underlines in shape, links alive, and a reason if unsafe."""

import pytest

from support import findings, fixed

BEFORE_AND_AFTER = {
    "a full column grows": (
        "| key | default       |\n"
        "| --- | ------------- |\n"
        "| a   | 4194304 (4MB) |\n"
        "| b   | 7             |\n",
        "| key | default        |\n"
        "| --- | -------------- |\n"
        "| a   | 4194304 (4MiB) |\n"
        "| b   | 7              |\n",
    ),
    "spare room is used": (
        "| the default value |\n|-------------------|\n| 4194304 (4MB)     |\n",
        "| the default value |\n|-------------------|\n| 4194304 (4MiB)    |\n",
    ),
    "right and centre": (
        "|          a |     b      |\n| ---------: | :--------: |\n| 4096 (4KB) | 8192 (8KB) |\n",
        "|           a |      b      |\n"
        "| ----------: | :---------: |\n"
        "| 4096 (4KiB) | 8192 (8KiB) |\n",
    ),
    "in a quotation, with wide letters": (
        "> | 名前       |\n> | ---------- |\n> | 4096 (4KB) |\n",
        "> | 名前        |\n> | ----------- |\n> | 4096 (4KiB) |\n",
    ),
    "a table that was not aligned": (
        "| a | b |\n|---|---|\n| 4096 (4KB) | x |\n",
        "| a | b |\n|---|---|\n| 4096 (4KiB) | x |\n",
    ),
    "a grid table": (
        "+------------+---+\n| 4096 (4KB) | x |\n+------------+---+\n",
        "+-------------+---+\n| 4096 (4KiB) | x |\n+-------------+---+\n",
    ),
}


@pytest.mark.parametrize(("before", "after"), BEFORE_AND_AFTER.values(), ids=BEFORE_AND_AFTER)
def test_a_table(before, after):
    assert fixed(before, "x.qmd") == after


def test_a_column_shrinks_with_its_widest_text():
    before = "| size         |\n| ------------ |\n| 4 kilo-bytes |\n"
    after = "| size        |\n| ----------- |\n| 4 kilobytes |\n"
    assert fixed(before) == after


@pytest.mark.parametrize(("name", "mark"), [("x.py", "#"), ("x.go", "//")])
def test_an_underline_in_a_comment(name, mark):
    def banner(unit, length):
        title = f"{mark} Pages of 4096 bytes (4 {unit})\n"
        return f"{mark} {'-' * length}\n{title}{mark} {'-' * length}\n"

    assert fixed(banner("KB", 26), name, unsafe=True) == banner("KiB", 27)
    assert fixed(banner("KB", 70), name, unsafe=True) == banner("KiB", 70)


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("x.md", "# Pages of 4 kiB\n", "links to this heading may break"),
        ("x.py", 'print("Pages are 4 kiB")\n', "a program may read this text"),
        ("x.md", "It takes 5 KB.\n", "nothing proves whether this size is decimal or binary"),
        (
            "x.md",
            "From 4096 bytes (4 KB) to 3 GB.\n",
            "it would leave a size beside it in the old unit",
        ),
        ("deps/x.md", "Pages are 4 kiB.\n", "the file may be another project's"),
        ("x.py", '# 4 kiB\nA = 1\nprint("4 kiB")\n', ""),
    ],
)
def test_an_unsafe_fix_says_why(name, text, reason):
    fix = findings(text, name)[0].fixes[0]
    assert (fix.is_safe, fix.reason) == (not reason, reason)


@pytest.mark.parametrize(
    ("heading", "anchor", "after"),
    [
        ("⚠️ The 16 kiB limit", "️-the-16-kib-limit", "⚠️ The 16 KiB limit"),
        ("⚠️ The 1024 B (1 KB) limit", "️-the-1024-b-1-kb-limit", "⚠️ The 1024 B (1 KiB) limit"),
        ("2.1 The 1024 B (1 KB) limit", "the-1024-b-1-kb-limit", "2.1 The 1024 B (1 KB) limit"),
        ("2.1 The 1024 B (1 KB) limit", "elsewhere", "2.1 The 1024 B (1 KiB) limit"),
    ],
)
def test_a_heading_changes_only_if_its_links_can_follow(heading, anchor, after):
    result = fixed(f"## {heading}\n\nSee [it](#{anchor}).\n", unsafe=True)
    new_anchor = anchor.replace("kb", "kib") if "KiB" in after else anchor
    assert result == f"## {after}\n\nSee [it](#{new_anchor}).\n"
