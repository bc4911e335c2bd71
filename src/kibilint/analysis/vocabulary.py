"""The lists of names in vocabulary.toml. Asking for a list that does not exist is an error."""

import os
import re
import tomllib
from fractions import Fraction

from kibilint.units.language import entries

with open(os.path.join(os.path.dirname(__file__), "vocabulary.toml"), "rb") as _file:
    _TABLES = tomllib.load(_file)

NAMES = {name: frozenset(entries(listing)) for name, listing in _TABLES["names"].items()}
CONSTANTS = {
    f"{module}.{name}": Fraction(base**exponent)
    for module, members in _TABLES["constants"].items()
    for name, (base, exponent) in members.items()
}

CONSTANT_NAMES = frozenset(name.rpartition(".")[2] for name in CONSTANTS)
# Settings keep their numbers in strings, such as "4096".
SIZE_IN_STRING = "[1-9][0-9]{3,30}"


def any_of(list_name: str) -> str:
    """A regular expression for any entry of a list. A space in an entry is any white space."""
    spelled = (r"\s+".join(map(re.escape, entry.split())) for entry in sorted(NAMES[list_name]))
    return f"(?:{'|'.join(spelled)})"
