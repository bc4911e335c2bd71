"""Long, odd and nested text never crashes a reader of prose, nor costs a file its findings."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kibilint.common.errors import FileError
from support import findings

CODE = (("conf.py", "idle_timeout = 45\nspool_limit = 4096\n"),)
_PIECES = """`idle_timeout` defaults to 30 seconds ¦Default: 20 MiB¦`spool_limit` ¦ by default
¦(default: 5m)¦the default is ¦default¦30¦ 4 KB¦ 1,048,576 bytes¦ = ¦ x ¦1e9¦2^20¦0¦.5¦ 90 seconds
¦ (2 hours)¦ in seconds¦ in MB¦ or ¦ to ¦ per ¦(¦)¦[¦]¦`¦``¦*¦**¦_¦"¦'¦:¦, ¦. ¦; ¦-¦|¦<¦>¦\\¦{}¦%d
¦ ¦\t¦\n¦\n\n¦\n- ¦\n  ¦\n# ¦\n:param idle_timeout: ¦which is long enough ¦é¦日本¦\u00a0¦9999999"""
piece = st.sampled_from(_PIECES.replace("\n¦", "¦", 3).split("¦"))
repeated = st.builds(lambda text, times: text * times, piece, st.sampled_from([2, 13, 50]))
_WRAPPERS = ["({})", " ({})", "[{}]", '"{}"', "`{}`", "*{}*", "{}", "{}"]
prose = st.recursive(
    piece | piece | repeated,
    lambda inner: st.builds(
        str.format, st.sampled_from(_WRAPPERS), st.lists(inner, max_size=6).map("".join)
    ),
    max_leaves=20,
)
opening = st.sampled_from(["", "`idle_timeout` defaults to 30 seconds", "A page is 4 KB"])


def _commented(mark):
    return lambda text: f"{mark} " + text.replace("\n", f"\n{mark} ") + "\nidle_timeout = 45\n"


def _escaped(text):
    return text.replace("\\", "\\\\").replace('"', '\\"')


PLACES = {
    "x.md": lambda text: text,
    "x.rst": lambda text: text,
    "x.adoc": lambda text: text,
    "x.txt": lambda text: text,
    "cell.md": lambda text: f"| name | default |\n|-|-|\n| `idle_timeout` | {text} |\n",
    "x.go": _commented("//"),
    "comment.py": _commented("#"),
    "docstring.py": lambda text: f'def f(idle_timeout=45):\n    """{_escaped(text)}"""\n',
    "help.py": lambda text: f'p.add_argument("--idle", default=4, help="""{_escaped(text)}""")\n',
}


@pytest.mark.parametrize("name", PLACES)
@given(st.data())
def test_no_text_crashes_a_reader(name, data):
    start, rest = data.draw(opening), data.draw(prose)
    mark = {"py": "# ", "go": "// "}.get(name.rpartition(".")[2], "")
    text = f"{mark}Slabs are 64 kiB.\n\n" + PLACES[name](start + rest)
    try:
        found = findings(text, name, others=CODE)
    except FileError as error:
        assert "nested" in str(error)
    else:
        assert found[0].range.line == 1


@pytest.mark.parametrize("words", [3, 80])
def test_a_remark_of_any_length_leaves_a_default_checked(words):
    text = f"`idle_timeout` defaults to 30 seconds ({'long enough ' * words}).\n"
    assert [each.rule for each in findings(text, others=CODE)] == ["wrong-duration"]


def test_a_condition_past_the_reach_of_the_reader_leaves_a_default_unchecked():
    text = f"`idle_timeout` defaults to 30 seconds, {'a long time ' * 30} unless it is remote.\n"
    assert findings(text, others=CODE) == []
