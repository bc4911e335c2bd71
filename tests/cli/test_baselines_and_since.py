"""Baselines and `--since`."""

import json
import shutil
from textwrap import indent

import pytest

from support import git, kibilint, write

KNOWN = "Intro.\n\nSlabs are 64 kiB.\n\nOutro.\n"
# Written by the first release. It must keep matching KNOWN.
FORMAT_1 = """\
{"kibilint-baseline": 1}
{"path": "docs/a.md", "rule": "wrong-case", "text": "kiB", \
"context": "bd157f089db5", "above": "f571", "below": "910e"}
"""


def reported(root, *arguments):
    return [
        (each["path"], each["line"])
        for each in json.loads(kibilint("--format=json", *arguments, cwd=root).out)
    ]


@pytest.fixture
def project(tmp_path):
    write(tmp_path, {"docs/a.md": KNOWN, "b.py": "A = 1024  # 1 KB\n"})
    assert kibilint("--write-baseline=known", cwd=tmp_path).returncode == 0
    return tmp_path


def test_a_stored_baseline_of_format_1_still_matches(tmp_path):
    write(tmp_path, {"docs/a.md": KNOWN, "known": FORMAT_1.replace("\n", "\r\n")})
    done = kibilint("--baseline=known", cwd=tmp_path)
    assert (done.returncode, "holds 1 known finding" in done.err) == (0, True)


def test_a_baseline_survives_moves(project, tmp_path_factory):
    write(
        project,
        {
            "docs/a.md": "New.\n\n" + KNOWN.replace("\n", "\r\n"),
            "kibilint.toml": 'baseline = "known"',
        },
    )
    moved = shutil.copytree(project, tmp_path_factory.mktemp("moved") / "copy")
    assert kibilint(cwd=moved).returncode == 0
    assert kibilint(cwd=moved / "docs").returncode == 0
    assert kibilint("--isolated", cwd=moved).returncode == 1


@pytest.mark.parametrize(
    ("text", "line"), [("Slabs are 64 kiB.\n\n" + KNOWN, 1), (KNOWN + "\nSlabs are 64 kiB.\n", 7)]
)
def test_a_new_copy_is_the_one_reported(project, text, line):
    write(project, {"docs/a.md": text})
    assert reported(project, "--baseline=known") == [("docs/a.md", line)]


def test_entries_that_no_longer_match_are_counted(project):
    write(project, {"docs/a.md": "Mended.\n"})
    (project / "b.py").unlink()
    assert "2 baseline entries no longer match" in kibilint("--baseline=known", cwd=project).err
    assert (
        "1 baseline entry no longer matches"
        in kibilint("--baseline=known", "docs", cwd=project).err
    )
    kibilint("--write-baseline=known", cwd=project)
    assert (project / "known").read_text() == '{"kibilint-baseline": 1}\n'


def test_writing_from_some_paths_or_rules_keeps_the_rest(project):
    before = (project / "known").read_text()
    kibilint("--write-baseline=../known", cwd=project / "docs")
    kibilint("--write-baseline=known", "--select=wrong-case", cwd=project)
    assert (project / "known").read_text() == before
    assert [json.loads(row)["path"] for row in before.splitlines()[1:]] == ["b.py", "docs/a.md"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"kibilint-baseline": 2}\n', "newer than this kibilint"),
        ("[]", "gives no format version"),
        ('{"kibilint-baseline": 1}\n{"path": "a.md"}\n', "line 2 is no entry"),
        ('{"kibilint-baseline": 1}\n<<<<<<< HEAD\n', "merge conflict"),
        (b"\xff\xfe", "not UTF-8"),
    ],
)
@pytest.mark.parametrize("flag", ["--baseline", "--write-baseline"])
def test_a_damaged_baseline_is_an_error_and_is_kept(project, content, message, flag):
    write(project, {"known": content})
    before = (project / "known").read_bytes()
    done = kibilint(flag, "known", cwd=project)
    assert (done.returncode, message in done.err, (project / "known").read_bytes()) == (
        2,
        True,
        before,
    )


