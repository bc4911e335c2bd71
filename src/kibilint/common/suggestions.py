"""Suggests the name that was meant, but only for a typo: a wrong guess is worse than a list."""

from collections.abc import Iterable


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is a typo of. None if there is none, or if two are equally near."""
    typed = _normalized(word)
    allowed = _slips_allowed(typed)
    by_distance: dict[int, set[str]] = {}
    for choice in choices:
        if abs(len(choice) - len(typed)) <= allowed:
            distance = _distance(typed, _normalized(choice))
            by_distance.setdefault(distance, set()).add(choice)
    least = min(by_distance, default=allowed + 1)
    if least > allowed or len(by_distance[least]) > 1:
        return None
    return by_distance[least].pop()


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The end of an error message: the choice that was mistyped, or all of them."""
    choices = list(choices)
    if match := nearest(word, choices):
        return f'did you mean "{match}"?'
    return f"choose from {', '.join(choices)}"


def _normalized(word: str) -> str:
    return word.lower().replace("_", "-")


def _slips_allowed(word: str) -> int:
    """Two slips turn a short word into another: `iec` into `jedec`, `include` into `exclude`."""
    if len(word) < 3:
        return 0
    return 1 if len(word) < 8 else 2


def _distance(first: str, second: str) -> int:
    """How many letters must be added, dropped, replaced or swapped with their neighbour."""
    # `rows[i][j]` is the distance between `first[:i]` and `second[:j]`.
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            added = row[j - 1] + 1
            dropped = rows[i - 1][j] + 1
            replaced = rows[i - 1][j - 1] + (letter != other)
            best = min(added, dropped, replaced)
            if i > 1 and j > 1 and letter == second[j - 2] and other == first[i - 2]:
                best = min(best, rows[i - 2][j - 2] + 1)
            row.append(best)
        rows.append(row)
    return rows[-1][-1]
