"""The workflows in docs/ci.md."""

import json
import os
import re
import subprocess
import sys

import pytest
from ruamel.yaml import YAML

from support import ROOT, write

BLOCKS = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "ci.md").read_text("utf-8"), flags=re.S)
WORKFLOWS = [block for block in BLOCKS if "runs-on:" in block]


def run_action(inputs, folder):
    """Run the action's last step as GitHub would, and return its exit code."""
    action = YAML(typ="safe").load(ROOT / "action.yml")
    step = action["runs"]["steps"][-1]
    # Stands for the step that installs the package.
    temporary = folder.parent
    (temporary / "kibilint").symlink_to(ROOT / "src")
    env = os.environ | dict.fromkeys(step["env"], "")
    env |= {"PYTHON": sys.executable, "RUNNER_TEMP": str(temporary)}
    for name, declared in action["inputs"].items():
        env["INPUT_" + name.upper().replace("-", "_")] = inputs.get(name, declared["default"])
    command = ["bash", "-e", "-c", step["run"]]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True).returncode


def runs_after_a_failure(step):
    """A condition with no status function implies `success()`."""
    return step.get("if") in ("${{ !cancelled() }}", "always()")


def test_the_workflows_fit_their_schema(tmp_path):
    files = {f"{number}.yml": text for number, text in enumerate(WORKFLOWS)}
    write(tmp_path, files)
    schema = "--builtin-schema=vendor.github-workflows"
    command = [sys.executable, "-m", "check_jsonschema", schema, *files]
    assert subprocess.run(command, cwd=tmp_path).returncode == 0


@pytest.mark.parametrize(
    ("files", "code", "results"),
    [
        ({"a.md": "4 KiB\n"}, 0, 0),
        ({"a.md": "4 kiB\n"}, 1, 1),
        ({"a.md": "4 kiB\n", "kibilint.toml": "strikt = true"}, 2, 0),
    ],
)
def test_code_scanning_gets_a_report_however_the_run_ends(tmp_path, files, code, results):
    (text,) = [each for each in WORKFLOWS if "upload-sarif" in each]
    workflow = YAML(typ="safe").load(text)
    _, check, upload = workflow["jobs"]["units"]["steps"]
    checkout = tmp_path / "checkout"
    write(checkout, files)
    assert run_action(check["with"], checkout) == code
    assert code == 0 or runs_after_a_failure(upload)
    assert workflow["permissions"]["security-events"] == "write"
    (run,) = json.loads((checkout / upload["with"]["sarif_file"]).read_text("utf-8"))["runs"]
    assert len(run["results"]) == results
    assert run["invocations"][0]["executionSuccessful"] == (code != 2)
