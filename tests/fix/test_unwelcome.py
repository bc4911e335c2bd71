"""A safe fix does not push a line past the limit that its file keeps."""

import pytest

from support import fixed


def module(width, *, other_width=20, lines=50):
    comment = "CAP = 10 * 1024 * 1024  # 10 MB".rjust(width - 1, "X") + "."
    return "\n".join([comment, *["x = 1".rjust(other_width, "x")] * lines, ""])


@pytest.mark.parametrize("width", [79, 88, 120])
def test_a_full_line_is_not_made_longer(width):
    assert fixed(module(width), "x.py") == module(width)
    assert "10 MiB" in fixed(module(width), "x.py", unsafe=True)


@pytest.mark.parametrize("text", [module(78), module(79, other_width=95), module(79, lines=5)])
def test_a_line_with_room_or_a_file_with_no_limit_is_fixed(text):
    assert "10 MiB" in fixed(text, "x.py")
