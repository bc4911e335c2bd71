"""Flags and settings that work as they do in Ruff."""

import json
import os

import pytest

from support import kibilint, write

SLAB = "Slabs are 64 kiB.\n"
DOUBT = "Blocks are 64 KB long.\n"


def reported(root, *arguments):
    done = kibilint("--format=json", *arguments, cwd=root)
    assert done.returncode in (0, 1), done.err
    return [(each["path"], each["rule"]) for each in json.loads(done.out)]


def paths(root, *arguments):
    return [path for path, _ in reported(root, *arguments)]


def test_the_short_version_flag(tmp_path):
    assert kibilint("-V", cwd=tmp_path).out == kibilint("--version", cwd=tmp_path).out != ""


def test_show_files_lists_what_a_run_checks(tmp_path):
    files = dict.fromkeys(["b.md", "a/c.md", "CHANGELOG.md", "d.go", "old/e.md"], SLAB)
    write(tmp_path, files | {"made.py": "# @generated\n# 4 kiB\n"})
    done = kibilint("--show-files", "--extend-exclude=old", "--fix", cwd=tmp_path)
    assert (done.returncode, done.err) == (0, "")
    assert done.out.splitlines() == [str(tmp_path / "a/c.md"), str(tmp_path / "b.md")]
    assert (tmp_path / "b.md").read_text() == SLAB
    done = kibilint("--show-files", "b.md", "missing.md", cwd=tmp_path)
    assert (done.returncode, done.out) == (2, f"{tmp_path / 'b.md'}\n")


def test_show_settings_resolves_them_for_one_file(tmp_path):
    settings = """
        baseline = "not-written-yet"
        per-file-ignores = { "docs/*" = ["wrong-case"] }
        [[overrides]]
        files = ["docs"]
        convention = "binary"
    """
    write(tmp_path, {"a.md": SLAB, "docs/a.md": SLAB, "kibilint.toml": settings})
    done = kibilint("--show-settings", "docs", "--fail-on=error", cwd=tmp_path)
    lines = done.out.splitlines()
    assert (done.returncode, lines[0]) == (0, f'Resolved settings for: "{tmp_path}/docs/a.md"')
    assert lines[1] == f'Settings path: "{tmp_path}/kibilint.toml"'
    assert {'convention = "binary"', 'fail-on = "error"'} <= set(lines)
    rules = json.loads(done.out.partition("\nrules = ")[2])
    assert "si-for-binary" in rules
    assert "wrong-case" not in rules


def test_with_no_file_there_is_nothing_to_show(tmp_path):
    done = kibilint("--show-files", cwd=tmp_path)
    assert (done.returncode, done.out, "no file to check" in done.err) == (0, "", True)
    done = kibilint("--show-settings", "--format=sarif", cwd=tmp_path)
    assert (done.returncode, done.out) == (2, "")


@pytest.mark.parametrize(
    ("choice", "variable", "has_colour"),
    [("always", "NO_COLOR", True), ("never", "FORCE_COLOR", False), ("auto", "FORCE_COLOR", True)],
)
def test_the_color_flag_outranks_the_environment(tmp_path, choice, variable, has_colour):
    write(tmp_path, {"a.md": SLAB})
    env = os.environ | {variable: "1"}
    done = kibilint("--color", choice, "a.md", "missing.md", cwd=tmp_path, env=env)
    assert ("\x1b[" in done.out, "\x1b[" in done.err) == (has_colour, has_colour)


TREE = ["a.md", "docs/api/b.md", "docs/c.md", "tests/a.md"]


@pytest.mark.parametrize(
    ("glob", "ignored"),
    [
        ("a.md", ["a.md", "tests/a.md"]),
        ("./a.md", ["a.md"]),
        ("docs", ["docs/api/b.md", "docs/c.md"]),
        ("docs/*.md", ["docs/api/b.md", "docs/c.md"]),
        ("**/{tests,api}/*", ["docs/api/b.md", "tests/a.md"]),
        ("docs/**/c.md", ["docs/c.md"]),
        ("api/", ["docs/api/b.md"]),
        ("[a-Z]*", []),
        ("!docs/**", ["a.md", "tests/a.md"]),
    ],
)
def test_per_file_ignores(tmp_path, glob, ignored):
    write(tmp_path, dict.fromkeys(TREE, SLAB))
    expected = [path for path in TREE if path not in ignored]
    assert paths(tmp_path, f"--per-file-ignores={glob}:wrong-case") == expected
    settings = f'[tool.kibilint.per-file-ignores]\n"{glob}" = ["ALL"]'
    write(tmp_path, {"pyproject.toml": settings})
    assert paths(tmp_path, "--select=wrong-case") == expected


