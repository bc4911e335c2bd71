"""`--init`, and the advice that leads to it."""

import codecs
import json
import os
import sys
import tomllib
from types import SimpleNamespace

import pytest
from ruamel.yaml import YAML

from kibilint.cli import main
from kibilint.cli.adoption import hook, question
from kibilint.common.errors import UsageError
from kibilint.model.finding import ProvenBases
from kibilint.project.settings_writer import SettingsFile
from support import ROOT, checker, git, kibilint, write

BINARY = "".join(f"LIMIT_{n} = {n} * 1024 * 1024  # {n} MB\n\n" for n in range(2, 8))
DECIMAL = "".join(f"LIMIT_{n} = {n}_000_000  # {n} MB\n\n" for n in range(2, 8))
WRONG = "CHUNK = 8 * 1024 * 1024  # 2 MiB\n"
DOUBT = "The limit is 64 KB.\n"
BASELINE = {"baseline": ".kibilint-baseline"}


def contents(root):
    return {path.name: path.read_bytes() for path in root.iterdir() if path.is_file()}


def stored(root):
    return tomllib.loads((root / "kibilint.toml").read_text())


@pytest.fixture
def converse(tmp_path, monkeypatch):
    """Run `--init` on a pseudo-terminal, with the answers typed ahead and then Ctrl-D."""
    pty = pytest.importorskip("pty")

    def run(answers):
        terminal, device = pty.openpty()
        os.write(terminal, "".join(f"{answer}\n" for answer in answers).encode() + b"\x04")
        shown = []
        with (
            open(device, encoding="utf-8") as keyboard,
            open(os.dup(device), "w", encoding="utf-8") as display,
            monkeypatch.context() as patch,
        ):
            # Nobody reads the terminal, so what is shown must not fill it.
            patch.setattr(display, "write", shown.append)
            patch.chdir(tmp_path)
            patch.setattr(sys, "stdin", keyboard)
            patch.setattr(sys, "stdout", display)
            code = main(["--init", "--color=never"])
        os.close(terminal)
        return code, "".join(shown)

    return run


def test_converting_goes_on_to_the_sizes_that_nothing_proves(converse, tmp_path, capsys):
    unproven = "The spool holds 300 MB.\n\nThe disk holds 500 GB.\n\nA slab is 70 MB.\n"
    write(tmp_path, {"a.py": BINARY, "b.md": unproven})
    code, screen = converse(["c", "y", "y", "n"])
    assert code == 0
    assert "2 sizes still have no stated base." in capsys.readouterr().err
    assert "Review them as binary sizes now" in screen
    assert (tmp_path / "b.md").read_text() == unproven.replace("300 MB", "300 MiB")
    assert not (tmp_path / "kibilint.toml").exists() or "convention" not in stored(tmp_path)


def test_fix_says_when_the_baseline_hides_its_fixes(tmp_path):
    write(tmp_path, {"a.py": BINARY + WRONG})
    kibilint("--init", cwd=tmp_path)
    advice = "The baseline hides 6 fixes. To get at them, add --no-baseline."
    assert advice in kibilint("--fix", cwd=tmp_path).err
    assert advice not in kibilint(cwd=tmp_path).err


def test_keeping_mb_changes_no_text_and_still_finds_wrong_numbers(converse, tmp_path):
    write(tmp_path, {"a.py": BINARY, "b.md": DOUBT})
    code, screen = converse(["what", "k"])
    assert (code, stored(tmp_path)) == (0, {"convention": "jedec"})
    assert "6 of 6 proven sizes" in screen
    assert (tmp_path / "a.py").read_text() == BINARY
    assert kibilint(cwd=tmp_path).returncode == 0
    write(tmp_path, {"c.py": WRONG})
    assert "wrong-quantity" in kibilint(cwd=tmp_path).out


def test_a_decimal_usual_base_is_kept_as_decimal(converse, tmp_path):
    write(tmp_path, {"a.py": DECIMAL, "b.md": DOUBT})
    assert converse("k")[0] == 0
    assert stored(tmp_path)["convention"] == "decimal"


def test_converting_fixes_and_lists_the_rest(converse, tmp_path):
    write(tmp_path, {"a.py": BINARY, "b.md": DOUBT})
    assert (converse("cn")[0], stored(tmp_path)) == (0, BASELINE)
    assert (tmp_path / "a.py").read_text() == BINARY.replace("MB", "MiB")
    assert (tmp_path / "b.md").read_text() == DOUBT
    assert kibilint(cwd=tmp_path).returncode == 0
    before = contents(tmp_path)
    code, screen = converse("")
    assert (code, "Keep or convert" in screen, contents(tmp_path)) == (0, False, before)


def test_converting_offers_the_review(converse, tmp_path):
    write(tmp_path, {"b.md": DOUBT})
    assert converse("cyy")[0] == 0
    assert contents(tmp_path) == {"b.md": b"The limit is 64 KiB.\n"}


