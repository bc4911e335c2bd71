"""Baselines and `--since`."""

import json
import shutil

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
