"""What goes wrong on a real machine, and inputs past the limits."""

import errno
import os
import pty
import resource
import signal
import subprocess
import sys

import pytest

from kibilint.cli import main
from kibilint.common import limits
from kibilint.common.errors import FileError
from kibilint.files import disk
from kibilint.reports import terminal
from support import kibilint, write

BAD, GOOD = "A slab is 64 kiB.\n", "A slab is 64 KiB.\n"


def test_fix_writes_through_a_link_and_keeps_the_mode(tmp_path):
    write(tmp_path, {"real/a.md": BAD})
    (tmp_path / "real/a.md").chmod(0o751)
    (tmp_path / "link.md").symlink_to("real/a.md")
    assert kibilint("--format=concise", cwd=tmp_path).out.count("\n") == 1
    assert kibilint("--fix", "link.md", cwd=tmp_path).returncode == 0
    assert (tmp_path / "link.md").is_symlink()
    assert (
        (tmp_path / "real/a.md").read_text(),
        (tmp_path / "real/a.md").stat().st_mode & 0o777,
    ) == (GOOD, 0o751)


def test_a_full_disk_leaves_the_file_whole(tmp_path):
    write(tmp_path, {"big.md": BAD + "word\n" * 5000, "small.md": BAD})
    done = kibilint(
        "--fix",
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert (done.returncode, "big.md: not fixed" in done.err, "big.md:1:14" in done.out) == (
        2,
        True,
        True,
    )
    assert {path.name: path.read_text()[: len(BAD)] for path in tmp_path.iterdir()} == {
        "big.md": BAD,
        "small.md": GOOD,
    }


def test_a_read_only_folder(tmp_path, monkeypatch, capfd):
    def refuse(*arguments):
        raise PermissionError(errno.EACCES, "Permission denied")

    write(tmp_path, {"a.md": BAD})
    monkeypatch.setattr(disk, "open", refuse, raising=False)
    assert main(["--fix", str(tmp_path)]) == 2
    assert "a.md: not fixed: permission denied" in capfd.readouterr().err
    assert (tmp_path / "a.md").read_text() == BAD


def test_an_interrupt_says_what_was_not_fixed(tmp_path, monkeypatch, capfd):
    calls = []

    def interrupt_the_second(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise KeyboardInterrupt

    write(tmp_path, dict.fromkeys(["a.md", "b.md", "c.md"], BAD))
    monkeypatch.setattr(os, "fsync", interrupt_the_second)
    with pytest.raises(KeyboardInterrupt):
        main(["--fix", str(tmp_path)])
    [line] = capfd.readouterr().err.splitlines()
    assert "interrupted after fixing 1 of 3 files" in line
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "a.md": GOOD,
        "b.md": BAD,
        "c.md": BAD,
    }


@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129)])
def test_a_signal_leaves_no_temporary_file(tmp_path, name, code):
    plugin = f"import os, signal\nos.fsync = lambda _: os.kill(os.getpid(), signal.{name})\n"
    plugin += "from kibilint import rule\n@rule('quiet')\ndef quiet(quantity, policy): ...\n"
    write(tmp_path, {"docs/a.md": BAD, "stop.py": plugin})
    done = kibilint(
        "--fix",
        "--plugin=stop.py",
        "docs",
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(getattr(signal, name), signal.SIG_DFL),
    )
    assert (done.returncode, os.listdir(tmp_path / "docs")) == (code, ["a.md"])
    assert "interrupted after fixing 0 of 1 files" in done.err


def test_fix_works_where_the_owner_cannot_be_set(tmp_path, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.EINVAL, "Invalid argument")

    write(tmp_path, {"a.md": BAD})
    monkeypatch.setattr(os, "chown", refuse)
    assert main(["--fix", str(tmp_path)]) == 0
    assert (tmp_path / "a.md").read_text() == GOOD


def test_a_file_that_changed_meanwhile_is_kept(tmp_path):
    write(tmp_path, {"a.md": "newer"})
    with pytest.raises(FileError, match="changed while"):
        disk.replace(str(tmp_path / "a.md"), b"fixed", expected=b"older")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.md": "newer"}