@pytest.mark.parametrize("answers", ["q", ""])
def test_quitting_changes_nothing(converse, tmp_path, answers):
    write(tmp_path, {"a.py": BINARY})
    assert (converse(answers)[0], contents(tmp_path)) == (1, {"a.py": BINARY.encode()})


def test_without_a_terminal_it_stores_the_flags_and_shows_wrong_numbers(tmp_path):
    write(tmp_path, {"a.py": BINARY, "b.py": WRONG, "c.md": DOUBT})
    done = kibilint("--init", "--min-level=error", "--types=*.page=markdown", cwd=tmp_path)
    assert (done.returncode, done.out.count("error["), "b.py:1:" in done.out) == (0, 1, True)
    assert "--fix --no-baseline would fix 6 " in done.err
    assert stored(tmp_path) == {"min-level": "error", "types": {"*.page": "markdown"}} | BASELINE
    assert (tmp_path / "a.py").read_text() == BINARY
    assert kibilint(cwd=tmp_path).returncode == 0


def test_a_second_run_accepts_no_new_finding(tmp_path):
    write(tmp_path, {"a.py": BINARY, "b.md": DOUBT})
    assert kibilint("--init", "--fix", cwd=tmp_path).returncode == 0
    assert "MB" not in (tmp_path / "a.py").read_text()
    write(tmp_path, {"c.py": WRONG})
    before = contents(tmp_path)
    done = kibilint("--init", "--fix", cwd=tmp_path)
    assert (done.returncode, contents(tmp_path)) == (1, before)
    assert "does not list 1 error" in done.err


def test_a_stored_setting_outranks_the_flag(tmp_path):
    write(tmp_path, {"a.py": BINARY, "kibilint.toml": 'convention = "binary"\n'})
    done = kibilint("--init", "--convention=jedec", cwd=tmp_path)
    assert "--convention is not stored" in done.err
    assert stored(tmp_path) == {"convention": "binary"} | BASELINE
    assert kibilint(cwd=tmp_path).returncode == 0


def test_a_flag_that_is_not_stored_does_not_change_the_count(tmp_path):
    write(tmp_path, {"a.py": BINARY, "kibilint.toml": 'convention = "jedec"\n'})
    done = kibilint("--init", "--convention=decimal", cwd=tmp_path)
    assert done.err.startswith("Found nothing to report")


def test_its_advice_on_converting_works_once_the_baseline_is_there(tmp_path):
    write(tmp_path, {"a.py": BINARY})
    assert "to convert them, run --fix --no-baseline." in kibilint("--init", cwd=tmp_path).err
    kibilint("--fix", "--no-baseline", cwd=tmp_path)
    assert "MB" not in (tmp_path / "a.py").read_text()


def test_it_sets_up_the_whole_repository_but_not_a_folder_with_its_own_settings(tmp_path):
    files = {"a.py": BINARY, "pyproject.toml": "", "docs/a.md": DOUBT}
    write(tmp_path, files | {"own/kibilint.toml": "", "own/b.md": DOUBT, ".git/HEAD": ""})
    assert kibilint("--init", "--exclude=x", cwd=tmp_path / "docs").returncode == 2
    done = kibilint("--init", cwd=tmp_path / "docs")
    assert "kibilint.toml: its files were left out" in done.err
    assert "baseline" in (tmp_path / "pyproject.toml").read_text()
    assert kibilint("a.py", "docs", cwd=tmp_path).returncode == 0
    assert "own/" not in (tmp_path / ".kibilint-baseline").read_text()


@pytest.mark.parametrize(
    ("files", "flags", "message"),
    [
        ({"pyproject.toml": "[project\n"}, [], "pyproject.toml: the settings were not written"),
        ({"pyproject.toml": b"# \xff\n"}, [], "not UTF-8"),
        ({"pyproject.toml": "tool = 1\n"}, [], '"tool" must be a table'),
        ({"pyproject.toml": "tool = {a = 1}\n"}, ["--strict"], "add strict = true by hand"),
        ({".kibilint-baseline": "Notes\n"}, [], "no baseline"),
        ({}, ["--diff"], "--init cannot go with --diff"),
        ({}, ["a.py"], "takes no path"),
    ],
)
def test_bad_input_changes_nothing(tmp_path, files, flags, message):
    write(tmp_path, {"a.py": BINARY} | files)
    before = contents(tmp_path)
    done = kibilint("--init", "--fix", *flags, cwd=tmp_path)
    assert (done.returncode, contents(tmp_path)) == (2, before)
    assert message in done.err