def test_fix_obeys_the_baseline(project):
    write(project, {"docs/a.md": KNOWN + "\nPages are 4 kiB.\n"})
    assert kibilint("--baseline=known", "--fix", cwd=project).returncode == 0
    assert (project / "docs/a.md").read_text() == KNOWN + "\nPages are 4 KiB.\n"


COMMENT = "# Use 64 KB.\n"
UNPROVEN = COMMENT + "BLOCK = configured()\n"
PROVEN = COMMENT + "BLOCK = 64 * 1024\n"


def record(root, text, *arguments):
    """Write a baseline of one Python file, and return the rules of its entries."""
    write(root, {"a.py": text})
    assert kibilint("--write-baseline=known", *arguments, cwd=root).returncode == 0
    return [json.loads(line)["rule"] for line in (root / "known").read_text().splitlines()[1:]]


def new_findings(root, text, *arguments):
    write(root, {"a.py": text})
    found = json.loads(kibilint("--format=json", *arguments, cwd=root).out)
    return [(each["line"], each["rule"]) for each in found]


@pytest.mark.parametrize(
    ("size", "flags", "warning"),
    [
        ("64 KB", [], "ambiguous-prefix"),
        ("64 kb", [], "wrong-case"),
        ("3 kB", ["--strict"], "unstated-base"),
    ],
)
def test_a_warnings_entry_covers_the_unit_once_it_is_proven(tmp_path, size, flags, warning):
    comment = f"# Each block is {size}.\n"
    assert record(tmp_path, comment + "BLOCK = configured()\n", *flags) == [warning]
    proven = comment + f"BLOCK = {size.split()[0]} * 1024\n"
    assert new_findings(tmp_path, proven) == [(1, "si-for-binary")]
    done = kibilint("--baseline=known", cwd=tmp_path)
    assert done.returncode == 0
    assert "holds 1 known finding" in done.err
    assert "no longer match" not in done.err


def test_a_warnings_entry_covers_no_other_error(tmp_path):
    record(tmp_path, UNPROVEN)
    wrong = COMMENT + "BLOCK_BYTES = 64 * 1204\n"
    assert new_findings(tmp_path, wrong, "--baseline=known") == [(1, "wrong-quantity")]
    assert "1 baseline entry no longer matches" in kibilint("--baseline=known", cwd=tmp_path).err


def test_a_warnings_entry_covers_no_other_unit(tmp_path):
    record(tmp_path, UNPROVEN)
    other = PROVEN.replace("Use", "Take")
    assert new_findings(tmp_path, other, "--baseline=known") == [(1, "si-for-binary")]


@pytest.mark.parametrize("rule", ["wrong-quantity", "of-a-plugin-that-is-not-loaded"])
def test_only_a_warnings_entry_covers_another_rule(tmp_path, rule):
    record(tmp_path, UNPROVEN)
    write(tmp_path, {"known": (tmp_path / "known").read_text().replace("ambiguous-prefix", rule)})
    assert new_findings(tmp_path, PROVEN, "--baseline=known") == [(1, "si-for-binary")]


def test_an_errors_entry_covers_one_warning_on_its_unit(tmp_path):
    record(tmp_path, in_functions(PROVEN))
    text = in_functions(UNPROVEN, UNPROVEN)
    assert new_findings(tmp_path, text, "--baseline=known") == [(7, "ambiguous-prefix")]


def in_functions(*bodies):
    """Each body in a function of its own, so that none proves another."""
    return "".join(
        f"def f{number}():\n{indent(body, '    ')}\n\n" for number, body in enumerate(bodies)
    )


def test_a_warnings_entry_is_used_once(tmp_path):
    record(tmp_path, in_functions(UNPROVEN))
    text = in_functions(PROVEN, PROVEN)
    assert new_findings(tmp_path, text, "--baseline=known") == [(7, "si-for-binary")]


