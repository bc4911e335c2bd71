"""The GitHub action, and the samples that the README shows."""

import os
import subprocess
import sys
import venv

import pytest
from ruamel.yaml import YAML

from support import ROOT, kibilint, write


def test_the_action_fits_its_schema():
    command = [
        sys.executable,
        "-m",
        "check_jsonschema",
        "--builtin-schema",
        "vendor.github-actions",
        "action.yml",
    ]
    assert subprocess.run(command, cwd=ROOT, check=False).returncode == 0


def test_the_action_takes_its_inputs_as_data(tmp_path):
    steps = YAML(typ="safe").load(ROOT / "action.yml")["runs"]["steps"]
    assert not any("${{" in step.get("run", "") for step in steps)
    write(tmp_path, {"a $(touch ran) b.md": "4 kiB and 4KiB\n", "skipped.md": "4 kiB\n"})
    inputs = {
        "INPUT_PATHS": "a $(touch ran) b.md\n",
        "INPUT_FORMAT": "github",
        "INPUT_ARGS": "--strict --quiet",
    }
    env = (
        os.environ
        | dict.fromkeys(steps[-1]["env"], "")
        | inputs
        | {"PYTHON": sys.executable, "RUNNER_TEMP": str(tmp_path)}
    )
    done = subprocess.run(
        ["bash", "-e", "-c", steps[-1]["run"]],
        cwd=tmp_path,
        env=env,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (
        done.returncode,
        done.stdout.count("::warning file=a $(touch ran) b.md,"),
        done.stderr,
    ) == (1, 2, "")
    assert not (tmp_path / "ran").exists()


def run_step(name, workspace, python, temporary):
    """Run one of the action's scripts with no inputs, and with the workspace on the import path."""
    steps = YAML(typ="safe").load(ROOT / "action.yml")["runs"]["steps"]
    step = next(step for step in steps if step.get("name") == name)
    variables = dict.fromkeys(step["env"], "") | {
        "PYTHON": str(python),
        "PYTHONPATH": str(workspace),
        "RUNNER_TEMP": str(temporary),
        "GITHUB_ACTION_PATH": str(ROOT),
        "LD_LIBRARY_PATH": "",
    }
    command = ["bash", "-e", "-c", step["run"]]
    return subprocess.check_output(command, cwd=workspace, env=os.environ | variables, text=True)


def test_the_action_does_not_take_pip_from_the_workspace(tmp_path):
    venv.create(tmp_path / "python", symlinks=True)
    packages = next(tmp_path.glob("python/lib/*/site-packages"))
    write(packages, {"pip.py": "print('the installed pip')"})
    write(tmp_path, {"workspace/pip.py": "print('the checked tree')"})
    python = tmp_path / "python/bin/python"
    output = run_step("Install kibilint", tmp_path / "workspace", python, tmp_path)
    assert output == "the installed pip\n"


@pytest.mark.parametrize("step", ["Install kibilint", "Run kibilint"])
def test_the_action_tells_python_where_its_library_is(tmp_path, step):
    write(tmp_path, {"bin/python": '#!/bin/sh\nprintf %s "$LD_LIBRARY_PATH"\n'})
    (tmp_path / "bin/python").chmod(0o755)
    output = run_step(step, tmp_path, tmp_path / "bin/python", tmp_path)
    assert os.path.normpath(output) == str(tmp_path / "lib")


def test_the_readme_shows_a_real_finding():
    shown = (ROOT / "README.md").read_text("utf-8").split("```")[3].strip()
    assert shown.count("\n") > 3
    assert shown in kibilint("sample", cwd=ROOT).out
