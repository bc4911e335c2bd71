"""Helpers that the tests share."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

import warm_process
from kibilint.engine.plugins import registry
from kibilint.fix import passes
from kibilint.fix.updates import with_updates_as_fixes
from kibilint.project import discovery, excludes, includes, settings
from kibilint.project.resolver import Project
from kibilint.project.workspace import Inquiry, Workspace
from kibilint.run.jobs import engine_for

ROOT = Path(__file__).parents[2]
MARK = re.compile(r"⟦([^¦⟧]+)¦([^¦⟧]+)(?:¦(none|safe|unsafe|update)(?::([^⟧]+))?)?⟧")


class Case(NamedTuple):
    name: str
    file: str
    settings: str
    body: str
    says: tuple[str, ...] = ()  # the message of each finding
    proofs: tuple[str, ...] = ()  # the text that each finding underlines
    others: tuple[tuple[str, str], ...] = ()  # the name and text of each other file of its project

    @property
    def text(self):
        return MARK.sub(r"\1", self.body)

    def fixed(self, kinds):
        return MARK.sub(lambda mark: mark[4] if mark[3] in kinds else mark[1], self.body)


def cases_in(path):
    """A case of several files gives one `Case` for each."""
    for block in re.split(r"^=== (?=.* \| )", path.read_text("utf-8"), flags=re.M)[1:]:
        head, body = block.split("\n", 1)
        name, file, *lines = head.split(" | ")
        parts = [file, *re.split(r"(?m)^--- ([\w./-]*\.\w+)\n", body)]
        files = dict(zip(parts[::2], parts[1::2], strict=True))
        for file, body in files.items():
            says = tuple(re.findall(r"^--- says: (.*)", body, flags=re.M))
            proofs = tuple(re.findall(r"^--- proof: ?(.*)", body, flags=re.M))
            others = tuple(
                (other, MARK.sub(r"\1", _without_notes(text)))
                for other, text in files.items()
                if other != file
            )
            title = f"{path.stem}: {name}" + (f" ({file})" if others else "")
            yield Case(title, file, "\n".join(lines), _without_notes(body), says, proofs, others)


def _without_notes(body):
    return re.sub(r"(?m)^--- (?:says|proof):.*\n?", "", body).rstrip("\n") + "\n"


def load_cases():
    for path in sorted((ROOT / "tests" / "cases").glob("*.txt")):
        yield from cases_in(path)


def project_with(toml):
    loaded = registry(())
    found = settings.from_table(tomllib.loads(toml), "/project", loaded.rules)
    return Project(loaded, settings.Settings("/project"), found)


def checker(name, toml="", *, head="", others=(), **options):
    """The file's type, and a function that checks a text as that file. `head` has any shebang.

    `others` are the names and texts of the project's other files. Nothing is on disk.
    """
    project, path = project_with(toml), f"/project/{name}"
    engine = engine_for((), project.settings_for(path).selection)
    file_type = includes.type_when_named(path, project, head.encode)
    buffers = {os.path.abspath(f"/project/{other}"): text for other, text in others}
    buffers[os.path.abspath(path)] = head
    if project.settings_for(path).is_cross_file:
        workspace, root = Workspace(project, buffers), os.path.abspath("/project")
        options["sources"] = Inquiry(workspace, root, os.path.abspath(path), {})

    included = includes.in_folder(path, project, head.encode)

    def check(text):
        checked = engine.check(text, file_type, name, **options)
        assert not checked.errors
        if included and included.only_defaults:
            checked.findings = [each for each in checked.findings if each.is_about_default]
        return checked

    return file_type, check


def is_skipped(case):
    """Whether a walk over a folder would pass over this case's file."""
    return walk_skips(f"/project/{case.file}", case.text, project_with(case.settings))


def walk_skips(path, text, project):
    """Whether a walk over a folder would pass over a file, by its absolute path or its text."""
    included = includes.in_folder(path, project, text.encode)
    if included is None or discovery.is_excluded_file(path, included.file_type, project):
        return True
    return project.has_default_excludes(path) and excludes.is_generated(text, included.file_type)


def findings(text, name="x.md", toml="", **options):
    return checker(name, toml, head=text, **options)[1](text).findings


def fixed(text, name="x.md", toml="", unsafe=False, others=()):
    file_type, check = checker(name, toml, head=text, others=others)
    return passes.fix(text, file_type, check, unsafe=unsafe, name=name).text


def updated(text, name="x.md", toml="", others=()):
    """The text after `--fix --update-defaults`."""
    file_type, check = checker(name, toml, head=text, others=others)

    def check_with_updates(text):
        return with_updates_as_fixes(check(text))

    return passes.fix(text, file_type, check_with_updates, unsafe=False, name=name).text


def kibilint(*arguments, cwd, stdin=b"", env=None, fresh=False, **options):
    """Run the real command, in a fork of a warm process where that behaves the same.

    Pass `fresh=True` to test how Python starts or exits, or what it imports. A new Python is also
    started for any option of `subprocess.run`, and for a variable such as LC_ALL or PYTHONPATH.
    """
    arguments = [str(argument) for argument in arguments]
    env = os.environ if env is None else env
    if fresh or options or not warm_process.can_run(cwd, env):
        done = subprocess.run(
            [sys.executable, "-m", "kibilint", *arguments],
            cwd=cwd,
            env=env,
            input=stdin,
            capture_output=True,
            timeout=warm_process.MAX_SECONDS,
            **options,
        )
    else:
        done = warm_process.run(arguments, cwd, stdin, env)
    done.out, done.err = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
    assert "Traceback" not in done.err
    return done


def json_report(root, *arguments):
    """The findings of a run that could check everything."""
    done = kibilint("--format=json", *arguments, cwd=root)
    assert done.returncode != 2, done.err
    return json.loads(done.out)


def write(root, files):
    for name, content in files.items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())


def git(root, *arguments):
    """Run git, and return its output."""
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "-c",
        "commit.gpgsign=false",
    ]
    return subprocess.run(
        ["git", *identity, *map(str, arguments)], cwd=root, check=True, capture_output=True
    ).stdout
