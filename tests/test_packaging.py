"""The GitHub action, and the samples that the README shows."""

import os
import subprocess
import sys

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


def test_the_readme_shows_a_real_finding():
    shown = (ROOT / "README.md").read_text("utf-8").split("```")[1].strip()
    assert shown.count("\n") > 3
    assert shown in kibilint("sample", cwd=ROOT).out