def test_odd_files_neither_hang_nor_end_the_run(tmp_path):
    write(
        tmp_path,
        {
            "good.md": BAD,
            "binary.py": b"\0\1\2\xff" * 9,
            "coding.py": "# coding: nonesuch\n# 4 kiB ü\n",
        },
    )
    os.mkfifo(tmp_path / "pipe.md")
    for name, target in {"broken.md": "nowhere", "loop.md": "loop.md", "folder": "."}.items():
        (tmp_path / name).symlink_to(target)
    for arguments in ([], sorted(set(os.listdir(tmp_path)) - {"folder"})):
        done = kibilint("--format=concise", *arguments, cwd=tmp_path)
        assert (done.returncode, done.out.count("\n")) == (2, 1)
        assert all(
            name in done.err
            for name in ("pipe.md", "broken.md", "loop.md", "binary.py: it is a binary", "nonesuch")
        )


def test_a_closed_pipe(tmp_path):
    write(tmp_path, {"a.md": BAD * 2000})
    with subprocess.Popen(
        [sys.executable, "-m", "kibilint", "-q"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


@pytest.mark.parametrize(("waited", "shown"), [(0.5, b""), (3, b"\rChecked 7 files")])
def test_progress_appears_after_two_seconds_on_a_terminal(monkeypatch, waited, shown):
    reader, writer = pty.openpty()
    with open(writer, "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        patch.setattr(terminal.time, "monotonic", lambda: waited)
        terminal.Progress(0, quiet=False).advance(7)
        print("|", end="", file=stream, flush=True)
        received = b""
        while not received.endswith(b"|"):
            received += os.read(reader, 100)
    os.close(reader)
    assert received == shown + b"|"


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))


PAST_A_LIMIT = {
    "large.md": (lambda: b" " * (limits.FILE_BYTES + 1), "32 MiB"),
    "units.md": (lambda: "1 KB " * 100_001, "100,000 units"),
    "quotes.md": (lambda: ">" * 500 + " 4 kiB\n", "64 deep"),
    "lists.md": (lambda: "".join("  " * n + "- 4 kiB\n" for n in range(300)), "64 deep"),
    "lists.rst": (lambda: "".join("  " * n + "- 4 kiB\n\n" for n in range(300)), "64 deep"),
    "quotes.rst": (lambda: "".join(" " * n + "4 kiB\n\n" for n in range(500)), "64 deep"),
    "brackets.py": (lambda: "x = " + "(" * 500 + "1024" + ")" * 500 + "  # 1 KB\n", "64 deep"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused(tmp_path, name):
    content, limit = PAST_A_LIMIT[name]
    write(tmp_path, {name: content(), "other.md": BAD})
    done = kibilint("--format=concise", cwd=tmp_path, preexec_fn=cap_memory)
    assert (done.returncode, done.out.startswith("other.md:1:14")) == (2, True)
    assert f"{name}: " in done.err
    assert limit in done.err


def test_what_is_too_large_to_evaluate_proves_nothing(tmp_path):
    expressions = [
        "+".join(["1024"] * 1000),
        "+".join(["1024"] * 20_000),
        "-" * 5000 + "1024",
        "x" + ".y" * 5000,
        "x" + "()" * 5000,
        '"a" ' * 5000,
        "1 if a else " * 2000 + "1",
        "lambda a, b: " * 2000 + "1",
        'f"{' + "+".join(["1"] * 20_000) + '}"',
        "9**9**9",
        "9" * 9000,
    ]
    chain = (
        "v0 = 1\n"
        + "".join(f"v{n + 1} = v{n} * v{n} + v{n}\n" for n in range(2000))
        + 'print(f"{v2000} MB")\n'
    )
    files = {
        f"{n}.py": f"LIMIT = {each}  # 3 MB\n# A slab is 64 kiB.\n"
        for n, each in enumerate(expressions)
    }
    write(tmp_path, files | {"chain.py": chain, "digits.md": "9" * 9000 + " bytes (3 MB)\n"})
    done = kibilint("--statistics", "--jobs=1", cwd=tmp_path, preexec_fn=cap_memory)
    assert (done.returncode, done.out.split()) == (
        1,
        [str(len(expressions)), "warning", "wrong-case"],
    )


def test_a_table_that_cannot_be_redrawn_is_left_alone(tmp_path):
    table = ":size: =================  =\n    4 KB (4096 bytes)  a\n    =================  =\n"
    write(tmp_path, {"a.rst": table})
    done = kibilint("--fix", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "a.rst").read_text()) == (1, table)
    assert 'a.rst: withheld the fix "Write KiB" at line 2, column 7' in done.err
    assert "si-for-binary" in done.out
    assert "[*]" not in done.out
