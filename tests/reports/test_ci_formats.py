"""What SARIF, GitHub and GitLab reports promise: stable paths, and no hidden failure."""

import json
import os
import re

import pytest

from support import kibilint, write

FORMATS = ["sarif", "github", "gitlab"]
UPLOAD = "MAX_BYTES = 10 * 1024 * 1024  # 10 MB\n"
BROKEN_NOTEBOOK = '{"cells": [4 kiB'
RELEASED_FINGERPRINT = "6446a89a0c8a74eb0d20bbe2f275d8f3"  # of UPLOAD in src/a.py


@pytest.fixture
def repository(tmp_path):
    root = tmp_path / "repository"
    write(root, {".git/HEAD": "", "src/a.py": UPLOAD, "docs/index.md": "Nothing.\n"})
    return root


def paths_in(name, text):
    if name == "github":
        return re.findall(r"^::\w+ file=([^,]+)", text, flags=re.M)
    if name == "gitlab":
        return [issue["location"]["path"] for issue in json.loads(text)]
    results = json.loads(text)["runs"][0]["results"]
    return [each["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] for each in results]


def failures_in(name, text):
    if name == "github":
        return re.findall(r"^::error .*title=kibilint failed::(.*)", text, flags=re.M)
    if name == "gitlab":
        return [each["description"] for each in json.loads(text) if each["severity"] == "blocker"]
    (invocation,) = json.loads(text)["runs"][0]["invocations"]
    notifications = invocation["toolExecutionNotifications"]
    assert invocation["executionSuccessful"] == (not notifications)
    return [each["message"]["text"] for each in notifications]


@pytest.mark.parametrize("name", FORMATS)
def test_a_report_is_the_same_from_any_folder(repository, name):
    expected = kibilint("--format", name, cwd=repository).out
    assert paths_in(name, expected) == ["src/a.py"]
    assert failures_in(name, expected) == []
    for folder, path in [("src", "."), ("docs", "../src/a.py"), ("..", "repository")]:
        assert kibilint("--format", name, path, cwd=repository / folder).out == expected
    piped = kibilint(
        "--format", name, "--stdin-filename=a.py", cwd=repository / "src", stdin=UPLOAD.encode()
    )
    assert piped.out == expected


@pytest.mark.parametrize("name", ["sarif", "gitlab"])
def test_fingerprints_stay_as_released(repository, name):
    assert RELEASED_FINGERPRINT in kibilint("--format", name, cwd=repository / "src").out


@pytest.mark.parametrize("name", FORMATS)
def test_a_submodule_keeps_the_outer_paths(repository, name):
    write(repository, {"src/.git": "gitdir: ../.git/modules/src\n"})
    done = kibilint("--format", name, "../src", cwd=repository / "docs")
    assert paths_in(name, done.out) == ["src/a.py"]


@pytest.mark.parametrize(
    ("name", "variable"),
    [("sarif", "GITHUB_WORKSPACE"), ("github", "GITHUB_WORKSPACE"), ("gitlab", "CI_PROJECT_DIR")],
)
def test_a_checkout_with_no_git_that_is_named_through_a_link(tmp_path, name, variable):
    write(tmp_path, {"real/src/a.py": UPLOAD})
    (tmp_path / "link").symlink_to("real")
    env = os.environ | {variable: str(tmp_path / "link")}
    done = kibilint("--format", name, cwd=tmp_path / "real" / "src", env=env)
    assert paths_in(name, done.out) == ["src/a.py"]


def test_sarif_names_its_root_and_gives_other_files_in_full(repository):
    write(repository.parent, {"other.py": UPLOAD})
    text = kibilint("--format=sarif", ".", "../../other.py", cwd=repository / "src").out
    assert paths_in("sarif", text) == [(repository.parent / "other.py").as_uri(), "src/a.py"]
    roots = json.loads(text)["runs"][0]["originalUriBaseIds"]
    assert roots == {"%SRCROOT%": {"uri": repository.as_uri() + "/"}}


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_that_fails_is_in_the_report(repository, name):
    write(repository, {"docs/b.ipynb": BROKEN_NOTEBOOK})
    done = kibilint("--format", name, cwd=repository / "docs")
    cause = done.err.splitlines()[0].removeprefix("failed: b.ipynb: ")
    assert (done.returncode, failures_in(name, done.out)) == (2, [f"docs/b.ipynb: {cause}"])


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--plugin=absent.py", "there is no file absent.py"),
        ("--config=bad.toml", 'bad.toml: unknown setting "strikt"'),
        ("--baseline=absent", "absent: there is no such baseline"),
    ],
)
def test_a_failed_run_replaces_a_clean_report(tmp_path, name, flag, cause):
    write(tmp_path, {"a.md": "Nothing.\n", "bad.toml": "strikt = true", "report": "[]"})
    done = kibilint("--format", name, "--output-file=report", flag, cwd=tmp_path)
    (failure,) = failures_in(name, (tmp_path / "report").read_text("utf-8"))
    assert done.returncode == 2
    assert cause in failure


def test_a_report_that_cannot_be_written_is_one_error(repository):
    done = kibilint("--format=sarif", "--output-file=src", cwd=repository)
    assert (done.returncode, done.err.count("cannot be written")) == (2, 1)


@pytest.mark.parametrize("flag", ["--diff", "--fix"])
def test_a_failure_is_not_taken_for_a_patch_or_for_fixed_text(tmp_path, flag):
    done = kibilint(
        "--format=sarif", flag, "--stdin-filename=a.md", "--config=absent", cwd=tmp_path
    )
    assert (done.returncode, done.out) == (2, "")


@pytest.mark.parametrize(
    "locale",
    [
        {"PYTHONIOENCODING": "cp1252"},
        {"PYTHONIOENCODING": "utf-16"},
        {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    ],
)
@pytest.mark.parametrize("name", FORMATS)
def test_the_locale_changes_nothing(tmp_path, name, locale):
    write(tmp_path, {"ж.py": UPLOAD})
    expected = kibilint("--format", name, cwd=tmp_path).stdout
    assert kibilint("--format", name, cwd=tmp_path, env=os.environ | locale).stdout == expected


def test_github_annotates_certain_findings_and_every_file_first(tmp_path):
    files = {
        "a.md": "Blocks are 64 KB.\n\n" * 12,
        "b.md": "4 kiB\n\n" * 12,
        "c.md": "4 kiB\n",
        "d.py": UPLOAD,
    }
    write(tmp_path, files)
    text = kibilint("--format=github", cwd=tmp_path).out
    annotated = ["b.md"] * 9 + ["c.md", "d.py"]
    assert paths_in("github", text) == annotated + ["a.md"] * 12 + ["b.md"] * 3
    assert text.splitlines()[-1] == (
        "::notice title=kibilint::GitHub annotates only 11 of the 26 findings. "
        "The log lists them all."
    )