def test_read_only_settings_stop_it_before_any_fix(tmp_path, monkeypatch, capsys):
    write(tmp_path, {"a.py": BINARY, "pyproject.toml": ""})
    # Root may write to any file, whatever its mode.
    monkeypatch.setattr(os, "access", lambda path, mode: not path.endswith(".toml"))
    monkeypatch.chdir(tmp_path)
    before = contents(tmp_path)
    assert (main(["--init", "--fix"]), contents(tmp_path)) == (2, before)
    assert "it is read-only" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "marked"),
    [
        (
            "pyproject.toml",
            "[tool.a]  # one\nx  = nan\n\n[b]\n«\n[tool.kibilint]\nstrict = true\n»",
        ),
        ("pyproject.toml", "[a]\n[project]«\n\n[tool.kibilint]\nstrict = true\n»"),
        ("pyproject.toml", "[tool.kibilint]\nignore = [ ] # why\n«strict = true\n»\n[tool.b]\n"),
        ("pyproject.toml", "[tool.kibilint]\n«strict = true\n»[b]\n[[tool.kibilint.overrides]]\n"),
        ("pyproject.toml", "[tool]\nkibilint.ignore = []\n«kibilint.strict = true\n»"),
        ("kibilint.toml", "# ours\nignore = []\n«strict = true\n»\n[[overrides]]\nfiles = []\n"),
        ("kibilint.toml", "[tool.kibilint]\n«strict = true\n»"),
    ],
)
@pytest.mark.parametrize(("mark", "end"), [(b"", "\n"), (codecs.BOM_UTF8, "\r\n")])
def test_only_the_marked_text_is_added(tmp_path, name, marked, mark, end):
    head, added, tail = marked.replace("\n", end).replace("»", "«").split("«")
    path = tmp_path / name
    path.write_bytes(mark + (head + tail).encode())
    path.chmod(0o640)
    mode = path.stat().st_mode
    SettingsFile(str(path)).add({"strict": True})
    assert (path.read_bytes(), path.stat().st_mode) == (mark + (head + added + tail).encode(), mode)


def test_settings_that_changed_meanwhile_are_kept(tmp_path):
    write(tmp_path, {"kibilint.toml": ""})
    file = SettingsFile(str(tmp_path / "kibilint.toml"))
    write(tmp_path, {"kibilint.toml": "strict = false\n"})
    with pytest.raises(UsageError, match="changed"):
        file.add({"strict": True})
    assert stored(tmp_path) == {"strict": False}


def test_the_snippet_names_what_kibilint_was_installed_from(tmp_path, monkeypatch):
    def entry(record, plugin="../a b.py"):
        installed = SimpleNamespace(read_text=lambda name: record and json.dumps(record))
        monkeypatch.setattr(hook, "distribution", lambda name: installed)
        return YAML(typ="safe").load(hook.snippet([plugin], None, str(tmp_path)))["repos"][0]

    # A hook runs at the top of the repository, wherever `--init` was run.
    write(tmp_path, {"a b.py": "", "docs/index.md": ""})
    monkeypatch.chdir(tmp_path / "docs")
    git(tmp_path, "init")
    git(tmp_path, "commit", "--allow-empty", "--message=Start")
    assert entry({"url": tmp_path.as_uri(), "dir_info": {}}) == {
        "repo": str(tmp_path),
        "rev": git(tmp_path, "rev-parse", "HEAD").decode().strip(),
        "hooks": [{"id": "kibilint-project", "args": ["--plugin=a b.py"]}],
    }
    cloned = entry({"url": "https://example.org/k", "vcs_info": {"vcs": "git", "commit_id": "12"}})
    assert (cloned["repo"], cloned["rev"]) == ("https://example.org/k", "12")
    with_module = entry({"url": tmp_path.as_uri(), "dir_info": {}}, plugin="house_rules")
    assert with_module["repo"] == "local"
    assert with_module["hooks"][0]["args"] == ["--plugin=house_rules"]
    local = entry(None)["hooks"][0]
    hooks = YAML(typ="safe").load(ROOT / ".pre-commit-hooks.yaml")
    (published,) = [each for each in hooks if each["id"] == local["id"]]
    for key in ("entry", "pass_filenames", "always_run"):
        assert local[key] == published[key]


def test_the_usual_base_counts_correct_sizes_but_not_mib_or_bits():
    text = BINARY + DECIMAL + "A = 9 * 1024 * 1024  # 9 MiB\n\nRATE = 9_000_000  # 9 Mbit/s\n"
    assert checker("a.py")[1](text).proven_bases == ProvenBases(binary=6, decimal=6)


def test_few_or_mixed_proofs_are_no_usual_base():
    counts = [
        ProvenBases(4, 0),
        ProvenBases(5, 0),
        ProvenBases(8, 1),
        ProvenBases(9, 1),
        ProvenBases(1, 9),
    ]
    assert [each.base for each in counts] == [None, "binary", None, "binary", "decimal"]


