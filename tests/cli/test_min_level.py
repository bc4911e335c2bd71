"""`min-level = "error"` hides warnings, and changes nothing else."""

import json

import pytest

from support import kibilint, write

ERROR = "CAP_BYTES = 10 * 1024 * 1024  # 10 MB\n"
WARNING = "Slabs are 64 kiB.\n"
ERRORS_ONLY = "--min-level=error"


def reported(root, *arguments):
    findings = json.loads(kibilint("--format=json", *arguments, cwd=root).out)
    return [(each["path"], each["rule"]) for each in findings]


def test_an_override_beats_the_setting_and_the_flag_beats_both(tmp_path):
    settings = 'min-level = "error"\n[[overrides]]\nfiles = ["b.md"]\nmin-level = "warning"\n'
    write(tmp_path, {"kibilint.toml": settings, "a.md": WARNING, "b.md": WARNING, "c.py": ERROR})
    assert [path for path, _ in reported(tmp_path)] == ["b.md", "c.py"]
    assert reported(tmp_path, ERRORS_ONLY) == [("c.py", "si-for-binary")]
    assert len(reported(tmp_path, "--min-level=warning")) == 3
    assert 'min-level = "error"' in kibilint("--show-settings", "a.md", cwd=tmp_path).out


def test_warnings_are_not_fixed_counted_or_hinted_at(tmp_path):
    text = WARNING + "\nThe file is 37 MB.\n\nIt is 64 KiB. <!-- kibilint: ignore -->\n"
    write(tmp_path, {"a.md": text})
    assert "--strict" in kibilint("--ignore=wrong-case,unused-ignore", cwd=tmp_path).err
    done = kibilint(ERRORS_ONLY, "--fix", "--unsafe-fixes", cwd=tmp_path)
    assert (done.returncode, done.out) == (0, "")
    assert "--strict" not in done.err
    assert (tmp_path / "a.md").read_text() == text


def test_a_hidden_warning_uncovers_no_other_finding(tmp_path):
    plugin = (
        "from kibilint import Complaint, rule\n"
        "@rule('any-size', level='error', rank=0)\n"
        "def any_size(quantity, policy):\n"
        "    return Complaint('a size')\n"
    )
    write(tmp_path, {"own.py": plugin, "a.md": WARNING, "b.md": "Slabs are 64 KiB.\n"})
    assert reported(tmp_path, "--plugin=own.py", ERRORS_ONLY) == [("b.md", "any-size")]


@pytest.mark.parametrize("name", ["a.md", "renamed.md"])
def test_the_baseline_keeps_hidden_warnings_and_gains_none(tmp_path, name):
    write(tmp_path, {"a.md": WARNING + "\nPages are 4 kiB.\n", "c.py": ERROR})
    kibilint("--write-baseline=known", cwd=tmp_path)
    before = (tmp_path / "known").read_text()
    (tmp_path / "a.md").rename(tmp_path / name)
    write(tmp_path, {"new.md": "Blocks are 8 kiB.\n"})
    done = kibilint(ERRORS_ONLY, "--baseline=known", cwd=tmp_path)
    assert done.returncode == 0
    assert "--write-baseline" not in done.err
    kibilint(ERRORS_ONLY, "--write-baseline=known", cwd=tmp_path)
    after = (tmp_path / "known").read_text()
    assert sorted(after.splitlines()) == sorted(before.replace("a.md", name).splitlines())


def test_a_wrong_level_is_refused(tmp_path):
    done = kibilint("--min-level=errors", cwd=tmp_path)
    assert (done.returncode, 'did you mean "error"?' in done.err) == (2, True)
