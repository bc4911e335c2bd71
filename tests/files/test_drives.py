"""Paths on different drives, with Windows' path rules in place of this platform's."""

import ntpath
from types import SimpleNamespace

import pytest

from kibilint.engine import plugins
from kibilint.files import paths
from kibilint.project import baseline
from kibilint.reports import checkout
from support import ROOT


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    windows_os = SimpleNamespace(
        path=ntpath, sep="\\", getcwd=lambda: "C:\\work", fsencode=str.encode
    )
    for module in (paths, plugins, baseline, checkout):
        monkeypatch.setattr(module, "os", windows_os)


@pytest.mark.parametrize(
    ("path", "key"),
    [
        ("C:\\work\\docs\\a.md", "docs/a.md"),
        ("D:\\docs\\a.md", "D:/docs/a.md"),
        ("D:\\a.md", "D:/a.md"),
        ("\\\\host\\share\\docs\\a.md", "//host/share/docs/a.md"),
    ],
)
def test_a_baseline_on_another_drive(path, key):
    assert baseline.Baseline("C:\\work\\baseline").key(path) == key


def test_a_missing_plugin_on_another_drive():
    with pytest.raises(FileNotFoundError, match=r"there is no file D:\\rules.py"):
        plugins.load_plugin("D:\\rules.py")


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("c:\\Work\\docs\\a.md", "docs/a.md"),
        ("C:\\work-old\\a.md", "C:/work-old/a.md"),
        ("D:\\work\\a.md", "D:/work/a.md"),
    ],
)
def test_a_path_in_a_report(path, name):
    assert checkout.from_root(path, "C:\\work") == name


def test_nothing_else_calls_relpath():
    """It raises an error across drives, so the package uses `relative_path`."""
    sources = (ROOT / "src").rglob("*.py")
    assert [each.name for each in sources if "relpath(" in each.read_text("utf-8")] == ["paths.py"]