def test_a_finding_of_the_entrys_own_rule_has_the_first_claim(tmp_path):
    record(tmp_path, in_functions(UNPROVEN))
    text = in_functions(PROVEN, UNPROVEN)
    assert new_findings(tmp_path, text, "--baseline=known") == [(2, "si-for-binary")]


def test_an_error_takes_its_own_entry_before_a_warnings(tmp_path):
    both = record(tmp_path, in_functions(UNPROVEN, PROVEN))
    assert both == ["ambiguous-prefix", "si-for-binary"]
    # Had the error taken the warning's entry, writing would drop that entry.
    assert record(tmp_path, in_functions(PROVEN), "--select=si-for-binary") == both


@pytest.mark.parametrize("flags", [[], ["--select=si-for-binary"]])
def test_writing_again_replaces_the_warning_with_the_error(tmp_path, flags):
    record(tmp_path, UNPROVEN)
    assert record(tmp_path, PROVEN, *flags) == ["si-for-binary"]


@pytest.fixture
def repository(tmp_path):
    code = 'UNIT = 10**6\n\n\ndef show(n):\n    print(f"{n / UNIT} MB")\n'
    write(tmp_path, {"a.md": KNOWN, 'ü "b".md': KNOWN, "c.py": code})
    git(tmp_path, "init", "--initial-branch=main")
    git(tmp_path, "add", ".")
    git(tmp_path, "commit", "--message=first")
    git(tmp_path, "switch", "--create", "work")
    return tmp_path


def test_since_covers_committed_uncommitted_and_untracked_work(repository):
    assert reported(repository, "--since=main") == []
    write(repository, {"a.md": "++ Pages are 4 kiB.\n\n" + KNOWN})
    git(repository, "commit", "--all", "--message=second")
    write(repository, {'ü "b".md': KNOWN + "\n8 kiB\n", "new/d.md": "2 kiB\n"})
    assert reported(repository, "--since=main") == [("a.md", 1), ("new/d.md", 1), ('ü "b".md', 7)]
    assert reported(repository / "new", "--since=main") == [("d.md", 1)]
    kibilint("--since=main", "--fix", cwd=repository)
    assert (repository / "a.md").read_text() == "++ Pages are 4 KiB.\n\n" + KNOWN


def test_since_follows_a_changed_proof(repository):
    write(repository, {"c.py": (repository / "c.py").read_text().replace("10**6", "2**20")})
    assert reported(repository, "--since=main") == [("c.py", 5)]


def test_since_starts_at_the_merge_base_and_follows_renames(repository):
    git(repository, "switch", "main")
    write(repository, {"a.md": "Mended.\n"})
    git(repository, "commit", "--all", "--message=mend")
    git(repository, "switch", "work")
    git(repository, "mv", 'ü "b".md', "moved.md")
    assert reported(repository, "--since=main") == []


def test_since_says_what_to_do(repository, tmp_path_factory):
    assert "fetch it with `git fetch`" in kibilint("--since=nowhere", cwd=repository).err
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    git(repository, "commit", "--allow-empty", "--message=second")
    git(elsewhere, "clone", "--depth=1", "--no-single-branch", repository.as_uri(), "clone")
    done = kibilint("--since=origin/main", cwd=elsewhere / "clone")
    assert (done.returncode, "git fetch --unshallow" in done.err) == (2, True)
    write(elsewhere, {"plain/a.md": KNOWN})
    assert "not in a git repository" in kibilint("--since=main", cwd=elsewhere / "plain").err


def test_the_entry_of_a_weak_hint_outlives_a_default_run(tmp_path):
    write(tmp_path, {"a.md": "You need 6 GB of RAM.\n"})
    kibilint("--write-baseline=known", "--strict", cwd=tmp_path)
    assert "no longer" not in kibilint("--baseline=known", cwd=tmp_path).err
    kibilint("--write-baseline=known", cwd=tmp_path)
    assert kibilint("--baseline=known", "--strict", cwd=tmp_path).returncode == 0
    assert kibilint("--strict", cwd=tmp_path).returncode == 1
