"""What users wrote for earlier releases keeps working. tests/released holds those files.

Nothing here depends on the wording of a built-in rule's message, which may change.
"""

import importlib
import json
import os
import shutil
import tomllib

import pytest
from ruamel.yaml import YAML

from kibilint import testing
from support import ROOT, git, kibilint, write

RELEASED = ROOT / "tests" / "released"
INTERFACE = tomllib.loads((RELEASED / "interface.toml").read_text("utf-8"))
SECOND_INTERFACE = tomllib.loads((RELEASED / "second" / "interface.toml").read_text("utf-8"))
THIRD_INTERFACE = tomllib.loads((RELEASED / "third" / "interface.toml").read_text("utf-8"))
COMMANDS = INTERFACE["commands"] | SECOND_INTERFACE["commands"] | THIRD_INTERFACE["commands"]
PROVEN = "MAX_BYTES = 10 * 1024 * 1024  # 10 MB\n"


def copy_of(name, tmp_path):
    return shutil.copytree(RELEASED / name, tmp_path / name)


def reported(root, *arguments, **options):
    done = kibilint("--format=json", *arguments, cwd=root, **options)
    assert done.returncode in (0, 1), done.err
    return json.loads(done.out)


def places(findings):
    return [(each["path"].replace(os.sep, "/"), each["line"], each["rule"]) for each in findings]


def test_the_baseline_covers_its_findings_and_no_others(tmp_path):
    root = copy_of("baseline", tmp_path)
    assert len(reported(root)) == 7
    assert reported(root, "--baseline=known-findings") == []
    # Only the hashes of the neighbouring lines can tell this copy from the two known ones.
    guide = root / "docs" / "guide.md"
    guide.write_bytes(b"Slabs are 64 kiB.\n\n\n\n" + guide.read_bytes())
    found = reported(root, "--baseline=known-findings")
    assert places(found) == [("docs/guide.md", 1, "wrong-case")]


def test_writing_the_baseline_again_changes_nothing(tmp_path):
    root = copy_of("baseline", tmp_path)
    assert kibilint("--write-baseline=new", cwd=root).returncode == 0
    assert (root / "new").read_bytes() == (root / "known-findings").read_bytes()


@pytest.mark.parametrize("name", ["kibilint.toml", ".kibilint.toml", "pyproject.toml"])
def test_every_setting_keeps_its_effect(tmp_path, name):
    root = copy_of("settings", tmp_path)
    text = (root / "kibilint.toml").read_text()
    (root / "kibilint.toml").unlink()
    if name == "pyproject.toml":
        text = "[tool.kibilint]\n" + text.replace("[[overrides]]", "[[tool.kibilint.overrides]]")
    write(root, {name: text})
    assert places(reported(root)) == [
        ("guide.md", 1, "wrong-case"),
        ("guide.md", 3, "unit-spacing"),
        ("guide.md", 5, "malformed-prefix"),
        ("legacy/guide.md", 1, "si-for-binary"),
        ("lenient/guide.md", 3, "bare-prefix"),
        ("manual/guide.md", 1, "binary-for-consumers"),
        ("manual/guide.md", 3, "ambiguous-prefix"),
        ("notes/a.text", 1, "wrong-case"),
        ("notes/b.page", 1, "wrong-case"),
        ("notes/c.tool", 1, "wrong-case"),
    ]
    assert kibilint("guide.md", cwd=root).returncode == 0
    assert kibilint("legacy", cwd=root).returncode == 1


@pytest.fixture(scope="module")
def described(tmp_path_factory):
    """What the plugin's rules were given, by file name and line."""
    root = copy_of("plugin", tmp_path_factory.mktemp("described"))
    flags = "--plugin=./released_rules", "--strict", "--audience=consumer", "--convention=decimal"
    return descriptions(root, *flags)


def descriptions(root, *flags):
    return {
        f"{os.path.basename(each['path'])}:{each['line']}": json.loads(each["message"])
        for each in reported(root, *flags, "checked")
        if each["rule"].startswith("describe-")
    }


GIVEN = {
    "sizes.md:1": {
        "policy": ["decimal", "consumer"],
        "text": "KB",
        "unit": "byte",
        "prefix": ["k", 1000, 1, False],
        "twins": ["Ki", "k"],
        "flaw": "CAPITAL_K",
        "is_rate": False,
        "spelled": ["kB", "KiB", "kbit"],
        "figure": ["64", "64", False],
        "has_field": False,
        "touches_figure": False,
        "role": "HEADING",
        "in_python": False,
        "proof": None,
    },
    "sizes.md:3": {
        "prefix": ["Gi", 2**30, 3, True],
        "flaw": None,
        "figure": ["1.5", "3/2", True],
        "role": "PROSE",
        "is_memory": True,
        "sentence": "It has about 1.5 GiB of RAM.",
    },
    "sizes.md:5": {"touches_figure": True, "is_disk": True},
    "sizes.md:7": {"text": "Mbit/s", "unit": "bit", "is_rate": True},
    "sizes.md:9": {"text": "Mhz", "unit": None, "flaw": "CASE", "subject": None},
    "sizes.md:11": {"text": "kHz"},
    "sizes.py:1": {"in_python": True, "proof": ["BINARY", "10,485,760", "byte", True]},
    "sizes.py:5": {
        "figure": None,
        "has_field": True,
        "role": "MESSAGE",
        "proof": ["BINARY", "1,073,741,824", "byte", False],
    },
    "sizes.py:9": {"text": "size_mb"},
    "ignores.md:1": {
        "names": ["wrong-case", "wrong-cas"],
        "unused": ["wrong-case"],
        "unknown": {"wrong-cas": "wrong-case"},
        "is_idle": False,
    },
    "ignores.md:3": {"names": [], "is_idle": True},
}


