"""Which unit a value is in, for sizes and for time alike.

| file | job |
|---|---|
| `sources.py` | looks back, at the names and functions that a value comes from |
| `uses.py` | looks forward, at the names and functions that it goes to |
| `known.py`, `known.toml` | the library functions that take or give a unit |

A unit is given by its size: 1/1000 for milliseconds, and 1024² for both MB and MiB.
"""
