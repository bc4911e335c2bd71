"""`--show-defaults`, `--update-defaults` and the `watch` comment, through the real command."""

import json
import random

import pytest

from support import git, json_report, kibilint, write

CODE = "IDLE_SECONDS = 900\nDRAIN_TIMEOUT = 45\n"
MANUAL = """\
- `IDLE_SECONDS`: when an idle worker stops. Defaults to 15 minutes.
- `DRAIN_TIMEOUT`: how long to wait, in seconds (default: 30).
- `POOL_TTL`: defaults to 5 seconds.
"""


@pytest.fixture
def project(tmp_path):
    pools = {"app/a.py": "POOL_TTL = 5\n", "app/b.py": "POOL_TTL = 6\n"}
    write(tmp_path, {"app/conf.py": CODE, "docs/settings.md": MANUAL, **pools})
    git(tmp_path, "init", "--initial-branch=main")
    return tmp_path


def rows_of(root, *arguments):
    done = kibilint("--show-defaults", "--format=json", *arguments, cwd=root)
    assert done.returncode == 0, done.err
    return json.loads(done.out)


def test_each_default_has_a_row(project):
    done = kibilint("--show-defaults", cwd=project)
    right, wrong, unwatched, total = done.out.splitlines()
    assert done.returncode == 0
    assert right == "docs/settings.md:1:58: right IDLE_SECONDS is 900 seconds (app/conf.py:1)"
    assert wrong == "docs/settings.md:2:59: wrong DRAIN_TIMEOUT is 45, not 30 (app/conf.py:2)"
    assert "unwatched POOL_TTL has 2 definitions that differ (app/a.py:1, app/b.py:1)" in unwatched
    assert "kibilint: watch[" in unwatched
    assert total == "Watching 2 of 3 documented defaults."


def test_the_keys_of_a_row(project):
    row = rows_of(project)[1]
    assert row.pop("reason")
    assert row == {
        "path": "docs/settings.md",
        "line": 2,
        "column": 59,
        "name": "DRAIN_TIMEOUT",
        "status": "wrong",
        "definitions": [{"path": "app/conf.py", "line": 2}],
    }


def test_neither_a_baseline_nor_an_ignore_comment_hides_a_row(project):
    before = rows_of(project)
    kibilint("--write-baseline", "known", cwd=project)
    assert json_report(project, "--baseline=known") == []
    assert rows_of(project, "--baseline=known") == before
    write(project, {"docs/settings.md": f"{MANUAL}\n<!-- kibilint: ignore-file -->\n"})
    assert json_report(project) == []
    assert rows_of(project) == before


# Each defines the setting NAME as VALUE.
DEFINITIONS = (
    "{NAME} = {value}\n",
    "DEFAULT_{NAME} = {value}\n",
    'import os\nlimit = int(os.getenv("{NAME}", "{value}"))\n',
    'parser.add_argument("--{dashed}", type=int, default={value})\n',
    "class Settings:\n    {name}: int = {value}\n",
    'DEFAULTS = {{"{name}": {value}}}\n',
    'def load(conf):\n    return conf.get("{name}", {value})\n',
    "def run({name}={value}): ...\n",
)
STATEMENTS = (
    "`{name}` defaults to {amount}.\n",
    "- `{name}`: a limit (default: {amount})\n",
    "| Name | Default |\n|---|---|\n| `{name}` | {amount} |\n",
    "### `{name}`\n\nDefault: {amount}\n",
    "It is {amount}. <!-- kibilint: watch[{name}] -->\n",
)
# The end of a name, the unit in the text, and how many of the code's unit that is.
UNITS = (
    ("seconds", " seconds", 1),
    ("timeout", " minutes", 60),
    ("ms", " s", 1000),
    ("timeout", "", 1),
    ("bytes", " KiB", 1024),
    ("mb", " MiB", 1),
    ("retries", "", 1),
)


def generated_project(seed, factor):
    """Forty true defaults. With a `factor`, the same texts over code that has changed."""
    choose = random.Random(seed).choice
    files = {"kibilint.toml": 'extend-select = ["wrong-default"]\n'}
    for index in range(40):
        suffix, unit, scale = choose(UNITS)
        number, name = choose([2, 5, 12, 30, 45]), f"{choose('abc') * 3}{index}x_{suffix}"
        names = {"name": name, "NAME": name.upper(), "dashed": name.replace("_", "-")}
        value = number * scale * factor
        files[f"app/m{index}.py"] = choose(DEFINITIONS).format(**names, value=value)
        files[f"docs/p{index}.md"] = choose(STATEMENTS).format(name=name, amount=f"{number}{unit}")
    return files


