"""Ties each documented default to its definition. docs/defaults.md gives the rules.

A provider finds a statement and the name that it is about, and hands that `Claim` to `ties.tie`.

| file | job |
|---|---|
| `claims.py` | a statement with its name, and the names that a sentence gives |
| `ties.py` | the guards, the definitions that decide, and the row of `--show-defaults` |
| `comparison.py` | a statement against one definition |
| `page_signatures.py` | the functions that a page shows in its code blocks |
| `sample_comments.py` | the setting that a comment in a sample of configuration is about |

A document that names no setting never loads the Python analysis, so that is imported late.
"""
