"""How a rule is declared, and what it answers."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from kibilint.units.catalog import Unit
from kibilint.units.labels import Topic

Level = Literal["error", "warning"]
Activation = Literal["default", "strict", "consumer", "request"]
# What a rule finds, where the summary, a baseline or an ignore comment needs to know.
Kind = Literal[
    "other",
    "wrong-value",  # a wrong number or a mismatched unit, which may be a bug
    "spelling",  # a unit that has a `flaw`
    "proven-binary",  # an SI prefix on a binary size
    "proven-decimal",  # a binary prefix on a decimal size
    "ambiguous-base",  # an SI prefix on a size that may be binary
    "unstated-base",  # any other SI prefix with no proof; counted even while the rule is off
]
Convention = Literal["unstated", "decimal", "binary", "jedec"]
Audience = Literal["technical", "consumer"]


@dataclass(frozen=True)
class Policy:
    """The settings that bear on what is right in one file."""

    convention: Convention = "unstated"
    audience: Audience = "technical"


@dataclass(frozen=True)
class Rewrite:
    """One way to fix a quantity. The parts left as None stay as they are.

    `is_certain` says that the meaning cannot change. The fix is safe only if it is set, the
    number stays and the unit is in prose.
    """

    label: str | None = None
    figure: str | None = None
    range_start: str | None = None
    gap: str = ""  # goes in after the number
    is_certain: bool = False


@dataclass(frozen=True)
class Complaint:
    """A rule's finding. Of several `rewrites` the likeliest comes first."""

    message: str
    rewrites: Sequence[Rewrite] = ()
    is_doubt: bool = False  # the text may be right, and a `convention` would settle it
    is_weak: bool = False  # it is reported only with `--strict`

    def __post_init__(self) -> None:
        # Failing here blames the rule, where a failure later on would lose the file's findings.
        if not isinstance(self.message, str):
            raise TypeError("a Complaint's message must be a string")
        for rewrite in self.rewrites:
            parts = (rewrite.label, rewrite.figure, rewrite.range_start, rewrite.gap)
            if re.search("[\r\n]", "".join(part or "" for part in parts)):
                raise ValueError("a Rewrite cannot break a line")


Check = Callable[[Any, Policy], Complaint | None]


@dataclass(frozen=True)
class Rule:
    """A check with its name and terms, as `@rule` makes it."""

    name: str
    check: Check
    level: Level
    on: Activation
    rank: int
    looks_for: Topic
    units: tuple[Unit, ...]
    basis: str
    path: str
    kind: Kind = "other"

    @property
    def summary(self) -> str:
        """The first line of the check's docstring."""
        return (self.check.__doc__ or self.name).strip().partition("\n")[0]

    @property
    def page_path(self) -> str:
        """NAME.md beside NAME.py."""
        return os.path.splitext(self.path)[0] + ".md"

    @property
    def page(self) -> str:
        """The rule's documentation: its Markdown page, or else its summary."""
        try:
            with open(self.page_path, encoding="utf-8") as file:
                return file.read()
        except FileNotFoundError:
            return f"# {self.name}\n\n{self.summary}\n"


def rule(
    name: str,
    *,
    level: Level = "warning",
    on: Activation = "default",
    rank: int = 50,
    looks_for: Topic | None = None,
    units: Sequence[Unit] = (),
    basis: str = "",
    kind: Kind = "other",
) -> Callable[[Check], Rule]:
    """Make a rule of a function that takes a `Quantity` and a `Policy`.

    The rule is given the quantities in its own `units`, and those of the topics that it
    `looks_for` (data units, if it gives neither). Where several rules complain of one unit,
    the highest `rank` is reported. `basis` is the line printed under each finding.
    """
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name):
        raise ValueError(f"rule name {name!r} is not lower-case words joined by hyphens")
    if level not in get_args(Level):
        raise ValueError(f"rule {name}: level must be 'error' or 'warning', not {level!r}")
    if on not in get_args(Activation):
        raise ValueError(f"rule {name}: on must be one of {get_args(Activation)}, not {on!r}")
    if kind not in get_args(Kind):
        raise ValueError(f"rule {name}: kind must be one of {get_args(Kind)}, not {kind!r}")
    if looks_for is None:
        looks_for = Topic.NONE if units else Topic.DATA

    def declare(check: Check) -> Rule:
        path = getattr(sys.modules.get(check.__module__), "__file__", None) or ""
        return Rule(name, check, level, on, rank, looks_for, tuple(units), basis, path, kind)

    return declare
