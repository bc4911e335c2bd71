"""Jupyter notebooks: what is read, where it is reported, and what a fix may change."""

import json

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kibilint.common import limits
from kibilint.common.errors import FileError
from kibilint.files import disk
from support import findings, fixed, kibilint, write

LIMIT = "LIMIT = 5 * 1024 * 1024  # 5 MB"
SHOWN = 'print(f"peak {peak / STEP:.1f} GB")'


def markdown(source):
    return {"cell_type": "markdown", "metadata": {}, "source": source.splitlines(keepends=True)}


def code(source, **members):
    cell = {**markdown(source), "cell_type": "code", "execution_count": None, "outputs": []}
    return cell | members


def notebook(*cells, metadata=None, indent=1, ensure_ascii=False):
    content = {"cells": cells, "metadata": metadata or {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(content, indent=indent, ensure_ascii=ensure_ascii) + "\n"


def rules(*cells, **options):
    text = notebook(*cells, **options)
    found = findings(text, "x.ipynb")
    assert findings(text, "x.ipynb", is_exhaustive=True) == found
    return [finding.rule for finding in found]


def test_cells_get_warnings_too_and_their_blocks_errors_only():
    block = f"```python\n{LIMIT}, in slabs of 64 kiB\n```"
    assert rules(markdown("64 kiB"), code("# 64 kiB")) == ["wrong-case"] * 2
    assert rules(markdown(block)) == ["si-for-binary"]


def test_stacked_magics_that_run_python_are_read_with_their_comments():
    cell = code(f"# 64 kiB\n%%capture\n\n%%time\n{LIMIT}")
    assert rules(cell) == ["wrong-case", "si-for-binary"]


def test_outputs_raw_cells_and_metadata_are_not_read():
    output = {"name": "stdout", "output_type": "stream", "text": ["64 kiB"]}
    raw = markdown("64 kiB") | {"cell_type": "raw"}
    metadata = {"title": "64 kiB", "cells": [markdown("64 kiB")]}
    assert rules(code(LIMIT, outputs=[output]), raw, metadata=metadata) == ["si-for-binary"]


@pytest.mark.parametrize(
    "between",
    [
        "%pip install 'widgets  # 64 kiB",
        "!dd bs=1M \\\n  count=(64 kiB",
        "if slow:\n    %time run()\n    !ls\nlen?\n?len",
        "files = !ls (",
        "%%bash\nSTEP=3  # 64 kiB",
        "%%writefile x.py\nSTEP = 1000",
        "%%time\n%%writefile x.py\nSTEP = 1000  # 64 kiB",
        "\n%%capture out\n\n%%time\n  %%bash\nSTEP=3  # 64 kiB",
        "# Set up\n%%time\n# the shell\n%%bash\nSTEP=3  # 64 kiB",
        "broken(",
        'text = """never closed',
        "rest = (n\n  % 3\n  != 1)",
    ],
)
def test_magics_and_broken_cells_are_passed_over(between):
    assert rules(code("STEP = 1024**3"), code(between), code(SHOWN)) == ["si-for-binary"]


@pytest.mark.parametrize(
    "between", ["STEP = !cat step", "%time STEP = measure()", "%%time\nSTEP = measure()"]
)
def test_a_name_that_a_magic_binds_is_unknown(between):
    assert rules(code("STEP = 1024**3"), code(between), code(SHOWN)) == []


def test_a_line_in_a_string_is_no_magic():
    assert rules(code('print("""\n%d files in slabs of 64 kiB\n""" % n)')) == ["wrong-case"]


def test_a_comment_is_not_about_the_next_cell():
    assert rules(code("# At most 50 MB"), code("MAX_BYTES = 5 * 1024 * 1024")) == []
    assert rules(code("# At most 50 MB\nMAX_BYTES = 5 * 1024 * 1024")) == ["wrong-quantity"]


def test_code_in_another_language_is_not_read_as_python():
    in_r = {"kernelspec": {"language": "R"}}
    assert rules(code(LIMIT), markdown("64 kiB"), metadata=in_r) == ["wrong-case"]
    assert rules(code(LIMIT, metadata={"vscode": {"languageId": "sql"}})) == []


def test_ignore_comments_work_in_cells():
    assert rules(code(f"{LIMIT}  # kibilint: ignore"), markdown("64 kiB")) == ["wrong-case"]
    assert rules(code(LIMIT), markdown("<!-- kibilint: ignore-file -->")) == []
    assert rules(code("n = 1  # kibilint: ignore")) == ["unused-ignore"]


def test_groups_of_different_cells_are_apart():
    text = notebook(markdown("# 64 kiB or 64 kiB"), markdown("32 kiB or 32 kiB"))
    assert fixed(text, "x.ipynb") == text.replace("32 kiB", "32 KiB")


def test_version_3_and_a_source_in_one_string():
    cell = {"cell_type": "code", "input": f"import os\r\n{LIMIT}"}
    text = json.dumps({"nbformat": 3, "worksheets": [{"cells": [cell]}]})
    assert fixed(text, "x.ipynb") == text.replace("MB", "MiB")


def test_a_unit_in_escapes_is_fixed_in_escapes():
    before, after = "Страница занимает 4 КБ (4096 байт).", "Страница занимает 4 КиБ (4096 байт)."
    text = notebook(markdown(before), ensure_ascii=True)
    assert fixed(text, "x.ipynb") == notebook(markdown(after), ensure_ascii=True)


def test_reports_give_the_place_in_the_file_and_the_cell(tmp_path):
    text = notebook(markdown("Größe"), code("STEP = 1024**3"), code(f"peak = measure()\n{SHOWN}"))
    write(tmp_path, {"x.ipynb": text, "y.md": "64 kiB"})
    in_notebook, in_document = json.loads(kibilint("--format", "json", cwd=tmp_path).out)
    row = text.split("\n")[in_notebook["line"] - 1]
    assert row[in_notebook["column"] - 1 : in_notebook["end_column"] - 1] == "GB"
    assert in_notebook["cell"] == 3
    assert "cell" not in in_document
    assert kibilint("x.ipynb", cwd=tmp_path).out.split("\n")[1:10] == [
        "  |",
        "cell 2",
        "1 | STEP = 1024**3",
        "  |        ------- 2^30",
        "cell 3",
        f"2 | {SHOWN}",
        "  |               -----------      ^^ write GiB",
        "  |               ÷ 2^30",
        "  = SI prefixes never denote powers of two (IEC 80000-13; IEEE 1541)",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"cells": [\n<<<<<<< HEAD\n', "expecting value at line 2, column 1"),
        ("[]", 'it has no list of "cells"'),
        ('{"cells": [3]}', 'cell 1 has no "cell_type"'),
        ('{"cells": [{"cell_type": "code", "source": [1]}]}', "the source of cell 1 is not text"),
    ],
)
def test_a_damaged_notebook_is_named_with_the_cause(tmp_path, text, cause):
    write(tmp_path, {"x.ipynb": text, "y.md": "64 kiB"})
    done = kibilint("--fix", cwd=tmp_path)
    assert done.returncode == 2
    assert f"x.ipynb: it is not a valid notebook: {cause}" in done.err
    assert (tmp_path / "x.ipynb").read_text() == text
    assert (tmp_path / "y.md").read_text() == "64 KiB"


@pytest.mark.parametrize("text", ["", "version https://git-lfs.github.com/spec/v1\nsize 64\n"])
def test_a_placeholder_is_not_damaged(text):
    assert findings(text, "x.ipynb") == []


def test_a_notebook_may_be_larger_than_other_files():
    disk.check_size(limits.FILE_BYTES + 1, "x.ipynb")
    with pytest.raises(FileError, match="128 MiB"):
        disk.check_size(limits.NOTEBOOK_BYTES + 1, "x.ipynb")


NOISE = st.text('ab "\\/\té😀', max_size=8).map(str.strip)
PROSE = st.builds("{} and a slab of 64 kiB\n\n".format, NOISE.map("A {}".format))
CODE = st.builds(
    "{}name = {!r}\n{}\n".format, st.sampled_from(["", "%ls\n", "!ls\n"]), NOISE, st.just(LIMIT)
)
OUTPUT = {"name": "stdout", "output_type": "stream", "text": [LIMIT, "64 kiB"]}
CELLS = st.one_of(
    st.lists(PROSE, min_size=1, max_size=3).map("".join).map(markdown),
    CODE.map(lambda source: code(source, outputs=[OUTPUT])),
)


@given(st.lists(CELLS, max_size=4), st.sampled_from([None, 1, "\t"]), st.booleans(), st.booleans())
def test_a_fix_changes_the_units_and_nothing_else(cells, indent, ensure_ascii, has_crlf):
    def written(cells):
        text = notebook(*cells, indent=indent, ensure_ascii=ensure_ascii)
        return text.replace("\n", "\r\n") if has_crlf else text

    def right(cell):
        lines = [line.replace("kiB", "KiB").replace("MB", "MiB") for line in cell["source"]]
        return cell | {"source": lines}

    result = fixed(written(cells), "x.ipynb", unsafe=True)
    assert result == written([right(cell) for cell in cells])
    nbformat.validate(nbformat.reads(result, nbformat.NO_CONVERT))
    assert fixed(result, "x.ipynb", unsafe=True) == result
