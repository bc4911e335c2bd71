import json
import os

import pytest

from support import ROOT, kibilint, write

EXAMPLE = ROOT / "docs" / "example-plugin" / "kibilint_time_symbols" / "time_symbol.py"
FILES = {
    "a.md": "Wait 5 sec for 4 kiB.\n",
    "b.py": "x = 1  # lasts 2 hrs\n",
    "c.rst": "Wait 3 mins.\n",
}
RULE = "from kibilint import *\n@rule({})\ndef check(quantity, policy):\n    {}\n"


def rules(done):
    return [finding["rule"] for finding in json.loads(done.out)]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_plugin_reports_and_fixes_in_every_format(tmp_path, jobs):
    write(tmp_path, FILES)
    done = kibilint("--plugin", EXAMPLE, "--jobs", jobs, "--format=json", cwd=tmp_path)
    assert rules(done) == ["time-symbol", "wrong-case", "time-symbol", "time-symbol"]
    assert kibilint("--plugin", EXAMPLE, "--fix", cwd=tmp_path).returncode == 0
    assert [(tmp_path / name).read_text() for name in FILES] == [
        "Wait 5 s for 4 KiB.\n",
        "x = 1  # lasts 2 h\n",
        "Wait 3 min.\n",
    ]


def test_a_plugin_is_found_through_its_entry_point(tmp_path):
    metadata = {
        "METADATA": "Name: own\nVersion: 1\n",
        "entry_points.txt": "[kibilint.rules]\nown = kibilint_time_symbols\n",
    }
    write(
        tmp_path, {f"site/own-1.dist-info/{name}": text for name, text in metadata.items()} | FILES
    )
    env = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), str(EXAMPLE.parent.parent)])
    }
    assert rules(kibilint("c.rst", "--format=json", cwd=tmp_path, env=env)) == ["time-symbol"]
    assert kibilint("rule", "time-symbol", cwd=tmp_path, env=env).out.startswith("# time-symbol")
    assert (
        kibilint("c.rst", "--plugin=kibilint_time_symbols", cwd=tmp_path, env=env).returncode == 1
    )


def test_a_plugins_rule_can_be_ignored_and_selected(tmp_path):
    write(
        tmp_path,
        {"a.md": "Wait 5 sec. <!-- kibilint: ignore[time-symbol] -->\n\nWait 6 sec for 4 kiB.\n"},
    )
    assert rules(
        kibilint("--plugin", EXAMPLE, "--select=time-symbol", "--format=json", cwd=tmp_path)
    ) == ["time-symbol"]


def test_a_unit_need_not_be_letters_alone(tmp_path):
    plugin = RULE.format(
        '"speed", units=[Unit("km/h", "speed", spellings=("km/hr", "°c"))]',
        'return Complaint("no")',
    )
    write(tmp_path, {"own/speed.py": plugin, "a.md": "It goes 30 km/hr at 20 °c, or 30 km/hrs.\n"})
    done = kibilint("a.md", "--plugin=own/speed.py", "--format=json", cwd=tmp_path)
    assert [finding["text"] for finding in json.loads(done.out)] == ["km/hr", "°c"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("raise RuntimeError('broken')", "plugin own.py failed to load: RuntimeError: broken"),
        ("import sys; sys.exit(3)", "plugin own.py failed to load"),
        ("x = 1", "plugin own.py has no rules"),
        (RULE.format('"Bad Name"', "pass"), "is not lower-case words"),
        (
            RULE.format('"wrong-case"', "pass"),
            "plugin own.py: the rule name wrong-case is taken by kibilint",
        ),
        (
            RULE.format('"own", rank=99', "return 1 / 0"),
            "a.md: rule own of plugin own.py failed: ZeroDivisionError",
        ),
        (RULE.format('"own", rank=99', "return 'no'"), "not a Complaint or None"),
        (
            RULE.format('"own", rank=99', "return Complaint('no', ['s'])"),
            "rule own of plugin own.py failed",
        ),
    ],
)
def test_a_failing_plugin_is_named_and_the_others_still_report(tmp_path, source, message):
    write(tmp_path, FILES | {"own.py": source})
    done = kibilint("a.md", "--plugin=own.py", "--format=json", cwd=tmp_path)
    assert (done.returncode, rules(done)) == (2, ["wrong-case"])
    assert message in done.err


