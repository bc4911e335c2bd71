"""The command as people run it: paths, settings, flags and exit codes."""

import json
import os
import re

import pytest

from support import git, kibilint, write

ERROR = "LIMIT = 10 * 1024 * 1024  # 10 MB\n"
DOUBT = "Blocks are 64 KB long.\n"


def reported(root, *arguments):
    done = kibilint("--format=json", *arguments, cwd=root)
    return [(finding["path"], finding["rule"]) for finding in json.loads(done.out)]


def paths(root, *arguments):
    return [path for path, _ in reported(root, *arguments)]


def test_exit_codes(tmp_path):
    write(tmp_path, {"clean.md": "64 KiB\n", "doubt.md": DOUBT, "error.py": ERROR})
    runs = [
        ["clean.md"],
        ["doubt.md"],
        ["doubt.md", "--fail-on=error"],
        ["--fail-on=error"],
        ["--exit-zero"],
    ]
    assert [kibilint(*flags, cwd=tmp_path).returncode for flags in runs] == [0, 1, 0, 1, 0]


def test_the_summary_says_what_to_do_next(tmp_path):
    write(tmp_path, {"a.md": DOUBT + "\nThe download is 35 MB.\n", "b.py": ERROR})
    assert kibilint(cwd=tmp_path).err.splitlines() == [
        "Found 1 error and 1 warning in 2 files.",
        "[*] --fix would fix 1, and with --unsafe-fixes 1 more.",
        "Review the unsafe fixes with --fix --interactive, or --diff --unsafe-fixes.",
    ]
    assert kibilint("--quiet", cwd=tmp_path).err == ""
    assert kibilint("a.md", cwd=tmp_path).err.splitlines()[1:] == [
        "--fix --unsafe-fixes would fix 1.",
        "Review the unsafe fixes with --fix --interactive, or --diff --unsafe-fixes.",
        'To let warnings pass, set `fail-on = "error"`.',
    ]


def test_a_clean_run_prints_one_line(tmp_path):
    write(tmp_path, {"a.md": "The download is 35 MB.\n", "b.py": ERROR})
    assert kibilint("a.md", cwd=tmp_path).err == (
        "Found nothing to report in 1 file. --strict would report 1 size with no stated base.\n"
    )
    kibilint("--write-baseline=known", cwd=tmp_path)
    assert len(kibilint("--baseline=known", cwd=tmp_path).err.splitlines()) == 1
    assert kibilint("--fix", "b.py", cwd=tmp_path).err == (
        "Fixed 1 finding. Left nothing to report in 1 file.\n"
    )


def test_the_summary_of_a_diff_names_the_flags_that_apply_it(tmp_path):
    write(tmp_path, {"a.md": DOUBT, "b.py": ERROR})
    assert kibilint("--diff", cwd=tmp_path).err == (
        "--fix would fix 1 finding, and with --unsafe-fixes 1 more.\n"
    )
    assert kibilint("--diff", "--unsafe-fixes", cwd=tmp_path).err == (
        "--fix --unsafe-fixes would fix 2 findings.\n"
    )


def test_only_a_finding_is_called_an_error(tmp_path):
    write(tmp_path, {"a.md": "Fine.\n", "deep.md": "> " * 500 + DOUBT})
    done = kibilint(cwd=tmp_path)
    assert (done.returncode, "error" in done.err) == (2, False)
    assert "failed: deep.md" in done.err
    assert done.err.endswith("in 1 file; 1 file could not be checked.\n")
    assert "1 file could not be checked" in kibilint("--diff", cwd=tmp_path).err


def test_a_shared_proof_is_shown_once(tmp_path):
    uses = "".join(f'print(f"{{{name} / UNIT:.1f}} MB")\n' for name in "abc")
    write(tmp_path, dict.fromkeys(["a.py", "b.py"], "UNIT = 1024 * 1024\n\n" + uses))
    shown = kibilint(cwd=tmp_path).out
    assert shown.count("UNIT = 1024 * 1024") == 2
    assert shown.count("see the proof above, at b.py:3:") == 2
    found = json.loads(kibilint("--format=json", cwd=tmp_path).out)
    assert all(1 in [step["line"] for step in finding["evidence"]] for finding in found)


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        ([""], "", "a path cannot be empty"),
        (["--fixx"], "", "did you mean --fix?"),
        (["--select=wrong-caes"], "", 'did you mean "wrong-case"?'),
        (["--jobs=0"], "", "a number from 1 up"),
        (["-"], "", "needs --stdin-filename"),
        (["--config=none.toml"], "", "none.toml: cannot be read"),
        (["rule", "si-for-binry"], "", 'did you mean "si-for-binary"?'),
        (
            [],
            'convension = "binary"',
            'kibilint.toml: unknown setting "convension"; did you mean "convention"?',
        ),
        ([], 'convention = "binar"', 'did you mean "binary"?'),
        ([], 'strict = "yes"', '"strict" must be true or false'),
        ([], 'select = "wrong-case"', "must be a list of strings"),
        ([], "[[overrides]]\nstrict = true", 'needs "files"'),
        ([], '[types]\n"*.txt" = "rts"', 'did you mean "rst"?'),
        ([], "strict = ", "kibilint.toml: Invalid value"),
    ],
)
def test_bad_usage_gets_one_line(tmp_path, arguments, settings, message):
    write(tmp_path, {"a.md": DOUBT, "kibilint.toml": settings})
    done = kibilint(*arguments, cwd=tmp_path)
    assert (done.returncode, done.out, len(done.err.splitlines())) == (2, "", 1)
    assert message in done.err


