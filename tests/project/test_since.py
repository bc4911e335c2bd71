"""`--since` in unusual repositories. `test_baselines_and_since.py` has the usual cases."""

import json
import os
import random

import pytest

from kibilint.project.git.lines import changed_lines
from support import git, kibilint, write

OLD = "Intro.\n\nSlabs are 64 kiB.\n\nOutro.\n"
NEW = OLD + "\nPages are 4 kiB.\n"  # the new finding is on line 7


def reported(root, *arguments, **options):
    done = kibilint("--format=json", "--since=main", *arguments, cwd=root, **options)
    assert done.returncode != 2, done.err
    return [(each["path"], each["line"]) for each in json.loads(done.out)]


def commit(root, files):
    write(root, files)
    git(root, "add", ".")
    git(root, "commit", "--message=change")


def create(root, branch="main"):
    git(root.parent, "init", f"--initial-branch={branch}", root.name)
    commit(root, {"a.md": OLD})
    return root


@pytest.fixture
def root(tmp_path):
    return create(tmp_path / "repository")


def write_program(path, trace):
    """A program that leaves the file `trace` behind."""
    write(path.parent, {path.name: f"#!/bin/sh\n: > '{trace}'\n"})
    path.chmod(0o755)


def test_no_program_of_the_repository_is_run(root):
    trace = root.parent / "ran"
    commit(root, {"touched.md": OLD, ".gitattributes": "*.md filter=x diff=x\n"})
    hook = root / ".git/hooks/post-index-change"
    write_program(hook, trace)
    settings = "filter.x.clean filter.x.smudge diff.x.textconv diff.external core.fsmonitor"
    for setting in settings.split():
        git(root, "config", setting, hook)
    write(root, {"a.md": NEW})
    os.utime(root / "touched.md", (0, 0))
    assert reported(root) == [("a.md", 7)]
    assert not trace.exists()
    git(root, "status")
    assert trace.exists()


def test_a_partial_clone_is_told_how_to_fetch(root):
    git(root, "config", "uploadpack.allowFilter", "true")
    git(root, "switch", "--create", "work")
    commit(root, {"a.md": NEW})
    git(root.parent, "clone", "--filter=blob:none", root.as_uri(), "clone")
    clone, trace = root.parent / "clone", root.parent / "ran"
    git(clone, "branch", "main", "origin/main")
    write_program(root.parent / "upload", trace)
    git(clone, "config", "remote.origin.uploadpack", root.parent / "upload")
    done = kibilint("--since=main", cwd=clone)
    assert (done.returncode, trace.exists()) == (2, False)
    git(clone, "config", "--unset", "remote.origin.uploadpack")
    git(clone, *done.err.split("`")[1].split()[1:])
    assert reported(clone) == [("a.md", 7)]


def test_git_is_not_taken_from_the_working_directory(root):
    write_program(root / "git", root.parent / "ran")
    write(root, {"a.md": NEW})
    # With `.` on the PATH, every system searches as Windows does.
    path = os.pathsep.join([".", "", os.environ["PATH"]])
    assert reported(root, env=os.environ | {"PATH": path}) == [("a.md", 7)]
    done = kibilint("--since=main", cwd=root, env=os.environ | {"PATH": "."})
    assert (done.returncode, "not on the PATH" in done.err) == (2, True)
    assert not (root.parent / "ran").exists()


@pytest.mark.parametrize(("old", "new"), [("\r", "\r"), ("\n", "\r\n"), ("\r\n", "\n")])
def test_line_ends_make_no_difference(root, old, new):
    commit(root, dict.fromkeys(["a.md", "same.md"], OLD.replace("\n", old)))
    write(root, {"a.md": NEW.replace("\n", new), "same.md": OLD.replace("\n", new)})
    assert reported(root) == [("a.md", 7)]


def test_utf_16_is_compared_as_text(root):
    commit(root, {"a.md": OLD.encode("utf-16")})
    write(root, {"a.md": NEW.encode("utf-16")})
    assert reported(root) == [("a.md", 7)]


