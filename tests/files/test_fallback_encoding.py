"""Files that are not Unicode and declare nothing, and settings that are not UTF-8."""

import pytest

from support import kibilint, write

FILES = {
    "gbk": ("页面大小是4千字节(4096字节)。\n\n缓存是 64 kiB。\n", "缓存"),
    "shift-jis": ("ソフトの表は 64 kiB です。\n", "ソフトの表"),
    "cp1251": ("4 КБ = 4096 B\n", "КБ"),
}


@pytest.mark.parametrize("encoding", FILES)
def test_a_file_is_read_and_fixed_as_in_utf_8(tmp_path, encoding):
    text, word = FILES[encoding]
    write(tmp_path, {"a.md": text})
    expected = kibilint(cwd=tmp_path).out
    kibilint("--fix", cwd=tmp_path)
    fixed = (tmp_path / "a.md").read_text("utf-8")
    assert word in expected
    assert fixed != text

    write(tmp_path, {"a.md": text.encode(encoding)})
    assert 'set "fallback-encoding"' in kibilint(cwd=tmp_path).err
    done = kibilint("--fallback-encoding", encoding, cwd=tmp_path)
    assert (done.out, "note" in done.err) == (expected, False)
    write(tmp_path, {"kibilint.toml": f'fallback-encoding = "{encoding}"'})
    kibilint("--fix", cwd=tmp_path)
    assert (tmp_path / "a.md").read_bytes() == fixed.encode(encoding)


def test_unicode_and_declared_encodings_come_first(tmp_path):
    text = "# Страница занимает 4 kiB.\n"
    files = {
        "a.py": text.encode(),
        "b.py": text.encode("utf-16"),
        "c.py": ("# coding: koi8-r\n" + text).encode("koi8-r"),
        "d.py": text.encode() + b"# \xff\n",
    }
    write(tmp_path, files)
    assert kibilint("--fallback-encoding=cp1251", cwd=tmp_path).out.count("Страница") == 4


def test_an_override_gives_a_folder_its_encoding(tmp_path):
    settings = (
        'fallback-encoding = "gbk"\n[[overrides]]\nfiles = ["ja"]\nfallback-encoding = "cp932"'
    )
    write(tmp_path, {"kibilint.toml": settings, "ja/a.md": "表は 4 kiB\n".encode("cp932")})
    assert "表は" in kibilint(cwd=tmp_path).out


def test_bytes_that_are_not_valid_get_a_note_and_are_kept(tmp_path):
    data = "缓存是 64 kiB。".encode("gbk") + b"\xff \x81\n"
    write(tmp_path, {"a.md": data})
    done = kibilint("--fallback-encoding=gbk", "--fix", cwd=tmp_path)
    assert 'not valid in the "fallback-encoding", gbk' in done.err
    assert (tmp_path / "a.md").read_bytes() == data.replace(b"kiB", b"KiB")


def test_a_character_with_two_codes_keeps_its_own(tmp_path):
    # Windows writes 髙 so, and Python as EE E0.
    name = b"\xfb\xfc"
    files = {"a.md": name + b"\r\n\r\n4 kiB\r\n", "b.md": name + b" 4 kiB\r\n"}
    write(tmp_path, files)
    done = kibilint("--fallback-encoding=cp932", "--fix", cwd=tmp_path)
    assert (tmp_path / "a.md").read_bytes() == files["a.md"].replace(b"kiB", b"KiB")
    assert (tmp_path / "b.md").read_bytes() == files["b.md"]
    assert "b.md: not fixed" in done.err


@pytest.mark.parametrize(
    "name", ["ansi-ish", "", "utf-16", "rot13", "hex", "unicode-escape", "idna"]
)
def test_an_unusable_encoding_is_refused(tmp_path, name):
    done = kibilint(f"--fallback-encoding={name}", cwd=tmp_path)
    assert (done.returncode, '"fallback-encoding" cannot be' in done.err) == (2, True)


@pytest.mark.parametrize("name", ["pyproject.toml", "kibilint.toml"])
@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32"])
def test_settings_in_a_wide_encoding_are_an_error(tmp_path, name, encoding):
    write(tmp_path, {"a.md": "Fine.\n", name: "[tool.kibilint]\nstrict = true\n".encode(encoding)})
    done = kibilint(cwd=tmp_path)
    assert (done.returncode, f"{name}: it is in {encoding[:6].upper()}" in done.err) == (2, True)


def test_a_pyproject_for_other_tools_may_be_in_any_encoding(tmp_path):
    write(tmp_path, {"a.md": "Fine.\n", "pyproject.toml": "[tool.other]\n".encode("utf-16")})
    assert kibilint(cwd=tmp_path).returncode == 0
