"""What the command says about a name or a path that it does not know."""

import pytest

from kibilint.common.suggestions import nearest
from support import kibilint, write

SLAB = "Slabs are 64 kiB.\n"


@pytest.mark.parametrize(
    ("word", "choices", "meant"),
    [
        ("binray", "binary decimal", "binary"),
        ("Extend_Select", "extend-select select", "extend-select"),
        ("extned-selct", "extend-select select", "extend-select"),
        ("all", "ALL", "ALL"),
        ("iec", "jedec", None),
        ("include", "exclude", None),
        ("si", "s", None),
        ("gitlub", "github gitlab", None),
        ("", "a", None),
    ],
)
def test_only_a_typo_has_a_nearest_choice(word, choices, meant):
    assert nearest(word, choices.split()) == meant


@pytest.mark.parametrize(
    ("command", "settings", "advice"),
    [
        ("--files a.md", "", "unknown flag --files; choose from --audience, --baseline,"),
        ("--show-fixes", "", "choose from"),
        ("-v", "", "choose from"),
        ("-fix", "", "did you mean --fix?"),
        ("--fromat=json", "", "did you mean --format?"),
        ("--format=josn", "", 'did you mean "json"?'),
        ("--format=text", "", "choose from full, concise,"),
        ("--color=yes", "", "choose from auto, always, never"),
        ("--convention=iec", "", "choose from unstated, decimal, binary, jedec"),
        ("--select=wrong-unit", "", "choose from ambiguous-prefix,"),
        ("--select=all", "", 'did you mean "ALL"?'),
        ("--types=*.x=prose-text", "", "choose from markdown"),
        ("rule wrong-unit", "", "choose from ambiguous-prefix,"),
        ("rules", "", 'did you mean "kibilint rule"?'),
        ("rules wrong-case", "", 'did you mean "kibilint rule"?'),
        ("version", "", "the commands are check, rule, server"),
        ("--strict rule", "", "a command goes before any flag"),
        ("", 'include = ["a"]', "choose from convention,"),
    ],
)
def test_a_typo_gets_a_suggestion_and_all_else_the_choices(tmp_path, command, settings, advice):
    write(tmp_path, {"a.md": SLAB, "kibilint.toml": settings})
    done = kibilint(*command.split(), cwd=tmp_path)
    assert (done.returncode, done.out, len(done.err.splitlines())) == (2, "", 1)
    assert advice in done.err


def test_a_folder_may_be_named_like_a_command(tmp_path):
    write(tmp_path, {"rules/a.md": SLAB})
    assert kibilint("rules", cwd=tmp_path).returncode == 1


def test_the_other_paths_are_checked_despite_a_missing_one(tmp_path):
    write(tmp_path, {"a.md": SLAB})
    done = kibilint("dcos", "a.md", "missing.md", "--exit-zero", cwd=tmp_path)
    assert (done.returncode, done.out.count("[wrong-case]")) == (2, 1)
    assert "failed: missing.md: no such file or directory" in done.err
    assert "in 1 file; 2 files could not be checked." in done.err
    assert kibilint("missing.md", "a.md", "--fix", cwd=tmp_path).returncode == 2
    assert (tmp_path / "a.md").read_text() == SLAB.replace("kiB", "KiB")


@pytest.mark.parametrize(
    "table", ["tool.kibilnt", "tool.KibiLint", "tool.kibi-lint", "tools.kibilint", "kibilint"]
)
def test_a_misspelled_table_gets_a_note_and_has_no_effect(tmp_path, table):
    settings = f"[{table}]\nstrict = true\n"
    write(tmp_path, {"pyproject.toml": settings, "docs/a.md": "It is 10MiB.\n"})
    done = kibilint("docs/a.md", cwd=tmp_path)
    note = f"pyproject.toml: [{table}] is not read; did you mean [tool.kibilint]?"
    assert (done.returncode, done.err.count(note)) == (0, 1)


@pytest.mark.parametrize(
    "settings",
    [
        "[tool.kibilint]\nstrict = true\n",
        "[tool.wikilint]\nstrict = true\n",
        "[tool.kubelint]\ncluster = 'test'\n",
        "[tool.kedro]\nstrict = true\n",
        "[other.kibilint]\nstrict = true\n",
        "help = '''\n[tool.kibilnt]\nstrict = true\n'''\n",
        "[tool.kibilnt]\nstrict = = true\n",
    ],
)
def test_other_tables_get_no_note(tmp_path, settings):
    write(tmp_path, {"pyproject.toml": settings, "a.md": "It is 10 MiB.\n"})
    done = kibilint(cwd=tmp_path)
    assert (done.returncode, "pyproject.toml" in done.err) == (0, False)
