"""The lists of names in this package's vocabulary.toml."""

import os
import tomllib

from kibilint.units.language import entries

with open(os.path.join(os.path.dirname(__file__), "vocabulary.toml"), "rb") as _file:
    WORDS = {name: frozenset(entries(listing)) for name, listing in tomllib.load(_file).items()}