@pytest.mark.parametrize(
    ("source", "place"),
    [
        ("x = 1\nimport no_such_module\n", "(own.py:2)"),
        ("x = 1\n\ndef broken(:\n", "(own.py:3)"),
        (RULE.format('"Bad Name"', "pass"), "(own.py:2)"),
        (RULE.format('"own", rank=99', "import json; json.loads('')"), "(own.py:4)"),
        (RULE.format('"own", rank=99', "f()\ndef f():\n    1 / 0"), "by zero (own.py:6)"),
        (RULE.format('"own", rank=99', "return Complaint(1)"), "(own.py:4)"),
        (RULE.format('"own", rank=99', "return 'no'"), "(own.py:2)"),
    ],
)
def test_an_exception_names_its_file_and_line(tmp_path, source, place):
    write(tmp_path, FILES | {"own.py": source})
    assert place in kibilint("a.md", "--plugin=own.py", cwd=tmp_path).err


def test_an_exception_in_a_package_names_the_module(tmp_path):
    write(tmp_path, FILES | {"own/__init__.py": "", "own/speed.py": "\nraise KeyError(1)\n"})
    done = kibilint("a.md", "--plugin=./own", cwd=tmp_path)
    assert f"KeyError: 1 ({os.path.join('own', 'speed.py')}:2)" in done.err


def test_what_a_plugin_prints_stays_out_of_the_report(tmp_path):
    write(
        tmp_path,
        FILES | {"own.py": "print('hello')\n" + RULE.format('"own", rank=99', "print('again')")},
    )
    assert rules(kibilint("a.md", "--plugin=own.py", "--format=json", cwd=tmp_path)) == [
        "wrong-case"
    ]


def test_fixes_that_never_end_leave_the_file_alone(tmp_path):
    swap = (
        "return Complaint('no', [Rewrite({'aa': 'bb', 'bb': 'aa'}"
        "[quantity.label.text], is_certain=True)])"
    )
    write(
        tmp_path,
        {
            "own.py": RULE.format('"own", units=[Unit("a", "a", spellings=("aa", "bb"))]', swap),
            "a.md": "1 aa\n",
        },
    )
    done = kibilint("a.md", "--plugin=own.py", "--fix", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "a.md").read_text()) == (2, "1 aa\n")
    assert "the fixes of own never come to an end" in done.err


def test_settings_cannot_load_code(tmp_path):
    write(tmp_path, {"own.py": "open('ran', 'w')", "kibilint.toml": 'plugin = ["own.py"]'})
    assert kibilint(cwd=tmp_path).returncode == 2
    assert not (tmp_path / "ran").exists()


def test_a_new_number_is_not_written_into_one_end_of_a_range(tmp_path):
    plugin = (
        "from kibilint import Complaint, Rewrite, rule\n"
        '@rule("larger-unit")\n'
        "def larger_unit(quantity, policy):\n"
        '    if quantity.label.text == "MiB":\n'
        '        return Complaint("use GiB", [Rewrite("GiB", "4")])\n'
    )
    write(tmp_path, {"own.py": plugin, "a.md": "It takes 1024 to 4096 MiB.\n\nOr 4096 MiB.\n"})
    kibilint("--plugin=own.py", "--fix", "--unsafe-fixes", "a.md", cwd=tmp_path)
    assert (tmp_path / "a.md").read_text() == "It takes 1024 to 4096 MiB.\n\nOr 4 GiB.\n"
