"""`--diff`: the fixes as a patch, in the file's own bytes so that `git apply` takes it."""

import json
import os
import re
from collections.abc import Iterator

from kibilint.reports.terminal import printable

_CONTEXT = 3
_LINE = re.compile(rb"[^\n]*\n|[^\n]+")


def patch(path: str, before: bytes, after: bytes, *, is_shown: bool) -> bytes:
    """`is_shown` says that it goes to a terminal, where control characters must not."""
    names = [f"{side}/{path.replace(os.sep, '/').lstrip('/')}" for side in "ab"]
    if re.search(r'[\t\n"\\]', path):
        names = [json.dumps(name, ensure_ascii=False) for name in names]
    # A tab ends a name that holds a space.
    end = "\t\n" if " " in path else "\n"
    lines = [os.fsencode(f"--- {names[0]}{end}"), os.fsencode(f"+++ {names[1]}{end}")]
    lines += _hunks(_LINE.findall(before), _LINE.findall(after))
    if is_shown:
        lines = [
            (printable(line.decode(errors="replace").rstrip("\r\n").expandtabs()) + "\n").encode()
            for line in lines
        ]
    return b"".join(lines)


def _hunks(old: list[bytes], new: list[bytes]) -> Iterator[bytes]:
    """No fix adds or removes a line, so the lines pair up and no search for a match is needed."""
    if len(old) != len(new):
        # In UTF-16, a letter can hold the byte of a line feed.
        yield b"@@ -1,%d +1,%d @@\n" % (len(old), len(new))
        yield from _signed(b"-", old) + _signed(b"+", new)
        return
    runs: list[list[int]] = []
    for index in (index for index in range(len(old)) if old[index] != new[index]):
        if not runs or index - runs[-1][-1] > 2 * _CONTEXT:
            runs.append([])
        runs[-1].append(index)
    for run in runs:
        first, last = max(run[0] - _CONTEXT, 0), min(run[-1] + _CONTEXT + 1, len(old))
        yield b"@@ -%d,%d +%d,%d @@\n" % ((first + 1, last - first) * 2)
        for index in range(first, last):
            before, after = old[index : index + 1], new[index : index + 1]
            yield from (
                _signed(b" ", before)
                if before == after
                else _signed(b"-", before) + _signed(b"+", after)
            )


def _signed(sign: bytes, lines: list[bytes]) -> list[bytes]:
    signed = [sign + line for line in lines]
    if not signed[-1].endswith(b"\n"):
        signed[-1:] = [signed[-1] + b"\n", b"\\ No newline at end of file\n"]
    return signed
