"""`--completions`, in each shell that is installed."""

import shutil
import subprocess

import pytest

from support import kibilint

# Each loads the script, and prints what is offered after `kibilint --format j`.
_ASK = {
    "bash": """source ./script; COMP_WORDS=(kibilint --format j); COMP_CWORD=2
        $(complete -p kibilint | sed 's/.*-F \\([^ ]*\\).*/\\1/'); echo "${COMPREPLY[@]}" """,
    "fish": "source ./script; complete --do-complete 'kibilint --format j' | cut -f1",
}


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_the_script_has_flags_formats_and_rules(tmp_path, shell):
    done = kibilint("--completions", shell, cwd=tmp_path)
    assert done.returncode == 0
    assert all(word in done.out for word in ("unsafe-fixes", "junit", "wrong-duration"))
    if shutil.which(shell):
        (tmp_path / "script").write_text(done.out)
        assert subprocess.run([shell, "-n", "script"], cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("shell", _ASK)
def test_a_value_is_completed(tmp_path, shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    (tmp_path / "script").write_text(kibilint("--completions", shell, cwd=tmp_path).out)
    env = {"HOME": str(tmp_path), "PATH": "/usr/bin:/bin"}
    command = [shutil.which(shell), "-c", _ASK[shell]]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert sorted(done.stdout.split()) == ["json", "junit"], done.stderr
