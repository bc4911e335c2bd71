"""Files as people save them."""

import codecs
import json
import os

import docutils
import pytest

from support import findings, fixed, kibilint, write

TEXTS = {
    "a.md": "# Größe\n\nA page is 4 KB (4096 bytes).\n\n    4 kiB\n\nA slab is 64 kiB.\n",
    "a.rst": "Größe\n=====\n\nA page is 4 KB (4096 bytes)::\n\n    4 kiB\n\nA slab is 64 kiB.\n",
    "a.py": '"""Größe."""\n\nif True:\n    PAGE = 4096  # 4 KB\n    x = "4 kiB"\n'
    "# A slab is 64 kiB.\n",
}
WAYS = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16-le": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: codecs.BOM_UTF32_LE + text.encode("utf-32-le"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed": lambda text: text.replace("\n", "\r\n", 2).replace(".\n\n", ".\r\r").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "tabs": lambda text: text.replace("    ", "\t").encode(),
    "form feeds": lambda text: text.replace("A slab", "A\fslab").encode(),
    "no-break spaces": lambda text: text.replace("4 ", "4\u00a0").encode(),
    "a stray zero": lambda text: text.replace("Größe", "Gr\0ße").encode(),
    "thin spaces": lambda text: text.replace("4 ", "4\u2009").encode(),
}


def places(root):
    found = json.loads(kibilint("--format=json", cwd=root).out)
    return [(each["path"], each["line"], each["text"], each["rule"]) for each in found]


@pytest.fixture(scope="module")
def clean_places(tmp_path_factory):
    root = tmp_path_factory.mktemp("clean")
    write(root, TEXTS)
    found = places(root)
    assert len(found) == 6
    return found


@pytest.mark.parametrize("save", WAYS.values(), ids=WAYS)
def test_the_same_findings_and_only_the_labels_change(tmp_path, clean_places, save):
    write(tmp_path, {name: save(text) for name, text in TEXTS.items()})
    assert places(tmp_path) == clean_places
    assert kibilint("--fix", "--quiet", cwd=tmp_path).returncode == 0
    for name, text in TEXTS.items():
        assert (tmp_path / name).read_bytes() == save(
            text.replace("4 KB", "4 KiB").replace("64 kiB", "64 KiB")
        )


@pytest.mark.parametrize(
    ("name", "head", "encoding"),
    [
        ("a.md", "", "cp1251"),
        ("a.py", "# -*- coding: koi8-r -*-\n# ", "koi8-r"),
        ("a.py", "#!python\n# coding=cp866\n# ", "cp866"),
    ],
)
def test_russian_code_pages(tmp_path, name, head, encoding):
    text = head + "Страница занимает 4 КБ (4096 байт).\n"
    write(tmp_path, {name: text.encode(encoding)})
    assert "note" not in kibilint("--fix", cwd=tmp_path).err
    assert (tmp_path / name).read_bytes() == text.replace("КБ", "КиБ").encode(encoding)


@pytest.mark.parametrize(
    ("words", "encoding"), [("ページの大きさ", "shift_jis"), ("Страница занимает", "koi8-r")]
)
def test_a_code_page_that_cannot_be_told_gets_a_note(tmp_path, words, encoding):
    write(tmp_path, {"a.md": f"{words} 4 kiB\n".encode(encoding), "b.md": words.encode(encoding)})
    done = kibilint("--fix", cwd=tmp_path)
    assert (done.returncode, done.err.count(".md: its encoding is not UTF-8")) == (0, 2)
    assert (tmp_path / "a.md").read_bytes() == f"{words} 4 KiB\n".encode(encoding)


def test_any_characters_in_a_path(tmp_path):
    names = ["-a.md", "[x] *.md", "\x1b[31m.md", os.fsdecode(b"\xff.md")]
    write(tmp_path, dict.fromkeys(names, "4 kiB\n"))
    done = kibilint("--", *names, cwd=tmp_path)
    assert (done.out.count("wrong-case"), "\x1b" in done.out) == (4, False)
    assert kibilint("--write-baseline=known", cwd=tmp_path).returncode == 0
    assert kibilint("--baseline=known", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("name", ["full", "concise", "github", "json"])
def test_control_characters_never_reach_the_output(tmp_path, name):
    write(tmp_path, {"a.md": "\x1b]0;title\x07\x9b\u202e 4 kiB <!-- kibilint: ignore[\x1b] -->\n"})
    out = kibilint("--format", name, cwd=tmp_path).out
    assert "wrong-case" in out
    assert not set(out) & set("\x1b\x07\x9b\u202e")


def test_an_ascii_locale(tmp_path):
    write(tmp_path, {"ж.py": "A = 4 * 1024  # буфер 4 КБ\n"})
    env = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = kibilint(cwd=tmp_path, env=env)
    assert (done.returncode, done.stdout.isascii(), "4 x 2^10" in done.out) == (1, True, True)
    assert kibilint("rule", "hybrid-prefix", cwd=tmp_path, env=env).returncode == 0


def test_columns_count_code_points():
    (finding,) = findings("📦 e\u0301 日本 4 kiB\n")
    assert finding.range == (1, 11, 1, 14)


REDRAWN = {
    "title": ("=========\nThe 64 KB\n=========\n", "==========\nThe 64 KiB\n==========\n"),
    "long underline": ("The 64 KB\n------------\n", "The 64 KiB\n------------\n"),
    "wide title": ("日本 64 KB\n==========\n", "日本 64 KiB\n===========\n"),
    "room in the cell": (
        "+--------+\n| 64 KB  |\n+--------+\n",
        "+--------+\n| 64 KiB |\n+--------+\n",
    ),
    "grid": (
        "+------------+---+\n| a spanning row |\n+------------+---+\n| 日本 64 KB | b |\n"
        "+============+===+\n| e          | c |\n+------------+---+\n",
        "+-------------+---+\n| a spanning row  |\n+-------------+---+\n| 日本 64 KiB | b |\n"
        "+=============+===+\n| e           | c |\n+-------------+---+\n",
    ),
    "simple": (
        "=====  =====\nboth columns\n------------\na      b\n=====  =====\n"
        "64 KB  64 KB\n\nc\n=====  =====\n",
        "======  =====\nboth columns\n-------------\na       b\n======  =====\n"
        "64 KiB  64 KiB\n\nc\n======  =====\n",
    ),
}


@pytest.mark.parametrize(("before", "after"), REDRAWN.values(), ids=REDRAWN)
def test_tables_and_underlines_are_redrawn(before, after):
    assert fixed(before, "x.rst", unsafe=True) == after


@pytest.mark.skipif(
    docutils.__version_info__[:3] < (0, 22, 3), reason="docutils calls such a table malformed"
)
def test_a_grid_with_a_combining_character_is_redrawn():
    before, after = (table.replace("| e ", "| e\u0301 ") for table in REDRAWN["grid"])
    assert "\u0301" in before
    assert fixed(before, "x.rst", unsafe=True) == after


def test_a_table_in_a_docstring_is_redrawn():
    before, after = (f'"""Sizes.\n\n{table}"""\n' for table in REDRAWN["simple"])
    assert fixed(before, "x.py", unsafe=True) == after
