"""A symbolic link in a checked tree gives no way to read or write outside the project."""

import pytest

from support import kibilint, write

NOTE = "My own note: 4 kiB\n"


@pytest.fixture
def root(tmp_path):
    write(tmp_path, {"outside.md": NOTE, "project/.git/HEAD": "", "project/docs/a.md": "Hi\n"})
    (tmp_path / "project/docs/note.md").symlink_to(tmp_path / "outside.md")
    return tmp_path / "project"


@pytest.mark.parametrize("paths", [[], ["docs"], ["--force-exclude", "docs/note.md"]])
def test_it_is_skipped_with_a_note(root, paths):
    done = kibilint("--fix", *paths, cwd=root)
    assert done.returncode == 0
    assert "note.md: not checked: it is a link that leads out of the project" in done.err
    assert (root.parent / "outside.md").read_text() == NOTE


@pytest.mark.parametrize("paths", [["docs/note.md"], [".", "docs/note.md"]])
def test_it_is_checked_if_the_user_names_it(root, paths):
    done = kibilint(*paths, cwd=root)
    assert "wrong-case" in done.out
    assert "leads out" not in done.err


def test_a_link_within_the_project_is_followed_out_of_the_named_folder(root):
    write(root, {"README.md": NOTE})
    (root / "docs/index.md").symlink_to("../README.md")
    assert "docs/index.md:1" in kibilint("docs", cwd=root).out


def test_a_script_outside_is_not_opened_for_its_shebang(root):
    write(root.parent, {"tool": "#!/usr/bin/python3\n# 4 kiB\n"})
    (root / "tool").symlink_to(root.parent / "tool")
    done = kibilint(cwd=root)
    assert (done.returncode, "tool" in done.err) == (0, False)


@pytest.mark.parametrize(
    ("name", "flag"), [("known", "--write-baseline"), ("kibilint.toml", "--init")]
)
def test_no_baseline_or_setting_is_written_through_it(root, name, flag):
    write(root, {"b.md": NOTE, "../victim": ""})
    if name == "known":
        write(root, {"kibilint.toml": 'baseline = "known"\n'})
    (root / name).symlink_to(root.parent / "victim")
    done = kibilint(flag, cwd=root)
    assert (done.returncode, (root.parent / "victim").read_text()) == (2, "")
    assert f"{name}: it is a link that leads out of the project" in done.err