def test_the_summary_tells_the_usual_base_and_counts_wrong_numbers_apart(tmp_path):
    write(tmp_path, {"a.py": BINARY, "b.py": WRONG})
    assert kibilint(cwd=tmp_path).err.splitlines()[-3:] == [
        "6 of 6 proven sizes in KB, MB or GB here are binary.",
        'To keep writing MB for them, set `convention = "jedec"`; to convert them, run --fix.',
        "Look first at 1 wrong number or mismatched unit: --select wrong-quantity",
    ]
    for convention in ("binary", "unstated"):
        assert "proven" not in kibilint("--convention", convention, cwd=tmp_path).err


def test_repeats_fold_to_a_line_unless_they_are_serious(tmp_path):
    write(tmp_path, {"a.py": BINARY, "b.py": "\n".join([WRONG] * 5)})
    shown = kibilint(cwd=tmp_path).out
    assert (shown.count("error[si-for-binary]"), shown.count("| LIMIT_")) == (6, 3)
    assert (shown.count("error[wrong-quantity]"), shown.count("| CHUNK")) == (5, 5)


def test_a_plugins_errors_neither_fold_nor_enter_the_baseline_unseen(tmp_path):
    plugin = (
        "from kibilint import Complaint, rule\n"
        'no_sizes = rule("no-sizes", level="error")(lambda quantity, policy: Complaint("no"))\n'
    )
    write(tmp_path, {"mine.py": plugin, "a.md": "It takes 3 MiB.\n\n" * 5})
    assert kibilint("--init", "--plugin=mine.py", cwd=tmp_path).out.count("| It takes") == 5


def test_a_new_baseline_says_which_setting_it_needs(tmp_path):
    write(tmp_path, {"docs/a.md": DOUBT, "kibilint.toml": ""})
    advice = 'set `baseline = "docs/known"` in '
    assert advice in kibilint("--write-baseline=known", cwd=tmp_path / "docs").err
    write(tmp_path, {"kibilint.toml": 'baseline = "docs/known"\n'})
    assert "To use it" not in kibilint("--write-baseline=known", cwd=tmp_path / "docs").err


@pytest.mark.parametrize("name", ["kibilint.toml", ".kibilint.toml", ".kibilint-baseline"])
def test_a_file_that_appears_during_the_question_is_kept(converse, tmp_path, monkeypatch, name):
    def answer_late(tally, screen):
        write(tmp_path, {name: "# mine\n"})
        return "jedec"

    write(tmp_path, {"a.py": BINARY + WRONG})
    monkeypatch.setattr(question, "keep_or_convert", answer_late)
    assert converse([])[0] == 2
    assert contents(tmp_path) == {"a.py": (BINARY + WRONG).encode(), name: b"# mine\n"}


def test_a_settings_file_that_appears_just_before_it_is_written_is_kept(tmp_path):
    file = SettingsFile(str(tmp_path / "kibilint.toml"))
    write(tmp_path, {"kibilint.toml": "# mine\n"})
    with pytest.raises(UsageError, match="changed"):
        file.add(BASELINE)
    assert contents(tmp_path) == {"kibilint.toml": b"# mine\n"}


@pytest.mark.parametrize("exists", [True, False])
def test_an_inherited_baseline_is_the_one_in_use(tmp_path, exists):
    own = 'extend = "../kibilint.toml"\n'
    write(tmp_path, {"kibilint.toml": 'baseline = "known"\n', "pkg/kibilint.toml": own})
    if exists:
        kibilint("--write-baseline", cwd=tmp_path)
    write(tmp_path, {"pkg/a.py": WRONG})
    # A baseline that is in use accepts nothing new. One that is only named is written.
    assert kibilint("--init", cwd=tmp_path / "pkg").returncode == exists
    assert kibilint(cwd=tmp_path / "pkg").returncode == exists
    assert contents(tmp_path / "pkg") == {"kibilint.toml": own.encode(), "a.py": WRONG.encode()}


@pytest.mark.parametrize(
    ("name", "above", "below"),
    [
        ("pyproject.toml", "[tool.kibilint]\nstrict = true\n", "\n# Other\n# tool\n[tool.x]\n"),
        ("pyproject.toml", "[tool.kibilint]\n", "# Old\n[[tool.kibilint.overrides]]\n"),
        ("kibilint.toml", "strict = true\n# ignore = []\n", "\n# Old\n[[overrides]]\n"),
        ("pyproject.toml", "[tool.kibilint]\nstrict = true\n# ignore = []\n", "\n[tool.x]\n"),
    ],
)
def test_a_comment_stays_with_the_table_below_it(tmp_path, name, above, below):
    write(tmp_path, {name: above + below})
    SettingsFile(str(tmp_path / name)).add({"baseline": "known"})
    text = (tmp_path / name).read_text()
    assert text.endswith(below)
    assert text.replace('baseline = "known"\n', "") == above + below