def test_the_flag_replaces_per_file_ignores_and_the_extend_flag_adds(tmp_path):
    write(tmp_path, dict.fromkeys(["a.md", "b.md", "c.md"], SLAB))
    write(tmp_path, {"kibilint.toml": 'per-file-ignores = { "a.md" = ["wrong-case"] }'})
    assert paths(tmp_path, "--per-file-ignores=b.md:ALL,c.md:wrong-case") == ["a.md"]
    assert paths(tmp_path, "--extend-per-file-ignores=b.md:ALL") == ["c.md"]


@pytest.mark.parametrize(
    ("flags", "settings", "message"),
    [
        (["--per-file-ignores=a.md"], "", "expected GLOB:RULE"),
        (["--per-file-ignores=!:ALL"], "", "a pattern cannot be empty"),
        ([], 'per-file-ignores = ["a.md"]', "must be a table"),
        ([], 'per-file-ignores = { "a.md" = ["E501"] }', 'unknown rule "E501" in "a.md"'),
        ([], 'per-file-ignores = { "a.md" = 1 }', '"a.md" must be a list of strings'),
        ([f"--per-file-ignores={'{a,b}' * 40}:ALL"], "", "more than 1,000 alternatives"),
        ([], 'output-format = "text"', "choose from full, concise"),
        (["--show-files", "--show-settings"], "", "exclude each other"),
    ],
)
def test_bad_usage(tmp_path, flags, settings, message):
    write(tmp_path, {"a.md": SLAB, "kibilint.toml": settings})
    done = kibilint(*flags, cwd=tmp_path)
    assert (done.returncode, message in done.err) == (2, True)


def test_output_format_comes_from_the_working_directory(tmp_path):
    write(tmp_path, {"kibilint.toml": 'output-format = "sarif"', "docs/a.md": SLAB})
    write(tmp_path, {"docs/kibilint.toml": 'output-format = "concise"'})
    assert json.loads(kibilint(cwd=tmp_path).out)["version"] == "2.1.0"
    assert len(kibilint(cwd=tmp_path / "docs").out.splitlines()) == 1
    assert len(kibilint("--output-format=concise", cwd=tmp_path).out.splitlines()) == 1
    assert kibilint("--statistics", cwd=tmp_path).out == "1  warning  wrong-case\n"


def test_broken_settings_that_apply_to_no_checked_file_do_no_harm(tmp_path):
    write(tmp_path, {"here/kibilint.toml": "{{", "there/a.md": SLAB})
    assert kibilint("../there", cwd=tmp_path / "here").returncode == 1


@pytest.mark.parametrize("name", ["full", "concise"])
def test_a_star_marks_what_fix_would_fix(tmp_path, name):
    write(tmp_path, {"a.md": SLAB, "b.md": DOUBT})
    done = kibilint("--format", name, cwd=tmp_path)
    assert "a.md:1:14: warning[wrong-case] [*] " in done.out
    assert done.out.count("[*]") == 1
    assert "[*] --fix would fix 1," in done.err
    done = kibilint("--format", name, "--unsafe-fixes", cwd=tmp_path)
    assert done.out.count("[*]") == 2
    assert "[*] --fix --unsafe-fixes would fix 2." in done.err


def test_other_formats_have_no_star(tmp_path):
    write(tmp_path, {"a.md": SLAB})
    done = kibilint("--format=json", cwd=tmp_path)
    assert "[*]" not in done.out + done.err


@pytest.mark.parametrize(
    ("settings", "flags", "rules"),
    [
        ('select = "ALL"', [], ["unit-spacing"]),
        ('select = ["ALL"]', [], ["unit-spacing"]),
        ('select = ["ALL"]\nignore = ["unit-spacing"]', [], []),
        ('audience = "consumer"', ["--select=ALL"], ["binary-for-consumers"]),
        ('select = ["unit-spacing"]', ["--ignore=ALL"], []),
        ('audience = "consumer"', ["--ignore=ALL"], []),
    ],
)
def test_all(tmp_path, settings, flags, rules):
    write(tmp_path, {"a.md": "A chunk is 10MiB.\n", "kibilint.toml": settings})
    assert [rule for _, rule in reported(tmp_path, *flags)] == rules