@pytest.mark.parametrize("place", GIVEN)
def test_the_plugin_is_given_the_same_values(described, place):
    assert {key: described[place][key] for key in GIVEN[place]} == GIVEN[place]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--fix"], "Wait 5 s.\n\nWait 90 secs.\n"),
        (["--fix", "--unsafe-fixes"], "Wait 5 s.\n\nWait 1.5 min.\n"),
    ],
)
def test_the_plugin_fixes(tmp_path, flags, expected):
    root = copy_of("plugin", tmp_path)
    kibilint("--plugin=released_rules/long_time.py", *flags, "checked/times.md", cwd=root)
    assert (root / "checked" / "times.md").read_text() == expected


def test_the_plugin_loads_from_its_entry_point(tmp_path):
    root = copy_of("plugin", tmp_path)
    points = "[kibilint.rules]\nreleased = released_rules\n"
    write(root, {"released-1.dist-info/entry_points.txt": points})
    search_path = filter(None, [str(root), os.environ.get("PYTHONPATH")])
    env = os.environ | {"PYTHONPATH": os.pathsep.join(search_path)}
    found = reported(root, "checked/times.md", env=env)
    assert [(each["rule"], each["severity"]) for each in found] == [("long-time", "error")] * 2
    assert "The symbol for the second is s" in kibilint("checked/times.md", cwd=root, env=env).out
    assert kibilint("rule", "long-time", cwd=root, env=env).out.startswith("# long-time\n\nRep")
    assert "An abbreviation in place of" in kibilint("rule", cwd=root, env=env).out


def test_the_plugins_page_is_still_a_test(tmp_path, monkeypatch):
    root = copy_of("plugin", tmp_path)
    monkeypatch.syspath_prepend(root)
    rule = importlib.import_module("released_rules.long_time").long_time
    testing.check_page(rule)
    examples = testing.examples(rule)
    assert len(examples) == 4
    for example in examples:
        example.check()
    page = root / "released_rules" / "long_time.md"
    page.write_text(page.read_text().replace("1.5 min", "2 min"))
    with pytest.raises(AssertionError):
        testing.check_page(rule)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    root, slab = tmp_path_factory.mktemp("repository"), "Slabs are 64 kiB.\n"
    files = {
        "slab.md": slab,
        "slab.text": slab,
        "block.md": "A block is 64 KB.\n",
        "tight.md": "A chunk is 10MiB.\n",
        "lenient.toml": 'fail-on = "error"\n',
    }
    write(root, files)
    kibilint("slab.md", "--write-baseline=known", cwd=root)
    git(root, "init")
    git(root, "add", ".")
    git(root, "commit", "--message=first")
    return root


@pytest.mark.parametrize(("command", "code"), COMMANDS.items())
def test_a_command_line_keeps_its_exit_code(repository, tmp_path, command, code):
    root = shutil.copytree(repository, tmp_path / "copy")
    done = kibilint(*command.split(), cwd=root, stdin=b"Slabs are 64 kiB.\n")
    assert done.returncode == code, done.err


def test_the_server_command_takes_its_flags(tmp_path):
    # With no client, the server ends at once with code 1. Bad usage would give 2.
    done = kibilint("server", "--stdio", "--isolated", "--strict", cwd=tmp_path)
    assert done.returncode == 1, done.err


@pytest.mark.parametrize("name", INTERFACE["formats"])
def test_a_format_keeps_its_name(tmp_path, name):
    write(tmp_path, {"a.py": PROVEN})
    done = kibilint("--format", name, cwd=tmp_path)
    assert (done.returncode, "si-for-binary" in done.out) == (1, True)


def test_the_rules_keep_their_names(tmp_path):
    listed = {line.split()[0] for line in kibilint("rule", cwd=tmp_path).out.splitlines()}
    assert (
        set(INTERFACE["rules"] + SECOND_INTERFACE["rules"] + THIRD_INTERFACE["rules"]) - listed
        == set()
    )


