"""Where the code gives a setting its default, and what that default is.

| file | job |
|---|---|
| `libraries.toml`, `libraries.py` | the calls that declare a setting or look one up |
| `definitions.py` | what one mention of a name defines |
| `overrides.py` | the calls that replace a declared default, such as `set_defaults` |
| `values.py` | the number that a definition gives |
| `search.py` | the definitions of a name in the whole project, and which of them decide |
"""
