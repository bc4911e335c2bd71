"""`extend`, which inherits the settings of another file."""

import pytest

from support import json_report, kibilint, write

TEXT = "Slabs are 64 kiB, and a row is 4 KB.\n"


def reported(root):
    return sorted((each["path"], each["rule"]) for each in json_report(root))


def test_a_package_inherits_and_overrides(tmp_path):
    write(
        tmp_path,
        {
            "kibilint.toml": 'ignore = ["wrong-case"]\nconvention = "binary"',
            "same/kibilint.toml": 'extend = "../kibilint.toml"',
            "own/pyproject.toml": (
                '[tool.kibilint]\nextend = "../same/kibilint.toml"\nconvention = "unstated"'
            ),
            "alone/kibilint.toml": "",
        },
    )
    write(tmp_path, {f"{name}/a.md": TEXT for name in ("same", "own", "alone")})
    assert reported(tmp_path) == [
        ("alone/a.md", "ambiguous-prefix"),
        ("alone/a.md", "wrong-case"),
        ("own/a.md", "ambiguous-prefix"),
        ("same/a.md", "si-for-binary"),
    ]


def test_lists_add_up_and_paths_start_at_their_own_file(tmp_path):
    parent = 'select = ["wrong-case"]\nextend-exclude = ["/pkg/old.md"]\nextend-include = ["*.go"]'
    child = 'extend = "../base.toml"\nextend-exclude = ["/older.md"]'
    write(tmp_path, {"base.toml": parent, "pkg/kibilint.toml": child, "pkg/a.go": f"// {TEXT}"})
    write(tmp_path, {f"pkg/{name}.md": TEXT for name in ("old", "older", "new")})
    assert reported(tmp_path) == [("pkg/a.go", "wrong-case"), ("pkg/new.md", "wrong-case")]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (
            {"b.toml": 'extend = "kibilint.toml"'},
            "circle: kibilint.toml -> b.toml -> kibilint.toml",
        ),
        ({}, "kibilint.toml: b.toml: cannot be read"),
        ({"b.toml": "strict = 1"}, 'b.toml: "strict" must be true or false'),
        ({"b.toml": "[tool.other]"}, "which has no [tool.kibilint]"),
    ],
)
def test_a_bad_parent_is_a_clear_error(tmp_path, files, cause):
    write(tmp_path, {"kibilint.toml": 'extend = "b.toml"', "a.md": TEXT, **files})
    done = kibilint(cwd=tmp_path)
    assert (done.returncode, cause in done.err) == (2, True), done.err