def test_the_hooks_and_the_action_keep_their_names():
    hooks = YAML(typ="safe").load(ROOT / ".pre-commit-hooks.yaml")
    assert (
        set(INTERFACE["hooks"] + SECOND_INTERFACE["hooks"] + THIRD_INTERFACE["hooks"])
        - {hook["id"] for hook in hooks}
        == set()
    )
    action = YAML(typ="safe").load(ROOT / "action.yml")
    assert set(INTERFACE["action-inputs"]) - set(action["inputs"]) == set()


def typed_keys(value, path=()):
    """Such as `fixes.safe:bool`, for each plain value in some JSON."""
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in typed_keys(item, (*path, name))}
    if isinstance(value, list):
        return {key for item in value for key in typed_keys(item, path)}
    return {f"{'.'.join(path)}:{type(value).__name__}"}


@pytest.mark.parametrize("arguments", INTERFACE["keys"])
def test_json_keeps_its_keys(tmp_path, arguments):
    write(tmp_path, {"a.py": PROVEN})
    output = json.loads(kibilint("--format", *arguments.split(), cwd=tmp_path).out)
    assert set(INTERFACE["keys"][arguments].split()) - typed_keys(output) == set()


def test_json_keeps_its_positions(tmp_path):
    write(tmp_path, {"a.py": PROVEN})
    [finding] = reported(tmp_path)
    place = {"line": 1, "column": 36, "end_line": 1, "end_column": 38}
    assert finding.items() >= {**place, "path": "a.py", "text": "MB", "severity": "error"}.items()
    [edit] = finding["fixes"][0]["edits"]
    assert edit.items() >= {**place, "replacement": "MiB"}.items()


def test_the_second_baseline_covers_its_findings(tmp_path):
    root = copy_of("second/baseline", tmp_path)
    assert len(reported(root, "--extend-include=*")) == 3
    assert reported(root, "--extend-include=*", "--baseline=known-findings") == []


def test_every_setting_of_the_second_release_keeps_its_effect(tmp_path):
    found = json.loads(kibilint(cwd=copy_of("second/settings", tmp_path)).out)
    assert places(found) == [
        ("CHANGELOG.md", 1, "wrong-case"),
        ("a.book", 1, "wrong-case"),
        ("a.go", 1, "wrong-case"),
        ("a.note", 1, "wrong-case"),
        ("a.tool", 1, "wrong-case"),
        ("old/russian.md", 1, "si-for-binary"),
        ("russian.md", 1, "si-for-binary"),
    ]


def test_json_keeps_the_cell_of_a_notebook(tmp_path):
    [finding] = reported(copy_of("second/baseline", tmp_path), "slabs.ipynb")
    assert finding["cell"] == 1


GIVEN_BY_THE_SECOND = {
    "sizes.md:1": {
        "lacks_space": True,
        "subject": "BYTES",
        "is_certain": True,
        "in_decimal": ["4.29", "GB"],
    },
    "sizes.md:3": {"is_name": True, "is_approximate": True, "is_example": False},
    "sizes.md:5": {"has_bare_b": True, "is_per_second": True, "is_certain": False},
    "sizes.md:7": {"lower_bound": 2, "is_measured": False},
    "sizes.md:9": {"is_example": True},
    "sizes.md:11": {"is_measured": True},
    "sizes.md:13": {"peers": ["3"]},
    "sizes.md:15": {"meant": "ignore"},
    "sizes.py:1": {"amount": "10", "shows_amount": True, "is_firm": True},
    "sizes.py:5": {"text": "size_mb"},
}


def test_the_second_plugin_is_given_the_same_values(tmp_path):
    root = copy_of("second/plugin", tmp_path)
    described = descriptions(root, "--plugin=describe.py", "--strict")
    for place, given in GIVEN_BY_THE_SECOND.items():
        assert {key: described[place][key] for key in given} == given, place
    # That complaint is weak.
    assert "sizes.md:3" not in descriptions(root, "--plugin=describe.py")


@pytest.mark.parametrize(
    ("name", "members"), [*SECOND_INTERFACE["members"].items(), *THIRD_INTERFACE["members"].items()]
)
def test_an_enumeration_keeps_its_members(name, members):
    enumeration = getattr(importlib.import_module("kibilint"), name)
    assert set(members.split()) - set(enumeration.__members__) == set()


def test_the_third_baseline_covers_its_findings_whatever_the_value(tmp_path):
    root = copy_of("third/project", tmp_path)
    assert len(reported(root, "--no-baseline")) == 4
    assert reported(root) == []
    code = root / "app" / "conf.py"
    code.write_text(code.read_text().replace("120", "900"))
    assert reported(root) == []


def test_the_third_settings_give_the_third_report(tmp_path):
    def without_wording(value):
        if isinstance(value, dict):
            return {key: without_wording(value[key]) for key in value.keys() - {"message"}}
        return list(map(without_wording, value)) if isinstance(value, list) else value

    released = without_wording(json.loads((RELEASED / "third" / "report.json").read_text()))
    found = without_wording(reported(copy_of("third/project", tmp_path), "--no-baseline"))
    assert len(found) == len(released)
    for new, old in zip(found, released, strict=True):
        assert {key: new[key] for key in old} == old
