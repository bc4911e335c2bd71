"""Measures speed and memory, each beside its yardstick in the same run.

usage: python benchmarks/run.py TREE [tree|warm|start|commit|growth|memory|editor]...

TREE holds one folder for each repository, and each is named as a project of its own.
It needs `typos` and `codespell` on the PATH, and shows `vale` and `rg` too if they are there.
The release that it compares with is taken from this repository's history.
"""

import compileall
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median

import kibilint
import kibilint_rules
from editor import edit_latency
from inputs import GROWING

CACHED = ["kibilint", "--isolated", "--format=concise"]
KIBILINT = [*CACHED, "--no-cache"]
RELEASE = "01aba30"
# One rule for units, which is as near as Vale comes to kibilint.
VALE_FILES = {
    ".vale.ini": "StylesPath = styles\n[*.{md,py}]\nBasedOnStyles = Units\n",
    "styles/Units/Case.yml": (
        "extends: substitution\nmessage: Write %s\nswap: " + json.dumps({"kiB": "KiB", "KB": "kB"})
    ),
}


def released(folder):
    """The command of the earlier release, on the same Python and libraries."""
    archive = ["git", "archive", RELEASE, "src", "rules"]
    data = subprocess.run(archive, cwd=Path(__file__).parents[1], capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(data.stdout)) as files:
        files.extractall(folder)
    compileall.compile_dir(folder, quiet=1)
    return ["env", f"PYTHONPATH={folder}/src{os.pathsep}{folder}/rules", *KIBILINT]


def vale(folder):
    """The command of Vale, with its settings in `folder`."""
    for name, text in VALE_FILES.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text)
    return ["vale", f"--config={folder}/.vale.ini"]


def contest(title, arguments, cwd, rounds, peers):
    """Time kibilint, the earlier release and each of `peers` that is there, on the same files."""
    with tempfile.TemporaryDirectory() as folder:
        known = {"typos": ["typos"], "codespell": ["codespell"], "vale": vale(folder)}
        known["rg"] = ["rg", "--count", "--ignore-case", "[kmg]i?b"]
        others = {RELEASE: released(folder)} | {
            name: known[name] for name in peers if shutil.which(name)
        }
        commands = [[*command, *arguments] for command in (KIBILINT, *others.values())]
        ours, *theirs = side_by_side(commands, cwd, rounds)
    for name, times in zip(others, theirs, strict=True):
        compare(title, ours, times, name)


def measure(command, cwd):
    """The wall time in seconds, and the peak memory of the largest process in bytes."""
    started = time.perf_counter()
    process = subprocess.Popen(
        command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if command[0] == "kibilint" and process.returncode not in (0, 1):
        sys.exit(f"kibilint exited with {process.returncode} in {cwd}")
    return time.perf_counter() - started, usage.ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def side_by_side(commands, cwd, rounds):
    """Each command's times. They take turns, so that a busy spell slows all alike."""
    runs = [[measure(command, cwd)[0] for command in commands] for _ in range(rounds + 1)]
    return list(zip(*runs[1:], strict=True))


def compare(title, ours, theirs, name):
    ratios = sorted(first / second for first, second in zip(ours, theirs, strict=True))
    print(
        f"{title}: kibilint {median(ours):.3f} s, {name} {median(theirs):.3f} s; "
        f"ratio {median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})"
    )


def projects(tree):
    return sorted(os.listdir(tree))


def findings_in(tree):
    command = [*CACHED, "--format=json", *projects(tree)]
    return json.loads(subprocess.run(command, cwd=tree, capture_output=True).stdout)


def warm(tree):
    """A second run, and one after an edit to a file that a manual's finding rests on."""
    with tempfile.TemporaryDirectory(dir=Path(tree).resolve().parent) as folder:
        shutil.copytree(tree, folder, copy_function=os.link, symlinks=True, dirs_exist_ok=True)
        steps = (step for finding in findings_in(folder) for step in finding["evidence"])
        code = Path(folder, next(step["path"] for step in steps if "path" in step))
        command = CACHED + projects(folder)
        unchanged, edited, typos = [], [], []
        for _ in range(5):
            measure(command, folder)
            unchanged.append(measure(command, folder)[0])
            data = code.read_bytes()
            code.unlink()  # it is a link to the tree's own file
            code.write_bytes(data + b"# edited\n")
            edited.append(measure(command, folder)[0])
            typos.append(measure(["typos", "."], folder)[0])
    compare("whole tree, unchanged", unchanged, typos, "typos")
    compare(f"whole tree, after an edit to {code.name}", edited, typos, "typos")


def whole_tree(tree):
    contest("whole tree", projects(tree), tree, 3, ["typos", "rg"])


def start(tree):
    files = {
        "one small file with no unit": ("a.md", "# Title\n\nA short text with no unit in it.\n"),
        "one small Python file with a finding": ("a.py", "LIMIT = 10 * 1024 * 1024  # 10 MB\n"),
    }
    for title, (name, text) in files.items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_text(text)
            contest(title, [name], folder, 15, ["codespell", "vale"])


def commit(tree):
    """Twenty of the tree's files with findings, evenly spread over all that have some."""
    paths = sorted({finding["path"] for finding in findings_in(tree)})
    chosen = paths[:: max(len(paths) // 20, 1)][:20]
    size = sum(Path(tree, path).stat().st_size for path in chosen)
    title = f"{len(chosen)} files with findings, {size / 1e6:.1f} MB"
    contest(title, chosen, tree, 7, ["typos", "codespell", "vale"])


def growth(tree):
    for name, make in GROWING.items():
        times, peak = [], 0
        for scale in (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                for path, text in make(scale).items():
                    Path(folder, path).write_text(text, "utf-8")
                command = ["kibilint", "--no-cache", "--jobs=1", "--extend-include=*"]
                runs = [measure(command, folder) for _ in range(2)]
                times.append(min(seconds for seconds, _ in runs))
                peak = runs[-1][1]
        print(
            f"ten times {name}: {times[0]:.2f} s to {times[1]:.2f} s; "
            f"ratio {times[1] / times[0]:.1f}; {peak / 1e6:.0f} MB"
        )


def memory(tree):
    """On the whole tree, and on one project that is ten copies of its largest."""
    whole = measure(KIBILINT + projects(tree), tree)
    largest = max(
        Path(tree).iterdir(), key=lambda each: sum(f.stat().st_size for f in each.rglob("*"))
    )
    once = measure(KIBILINT, largest)
    with tempfile.TemporaryDirectory(dir=Path(tree).resolve().parent) as folder:
        for copy in range(10):
            shutil.copytree(largest, Path(folder, str(copy)), copy_function=os.link, symlinks=True)
        tenfold = measure(CACHED, folder)
    print(
        f"peak memory: {whole[1] / 1e6:.0f} MB; on ten copies of {largest.name} "
        f"{tenfold[1] / 1e6:.0f} MB, in {tenfold[0] / once[0]:.1f} times the time of one"
    )


def editor(tree):
    compare("an edit to 5,000 lines", *edit_latency(), "ast.parse")


PARTS = {
    "tree": whole_tree,
    "warm": warm,
    "start": start,
    "commit": commit,
    "growth": growth,
    "memory": memory,
    "editor": editor,
}


def main(tree, *parts):
    # An installed package has its bytecode; a checkout may not.
    for package in (kibilint, kibilint_rules):
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as cache:
        os.environ["KIBILINT_CACHE_DIR"] = cache
        for part in parts or PARTS:
            PARTS[part](tree)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
