"""The manual's commands, settings, examples and links are true."""

import re
import shlex
import shutil
import tomllib

import pytest
from markdown_it import MarkdownIt

from kibilint.cli import main
from kibilint.project import settings
from support import ROOT, findings, git, kibilint, project_with, write

PAGES = {
    str(path.relative_to(ROOT)): path.read_text("utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
}
SUFFIXES = {"python": "py", "markdown": "md", "go": "go", "c": "c"}
# The sample has errors that no fix removes, so a command exits with 1 unless it has one of these.
EXITS_WITH_ZERO = {
    "rule",
    "--completions",
    "--init",
    "--show-files",
    "--show-settings",
    "--write-baseline",
    "--baseline",  # the command before it wrote that baseline
    "--diff",  # the command before it applied every fix
    "server.go",  # the only file that is checked, and it has no fault
}


def blocks(pattern):
    """The fenced blocks whose info string matches, each with its place as the test's name."""
    found = [
        pytest.param(token.info, token.content, id=f"{name}:{token.map[0] + 1}")
        for name, page in PAGES.items()
        for token in MarkdownIt().parse(page)
        if token.type == "fence" and re.fullmatch(pattern, token.info)
    ]
    assert found
    return found


def plugin_source():
    return re.search(r"```python\n(.*?)```", PAGES["docs/plugins.md"], flags=re.S)[1]


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The sample, with the other files that the manual's commands name."""
    shutil.copytree(ROOT / "sample", tmp_path / "docs")
    write(
        tmp_path,
        {
            "server.go": "package main\n",
            "time_symbol.py": plugin_source(),
            "kibilint.toml": 'baseline = "known"\n',
            "known": '{"kibilint-baseline": 1}\n',
        },
    )
    git(tmp_path, "init", "--initial-branch=main")
    git(tmp_path, "commit", "--allow-empty", "--message=Start")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("info", "script"), [each for each in blocks("sh") if each.values[1].startswith("kibilint")]
)
def test_commands_run(project, info, script):
    for line in script.splitlines():
        _, *arguments = shlex.split(line, comments=True)
        if "--init" in arguments:
            (project / "kibilint.toml").unlink()  # it is for a project that is not set up
        expected = 0 if EXITS_WITH_ZERO.intersection(arguments) else 1
        done = kibilint(*arguments, cwd=project)
        assert done.returncode == expected, f"{line}\n{done.err}"


@pytest.mark.parametrize(
    ("info", "toml"), [each for each in blocks("toml") if "tool.kibilint" in each.values[1]]
)
def test_settings_load(project, info, toml):
    (project / "kibilint.toml").unlink()
    write(project, {"pyproject.toml": toml})
    assert main(["--quiet", "--exit-zero"]) == 0


def test_settings_in_running_text_load():
    keys = "|".join(settings.KEYS)
    found = re.findall(rf"`((?:{keys}) = [^`]+)`", "".join(PAGES.values()))
    assert len(found) > 5
    for line in found:
        assert project_with(line).settings_for("/project/a.md").selection.rules


@pytest.mark.parametrize(("info", "text"), blocks(r"\w+ (bad|good)"))
def test_examples_are_reported_as_they_say(info, text):
    language, word = info.split()
    assert bool(findings(text, f"example.{SUFFIXES[language]}")) == (word == "bad")


def test_every_flag_and_setting_is_listed(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    flags = set(re.findall(r"--([a-z-]+)", capsys.readouterr().out)) - {"help"}
    listed = re.findall(r"`(?:--)?([a-z-]+)", PAGES["docs/settings.md"])
    assert (flags | set(settings.KEYS)) - set(listed) == set()


def test_the_plugin_guide_works(project):
    guide = PAGES["docs/plugins.md"]
    page = re.search(r"````markdown\n(.*?)````", guide, flags=re.S)[1]
    write(project, {"time_symbol.md": page, "a.md": "Wait for 5 secs.\n"})
    kibilint("--plugin", "time_symbol.py", "--fix", "a.md", cwd=project)
    assert (project / "a.md").read_text() == "Wait for 5 s.\n"
    shown = kibilint("rule", "--plugin", "time_symbol.py", "time-symbol", cwd=project).out
    assert "Reported:\n\n    Wait for 5 secs.\n\nAfter --fix:\n\n    Wait for 5 s.\n" in shown
    assert "```" not in shown
    shown = tomllib.loads(re.search(r"```toml\n(.*?)```", guide, flags=re.S)[1])
    real = tomllib.loads((ROOT / "docs/example-plugin/pyproject.toml").read_text())
    assert shown["project"]["entry-points"] == real["project"]["entry-points"]


def test_the_sample_has_the_faults_that_the_readme_shows():
    done = kibilint("--isolated", "sample", "--format=concise", cwd=ROOT)
    assert done.returncode == 1
    for rule in ("si-for-binary", "wrong-quantity", "wrong-duration", "unit-mismatch"):
        assert f"error[{rule}]" in done.out


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page, flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[name]):
        path = (ROOT / name).parent / target if target else ROOT / name
        assert path.exists(), target
        assert not anchor or anchor in anchors_of(path.read_text("utf-8")), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    assert [name for name in PAGES if f"({name})" not in PAGES["README.md"]] == ["README.md"]
