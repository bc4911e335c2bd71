"""The listing of `--show-defaults`, as lines of text or as JSON."""

from collections.abc import Iterator, Sequence

from kibilint.files.paths import shown_path
from kibilint.model.defaults import DefaultRow
from kibilint.reports.json import array

# Each row, with the absolute path of its file.
Listed = Sequence[tuple[str, DefaultRow]]
_MAX_PLACES = 4


def as_lines(listed: Listed) -> Iterator[str]:
    for path, row in listed:
        places = [f"{other}:{line}" for other, line in _definitions(path, row)]
        if len(places) > _MAX_PLACES:
            places[_MAX_PLACES - 1 :] = [f"and {len(places) - _MAX_PLACES + 1} more"]
        where = f" ({', '.join(places)})" if places else ""
        yield f"{shown_path(path)}:{row.line}:{row.column}: {row.status} {_reason(row, where)}"
    watched = sum(row.status != "unwatched" for _, row in listed)
    noun = "default" if len(listed) == 1 else "defaults"
    yield f"Watching {watched:,} of {len(listed):,} documented {noun}."


def as_json(listed: Listed) -> Iterator[str]:
    rows = (
        {
            "path": shown_path(path),
            "line": row.line,
            "column": row.column,
            "name": row.name,
            "status": row.status,
            "reason": _reason(row),
            "definitions": [{"path": at, "line": line} for at, line in _definitions(path, row)],
        }
        for path, row in listed
    )
    yield from array(rows).splitlines()


def _reason(row: DefaultRow, where: str = "") -> str:
    advice = f"; {row.advice}" if row.advice else ""
    return f"{row.name or 'this'} {row.fact}{where}{advice}"


def _definitions(path: str, row: DefaultRow) -> list[tuple[str, int]]:
    return [(shown_path(other or path), line) for other, line in row.definitions]