def test_the_users_diff_options_make_no_difference(root):
    write(root, {"a.md": NEW})
    assert reported(root, env=os.environ | {"GIT_DIFF_OPTS": "--unified=9"}) == [("a.md", 7)]


def test_an_old_version_is_read_only_for_a_file_with_findings(root):
    commit(root, {"large.bin": b"\0\1", "clean.md": "4 KiB\n"})
    for name in ("large.bin", "clean.md"):
        blob = git(root, "rev-parse", f"main:{name}").decode().strip()
        (root / ".git/objects" / blob[:2] / blob[2:]).unlink()
    write(root, {"a.md": NEW, "large.bin": b"\0\2", "clean.md": "8 KiB\n"})
    assert reported(root) == [("a.md", 7)]


def test_a_renamed_file_is_compared_with_its_old_self_and_a_copy_is_new(root):
    commit(root, {"b.md": "Unrelated, at 2 kiB.\n"})
    git(root, "switch", "--create", "work")
    (root / "a.md").unlink()
    commit(root, {"moved.md": NEW, "copy.md": "Unrelated, at 2 kiB.\n"})
    assert reported(root) == [("copy.md", 1), ("moved.md", 7)]


def test_a_rename_needs_only_the_new_name_to_be_tracked(root):
    (root / "a.md").rename(root / "moved.md")
    git(root, "add", "moved.md")
    write(root, {"moved.md": NEW})
    assert reported(root) == [("moved.md", 7)]


def test_an_untouched_file_is_unchanged_even_if_a_filter_stores_it(root):
    git(root, "config", "filter.upper.clean", "tr a-z A-Z")
    write(root, {"filtered.md": OLD})
    # A file that is as new as the index may have changed unseen.
    os.utime(root / "filtered.md", (1, 1))
    commit(root, {".gitattributes": "filtered.md filter=upper\n"})
    assert reported(root) == []
    write(root, {"filtered.md": NEW})
    assert reported(root) == [("filtered.md", 3), ("filtered.md", 7)]


def test_a_file_that_only_moved_is_not_checked(root):
    commit(root, {"binary.md": b"\0\1\2 4 kiB"})
    git(root, "mv", "binary.md", "moved.md")
    assert kibilint(cwd=root).returncode == 2
    assert reported(root) == []


def test_a_file_that_is_no_longer_tracked_is_new(root):
    git(root, "rm", "--cached", "a.md")
    assert reported(root) == [("a.md", 3)]


def test_standard_input_is_what_is_compared(root):
    assert reported(root, "--stdin-filename=a.md", "-", stdin=NEW.encode()) == [("a.md", 7)]


def test_a_submodule_is_compared_with_its_recorded_commit(root):
    library = create(root.parent / "library", branch="trunk")
    git(root, "-c", "protocol.file.allow=always", "submodule", "add", library, "sub")
    commit(root, {})
    assert reported(root) == []
    commit(root / "sub", {"a.md": NEW})
    assert reported(root) == [("sub/a.md", 7)]
    # Git sets these for a hook.
    in_hook = {"GIT_DIR": str(root / ".git"), "GIT_INDEX_FILE": str(root / ".git/index")}
    assert reported(root, env=os.environ | in_hook) == [("sub/a.md", 7)]


def test_a_nested_clone_without_the_ref_is_compared_with_its_head(root):
    inner = create(root / "inner", branch="trunk")
    assert reported(root) == []
    git(root, "init", "unborn")
    write(root, {"inner/a.md": NEW, "unborn/a.md": OLD})
    assert reported(root) == [("inner/a.md", 7), ("unborn/a.md", 3)]
    assert 'git knows no "main"' in kibilint("--since=main", cwd=inner).err


@pytest.mark.parametrize("seed", range(20))
def test_only_the_inserted_lines_count_as_changed(seed):
    chance = random.Random(seed)
    old = [chance.choice(["", "", "}", f"line {number}"]) for number in range(500)]
    new = [line for line in old if line in ("", "}") or chance.random() > 0.1]
    for _ in range(20):
        new.insert(chance.randrange(len(new)), "inserted")
    inserted = {number for number, line in enumerate(new, 1) if line == "inserted"}
    assert changed_lines(old, new) == inserted
