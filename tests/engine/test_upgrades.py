"""An upgrade never fails a run over a unit that a comment or a baseline already accepts."""

import json

import pytest

from support import findings, kibilint, write

PROVEN = "A = 4 * 1024  # 4 KB"
WRONG = "A = 8 * 1024  # 4 KB"
UNPROVEN = "A = size()  # 4 KB"


def rules(text, name="x.py", toml=""):
    return [finding.rule for finding in findings(text + "\n", name, toml)]


@pytest.mark.parametrize(
    ("line", "comment", "reported"),
    [
        (PROVEN, "ignore[ambiguous-prefix]", []),
        (PROVEN, "ignore-file[ambiguous-prefix]", []),
        ("A = 4 * 1024**2  # 4 mB", "ignore[wrong-case]", []),
        ("A = 4 * 1024**2  # 4 MB", "ignore[wrong-case]", ["si-for-binary", "unused-ignore"]),
        (PROVEN, "ignore[wrong-quantity]", ["si-for-binary", "unused-ignore"]),
        (WRONG, "ignore[ambiguous-prefix]", ["wrong-quantity", "unused-ignore"]),
        (WRONG, "ignore[si-for-binary]", ["wrong-quantity", "unused-ignore"]),
        (UNPROVEN, "ignore[si-for-binary]", []),
        (UNPROVEN, "ignore[wrong-quantity]", []),
        (UNPROVEN, "ignore-file[si-for-binary]", []),
        (UNPROVEN, "ignore-file[wrong-quantity]", ["ambiguous-prefix", "unused-ignore"]),
        (UNPROVEN, "ignore[bare-prefix]", ["ambiguous-prefix", "unused-ignore"]),
        ("A = size()  # 4 kiB", "ignore[si-for-binary]", ["wrong-case", "unused-ignore"]),
    ],
)
def test_a_comment_follows_its_unit_to_another_rule(line, comment, reported):
    assert rules(f"{line}  # kibilint: {comment}") == reported


@pytest.mark.parametrize("is_named", [True, False])
@pytest.mark.parametrize(
    ("name", "text", "rule"),
    [
        ("x.md", "Suppose that a video has 37 MB. <!-- COMMENT -->", "ambiguous-prefix"),
        ("x.py", "a = size()  # a 37 GB download  # COMMENT", "si-for-binary"),
        ("x.py", "a = size()  # a 37 GB download  # COMMENT", "wrong-quantity"),
        ("x.py", "a = size()  # a 64 MiB download, in 20 parts  # COMMENT", "wrong-quantity"),
        ("x.md", "<!-- COMMENT -->\n{% highlight sh %}\n64 kiB\n{% endhighlight %}", "wrong-case"),
        ("x.go", 'var s = "/* at 800 Mhz */" // COMMENT', "wrong-case"),
        ("x.go", 'var s = "/* 512M of RAM */" // COMMENT', "bare-prefix"),
    ],
)
def test_a_comment_for_a_withdrawn_finding_is_not_unused(name, text, rule, is_named):
    comment = f"kibilint: ignore[{rule}]" if is_named else "kibilint: ignore"
    assert rules(text.replace("COMMENT", comment), name) == []


@pytest.mark.parametrize("names", ["", "[si-for-binary]"])
def test_nor_is_one_for_a_size_that_jedec_accepts(names):
    line = f"A = 2 * 1024**4  # 2 TB  # kibilint: ignore{names}"
    assert rules(line, toml='convention = "jedec"') == []


@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ("a = 1  # 64 KiB", "ambiguous-prefix"),
        ("a = 1  # 64 KiB or 128 KiB", "wrong-case"),
        ("a = 64 * 1024  # 64 KiB", "si-for-binary"),
        ("a = 64 * 1024  # 64 KiB", "wrong-quantity"),
        ("a = 64_000  # 64 kB", "si-for-binary"),
        ("a = 1  # at 800 MHz", "wrong-case"),
        ("a = 1024", "wrong-quantity"),
        ("a = mb", "ambiguous-prefix"),
    ],
)
def test_a_comment_on_a_fixed_line_is_unused(line, rule):
    assert rules(f"{line}  # kibilint: ignore[{rule}]") == ["unused-ignore"]
    assert rules(f"{line}  # kibilint: ignore") == ["unused-ignore"]


@pytest.mark.parametrize(
    ("before", "after", "reported"),
    [
        ("size()", "4 * 1024", []),
        ("size()", "8 * 1024", ["wrong-quantity"]),
        ("4 * 1024", "8 * 1024", ["wrong-quantity"]),
        ("4 * 1024", "size()", []),
        ("8 * 1024", "size()", []),
    ],
)
def test_a_baseline_entry_follows_its_unit_to_another_rule(tmp_path, before, after, reported):
    """The value is on another line, so changing it changes the proof and not the entry."""
    write(tmp_path, {"a.py": f"# Pages of 4 KB\nPAGE_BYTES = {before}\n"})
    kibilint("--write-baseline=known", cwd=tmp_path)
    write(tmp_path, {"a.py": f"# Pages of 4 KB\nPAGE_BYTES = {after}\n"})
    [now] = json.loads(kibilint("--format=json", cwd=tmp_path).out)
    assert now["rule"] not in (tmp_path / "known").read_text()
    done = kibilint("--format=json", "--baseline=known", cwd=tmp_path)
    assert [each["rule"] for each in json.loads(done.out)] == reported


def test_an_entry_for_a_withdrawn_finding_does_not_fail_the_run(tmp_path):
    write(tmp_path, {"a.py": PROVEN + "\n"})
    kibilint("--write-baseline=known", cwd=tmp_path)
    done = kibilint("--baseline=known", "--convention=jedec", cwd=tmp_path)
    assert (done.returncode, "1 baseline entry no longer matches" in done.err) == (0, True)