@pytest.mark.parametrize(("seed", "factor"), [(1, 3), (2, 7), (3, 2)])
def test_a_right_row_gets_an_error_when_its_code_changes_and_is_then_updated(
    tmp_path, seed, factor
):
    write(tmp_path, generated_project(seed, 1))
    watched = {row["path"] for row in rows_of(tmp_path) if row["status"] == "right"}
    assert len(watched) > 30
    assert json_report(tmp_path) == []

    write(tmp_path, generated_project(seed, factor))
    assert {each["path"] for each in json_report(tmp_path)} == watched

    kibilint("--fix", "--update-defaults", cwd=tmp_path)
    assert json_report(tmp_path) == []
    assert {row["path"] for row in rows_of(tmp_path) if row["status"] == "right"} == watched
    assert kibilint("--diff", "--update-defaults", cwd=tmp_path).out == ""


def test_only_the_flag_updates_a_default_and_the_summary_points_to_it(project):
    done = kibilint("--fix", "--unsafe-fixes", cwd=project)
    assert (project / "docs/settings.md").read_text() == MANUAL
    assert "--fix --update-defaults would update 1 documented default" in done.err
    diff = kibilint("--diff", "--update-defaults", cwd=project).out
    assert "+- `DRAIN_TIMEOUT`: how long to wait, in seconds (default: 45)." in diff
    assert kibilint("--fix", "--update-defaults", cwd=project).returncode == 0
    assert (project / "docs/settings.md").read_text() == MANUAL.replace("30", "45")


def test_the_flag_needs_fix_or_diff(project):
    done = kibilint("--update-defaults", cwd=project)
    assert done.returncode == 2
    assert "--fix" in done.err


def test_json_has_the_update_apart_from_the_fixes(project):
    [finding] = json_report(project)
    assert finding["fixes"] == []
    assert [edit["replacement"] for edit in finding["update"]["edits"]] == ["45"]


@pytest.mark.parametrize("filter_flag", ["--baseline=known", "--since=HEAD"])
def test_an_update_leaves_alone_what_was_stale_before(project, filter_flag):
    kibilint("--write-baseline", "known", cwd=project)
    git(project, "add", ".")
    git(project, "commit", "--message=Start")
    write(project, {"app/conf.py": CODE.replace("900", "1200")})
    kibilint("--fix", "--update-defaults", filter_flag, cwd=project)
    assert (project / "docs/settings.md").read_text() == MANUAL.replace("15 min", "20 min")


def test_a_generated_page_is_not_updated(project):
    page = f"<!-- This file is generated. Do not edit. -->\n\n{MANUAL}"
    write(project, {"docs/settings.md": page})
    done = kibilint("--fix", "--update-defaults", cwd=project)
    assert (project / "docs/settings.md").read_text() == page
    assert done.returncode == 1
    assert "not updated: it is generated" in done.err


def test_a_sample_of_the_environment_is_checked_for_defaults_alone(project):
    sample = 'BAD=["`$(", "]\n# Slabs are 64 kiB.\n\n# In seconds (default: 10)\nIDLE_SECONDS=5\n'
    write(project, {".env.example": sample, ".gitignore": ".env.*\n", "docs/settings.md": ""})
    assert [(each["line"], each["rule"]) for each in json_report(project)] == [
        (4, "wrong-duration")
    ]
    assert "wrong-case" in [each["rule"] for each in json_report(project, ".env.example")]


def test_renaming_a_watched_setting_fails_the_run(project):
    page = "It stops after 15 minutes. <!-- kibilint: watch[app.conf.IDLE_SECONDS] -->\n"
    write(project, {"docs/settings.md": page})
    assert json_report(project) == []
    write(project, {"app/conf.py": "REST_SECONDS = 900\n"})
    [finding] = json_report(project)
    assert finding["rule"] == "broken-watch"
    assert "app.conf.IDLE_SECONDS has no definition" in finding["message"]