def test_the_nearest_settings_win_and_flags_override_them(tmp_path):
    files = dict.fromkeys(["a.md", "near/a.md", "other/a.md"], DOUBT)
    write(tmp_path, files | {"pyproject.toml": '[tool.kibilint]\nconvention = "binary"'})
    write(
        tmp_path,
        {"near/.kibilint.toml": 'convention = "decimal"', "other/pyproject.toml": "{{ broken"},
    )
    assert [rule for _, rule in reported(tmp_path)] == [
        "si-for-binary",
        "wrong-case",
        "si-for-binary",
    ]
    assert {rule for _, rule in reported(tmp_path, "--isolated")} == {"ambiguous-prefix"}
    assert {rule for _, rule in reported(tmp_path, "--config=near/.kibilint.toml")} == {
        "wrong-case"
    }
    assert reported(tmp_path, "--convention=jedec") == []


def test_overrides_and_selection(tmp_path):
    settings = 'ignore = ["unit-spacing"]\n[[overrides]]\nfiles = ["docs/**"]\nstrict = true'
    write(
        tmp_path,
        dict.fromkeys(["a.md", "docs/a.md"], "It is 35 MB, or 4KiB.\n")
        | {"kibilint.toml": settings},
    )
    assert reported(tmp_path) == [("docs/a.md", "unstated-base")]
    assert paths(tmp_path, "--strict") == ["a.md", "docs/a.md"]
    assert reported(tmp_path, "--select=unit-spacing") == [
        ("a.md", "unit-spacing"),
        ("docs/a.md", "unit-spacing"),
    ]


def test_discovery(tmp_path):
    names = (
        "a.md B.MD c.rest d.txt gen.md sub/gen.md sub/own.md sub/e.mdx "
        "out/a.md .venv/a.md env/a.md node_modules/a.md"
    )
    write(tmp_path, dict.fromkeys(names.split(), DOUBT))
    write(
        tmp_path,
        {
            ".gitignore": "gen.md\nout/\n",
            "sub/.gitignore": "!gen.md\nown.md\n",
            "env/pyvenv.cfg": "",
        },
    )
    assert paths(tmp_path) == ["B.MD", "a.md", "c.rest", "sub/e.mdx", "sub/gen.md"]
    assert paths(tmp_path, "gen.md", "out") == ["gen.md", "out/a.md"]
    assert "d.txt" in paths(tmp_path, "--types=*.txt=rst")


def test_ignore_files_above_the_named_folder_count(tmp_path):
    write(tmp_path, {"docs/a.md": DOUBT, "docs/gen.md": DOUBT, ".gitignore": "gen.md\n"})
    git(tmp_path, "init")
    assert paths(tmp_path / "docs") == ["a.md"]


def test_excludes(tmp_path):
    write(
        tmp_path,
        dict.fromkeys(["a.md", "old/a.md", "dist/a.md"], DOUBT)
        | {"kibilint.toml": 'extend-exclude = ["old"]'},
    )
    assert paths(tmp_path) == ["a.md"]
    assert paths(tmp_path, "old/a.md", "dist") == ["dist/a.md", "old/a.md"]
    assert paths(tmp_path, "old") == ["old/a.md"]
    assert paths(tmp_path, "--force-exclude", "old/a.md", "dist/a.md", "a.md") == ["a.md"]
    assert paths(tmp_path, "--exclude=/a.md") == ["dist/a.md"]


def test_a_python_script_needs_no_suffix(tmp_path):
    write(tmp_path, {"tool": "#!/usr/bin/env python3\n" + ERROR, "other": ERROR})
    assert paths(tmp_path) == paths(tmp_path, "tool", "other") == ["tool"]
    assert "other: not checked" in kibilint("other", cwd=tmp_path).err


