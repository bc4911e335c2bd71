"""Whatever a clean file's result rests on, a change to it is reported, in each way to run."""

import random
import shutil
import time

import pytest

import tied_projects
from support import git, kibilint, write

WAYS = {
    "whole": [],
    "named": ["docs/idle.md", "docs/drain.rst", "docs/spool.md", "docs/page.md", "app"],
    "since": ["--since=HEAD"],
    "hook": ["check", "--force-exclude", "--hook", "docs/idle.md", "docs/spool.md", "app/later.py"],
}
# Each is a plugin that makes the cache forget one kind of dependency.
_FORGET_ANSWERS = """
from kibilint.run.cache import project_cache
whole = project_cache.as_json
def without(outcome, *rest):
    outcome.basis = {{key: each for key, each in outcome.basis.items() if key[0] != {kind!r}}}
    return whole(outcome, *rest)
project_cache.as_json = without
"""
OMISSIONS = {
    "read": _FORGET_ANSWERS.format(kind="read"),
    "module": _FORGET_ANSWERS.format(kind="module"),
    "holding": _FORGET_ANSWERS.format(kind="holding"),
    "contents": "cache.project_cache._hash_of_file = lambda path: 'same'",
    "settings": "cache.Cache._key_of = lambda self, job: 'same'",
    "plugin": "cache.code_version = lambda registry: 'same'",
    "late import": "cache.project_cache.version_of_modules = lambda modules: 'same'",
}


class Project:
    def __init__(self, tmp_path, seed, omission=""):
        self.root = tmp_path / "project"
        self.chance = random.Random(seed)
        self.files, self.edits = tied_projects.generate(self.chance)
        self.root.mkdir()
        tied_projects.apply(self.root, self.files)
        setup = f"import sys\nsys.path.append({str(tmp_path / 'rules')!r})\n"
        setup += "sys.dont_write_bytecode = True\nfrom kibilint.run import cache\n"
        rule = "\nfrom kibilint import rule\nidle = rule('idle')(lambda quantity, policy: None)\n"
        write(tmp_path, {"setup.py": setup + omission + rule})
        git(self.root, "init")
        git(self.root, "add", ".")
        git(self.root, "commit", "--message=clean")

    def report(self, *arguments):
        plugins = "--plugin=../setup.py", "--plugin=../rules/house.py"
        done = kibilint(*arguments, "--format=json", *plugins, cwd=self.root)
        assert done.returncode != 2, done.err
        return done.returncode, done.out, done.err

    def change(self, edit):
        tied_projects.apply(self.root, edit.files)
        # Stamps are trusted only once they are older than a tick of the clock.
        if self.chance.random() < 0.5:
            time.sleep(0.06)

    def differences(self, way):
        """The edits after which the cache changes the report. The cache starts out clean."""
        for edit in self.edits:
            assert self.report()[0] == 0
            self.change(edit)
            expected = self.report(*way, "--no-cache")
            assert way or expected[0] == 1, edit.name
            if self.report(*way) != expected:
                yield edit.name
            self.change(tied_projects.undoing(edit, self.files))


@pytest.mark.parametrize(("seed", "way"), list(enumerate(WAYS)))
def test_no_edit_is_hidden(tmp_path, seed, way):
    assert list(Project(tmp_path, seed).differences(WAYS[way])) == []


@pytest.mark.parametrize("kind", OMISSIONS)
def test_leaving_out_any_kind_of_dependency_hides_an_edit(tmp_path, kind):
    assert next(Project(tmp_path, 0, OMISSIONS[kind]).differences([]), None)


@pytest.mark.parametrize("flags", [["--since=HEAD"], ["--write-baseline=new"], ["--init"]])
def test_a_stale_default_is_seen_after_a_clean_run(tmp_path, flags):
    write(tmp_path, {"a.md": "`WARM_SECONDS` defaults to 90 seconds.\n"})
    write(tmp_path, {"conf.py": "WARM_SECONDS = 90\n"})
    git(tmp_path, "init")
    git(tmp_path, "add", ".")
    git(tmp_path, "commit", "--message=clean")
    assert kibilint(cwd=tmp_path).returncode == 0
    write(tmp_path, {"conf.py": "WARM_SECONDS = 1500\n"})
    done = kibilint(*flags, cwd=tmp_path)
    assert "wrong-duration" in done.out or "now lists 1 finding" in done.err


def test_a_package_under_another_folder_name_has_other_imports(tmp_path):
    files = {
        ".git/HEAD": "",
        "__init__.py": "",
        "sizes.py": "MB = 1024 * 1024\n",
        "use.py": "from app.sizes import MB\n\nCAP = 10 * MB  # 10 MB\n",
    }
    write(tmp_path / "app", files)
    time.sleep(0.06)
    assert "si-for-binary" in kibilint(cwd=tmp_path / "app").out
    copy = shutil.copytree(tmp_path / "app", tmp_path / "other")
    time.sleep(0.06)
    assert "si-for-binary" not in kibilint(cwd=copy).out


def test_a_module_that_a_rule_failed_to_import_appears(tmp_path):
    plugin = tied_projects.PLUGIN.format(banned=0).replace(
        "    import house_style\n",
        "    try:\n        import house_style\n    except ImportError:\n        return None\n",
    )
    search = f"import sys\nsys.path.append({str(tmp_path)!r})\n"
    write(tmp_path, {"house.py": search + plugin, "project/a.md": "A page is 7 MiB.\n"})
    assert kibilint("--plugin=../house.py", cwd=tmp_path / "project").returncode == 0
    write(tmp_path, {"house_style.py": "BANNED = 7\n"})
    assert kibilint("--plugin=../house.py", cwd=tmp_path / "project").returncode == 1
