"""`--diff`: the fixes as a patch, in the file's own bytes so that `git apply` takes it."""

import json
import os
import re
from collections.abc import Iterator

from kibilint.reports.terminal import printable

_CONTEXT = 3
_LINE = re.compile(rb"[^\n]*\n|[^\n]+")


def patch(path: str, before: bytes, after: bytes, *, is_shown: bool) -> bytes:
    """`is_shown` says that the patch goes to a terminal, so control characters are replaced."""
    relative = path.replace(os.sep, "/").lstrip("/")
    names = [f"a/{relative}", f"b/{relative}"]
    if re.search(r'[\t\n"\\]', path):
        names = [json.dumps(name, ensure_ascii=False) for name in names]
    # A tab ends a name that holds a space.
    end = "\t\n" if " " in path else "\n"
    lines = [os.fsencode(f"--- {names[0]}{end}"), os.fsencode(f"+++ {names[1]}{end}")]
    lines += _hunks(_LINE.findall(before), _LINE.findall(after))
    if is_shown:
        lines = [_for_terminal(line) for line in lines]
    return b"".join(lines)


def _for_terminal(line: bytes) -> bytes:
    text = line.decode(errors="replace").rstrip("\r\n").expandtabs()
    return (printable(text) + "\n").encode()


def _hunks(old: list[bytes], new: list[bytes]) -> Iterator[bytes]:
    """No fix adds or removes a line, so the lines pair up and no search for a match is needed."""
    if len(old) != len(new):
        # In UTF-16, a letter can hold the byte of a line feed.
        yield b"@@ -1,%d +1,%d @@\n" % (len(old), len(new))
        yield from _signed(b"-", old) + _signed(b"+", new)
        return
    changed = [index for index in range(len(old)) if old[index] != new[index]]
    # Changes share a hunk if their context would touch.
    runs: list[list[int]] = []
    for index in changed:
        if not runs or index - runs[-1][-1] > 2 * _CONTEXT:
            runs.append([])
        runs[-1].append(index)
    for run in runs:
        start = max(run[0] - _CONTEXT, 0)
        stop = min(run[-1] + _CONTEXT + 1, len(old))
        extent = b"%d,%d" % (start + 1, stop - start)
        yield b"@@ -%b +%b @@\n" % (extent, extent)
        for index in range(start, stop):
            if old[index] == new[index]:
                yield from _signed(b" ", [old[index]])
            else:
                yield from _signed(b"-", [old[index]])
                yield from _signed(b"+", [new[index]])


def _signed(sign: bytes, lines: list[bytes]) -> list[bytes]:
    signed = [sign + line for line in lines]
    if not signed[-1].endswith(b"\n"):
        signed[-1] += b"\n"
        signed.append(b"\\ No newline at end of file\n")
    return signed