def test_fix_and_unsafe_fixes(tmp_path):
    write(tmp_path, {"a.md": DOUBT, "b.py": ERROR})
    assert kibilint("--unsafe-fixes", cwd=tmp_path).returncode == 1
    assert (tmp_path / "b.py").read_text() == ERROR
    assert reported(tmp_path, "--fix") == [("a.md", "ambiguous-prefix")]
    assert (tmp_path / "b.py").read_text() == ERROR.replace("MB", "MiB")
    assert kibilint("--fix", "--unsafe-fixes", cwd=tmp_path).returncode == 0
    assert (tmp_path / "a.md").read_text() == DOUBT.replace("KB", "KiB")


def test_the_diff_applies_with_git(tmp_path):
    files = {"a b.md": "one\r\n" * 9 + "4 kiB\r\n" + "two\r\n" * 9 + "8 kiB", "b.py": ERROR}
    write(tmp_path, files)
    done = kibilint("--diff", cwd=tmp_path)
    assert done.returncode == 1
    assert (tmp_path / "b.py").read_text() == ERROR
    write(tmp_path, {"fixes.patch": done.stdout})
    git(tmp_path, "apply", "fixes.patch")
    assert (tmp_path / "a b.md").read_bytes().decode() == files["a b.md"].replace("kiB", "KiB")
    assert kibilint("--diff", cwd=tmp_path).returncode == 0


def test_standard_input(tmp_path):
    flags = ("-", "--stdin-filename=pkg/new.py", "--format=concise")
    assert kibilint(*flags, cwd=tmp_path, stdin=ERROR.encode()).out.startswith(
        "pkg/new.py:1:32: error[si-for-binary]"
    )
    assert kibilint(*flags, "--fix", cwd=tmp_path, stdin=ERROR.encode()).out == ERROR.replace(
        "MB", "MiB"
    )
    assert kibilint(*flags, "--fix", cwd=tmp_path, stdin=b"x = 1\n").out == "x = 1\n"
    assert os.listdir(tmp_path) == []


def test_statistics_and_output_file(tmp_path):
    write(tmp_path, {"a.md": DOUBT * 2, "b.py": ERROR})
    assert kibilint("--statistics", "-o", "out/counts.txt", cwd=tmp_path).out == ""
    assert (
        tmp_path / "out/counts.txt"
    ).read_text() == "2  warning  ambiguous-prefix\n1  error    si-for-binary\n"


def test_rule_pages(tmp_path):
    assert "si-for-binary" in kibilint("rule", cwd=tmp_path).out
    assert kibilint("rule", "wrong-case", cwd=tmp_path).out.startswith("# wrong-case\n")


def test_a_pool_reports_the_same_in_the_same_order(tmp_path):
    write(
        tmp_path,
        {
            f"{n}/a.{kind}": text
            for n in range(20)
            for kind, text in (("md", DOUBT), ("py", ERROR), ("rst", DOUBT))
        },
    )
    alone = kibilint("--jobs=1", cwd=tmp_path)
    assert alone.out.count("-prefix]") == 40
    assert kibilint("--jobs=3", cwd=tmp_path).out == alone.out


def test_no_parser_is_imported_for_a_file_without_units(tmp_path):
    write(tmp_path, {"a.md": "Nothing.\n", "b.py": "x = 1\n", "c.rst": "Nothing.\n", "d.md": DOUBT})
    env = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    imported = {
        line.rpartition("|")[2].strip() for line in kibilint(cwd=tmp_path, env=env).err.splitlines()
    }
    assert imported & {"libcst", "docutils", "markdown_it", "pygls"} == {"markdown_it"}


def test_a_run_with_no_finding_leaves_optional_modules_unloaded(tmp_path):
    write(tmp_path, {"a.md": "Fine.\n"})
    done = kibilint("a.md", cwd=tmp_path, env=os.environ | {"PYTHONVERBOSE": "1"})
    loaded = set(re.findall(r"^import 'kibilint\.(\S+)'", done.err, re.MULTILINE))
    assert "cli.check" in loaded
    assert not loaded & {
        "cli.missing",
        "cli.recording",
        "cli.renamed",
        "cli.showing",
        "engine.tracebacks",
        "project.baseline",
        "project.per_file_ignores",
        "reports.fitting",
        "reports.full",
    }


def test_a_diff_with_no_safe_fix_says_how_to_see_the_others(tmp_path):
    write(tmp_path, {"a.md": "The loader takes 48 KB.\n"})
    done = kibilint("--diff", cwd=tmp_path)
    assert (done.out, done.err) == ("", "No fix is safe. --diff --unsafe-fixes would show 1.\n")


@pytest.mark.parametrize(("command", "words"), [("rule", "List the rules"), ("server", "editor")])
def test_each_command_has_its_own_help(tmp_path, command, words):
    assert words in kibilint(command, "--help", cwd=tmp_path).out
