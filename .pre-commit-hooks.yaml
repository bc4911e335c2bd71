# Users' `args` replace ours, so the flags that a hook needs are in `entry`.
# kibilint has its own process pool, hence `require_serial`.
- id: kibilint
  name: kibilint
  description: Find misused units in Markdown, reStructuredText and Python
  entry: kibilint check --force-exclude
  language: python
  types_or: [python, pyi, markdown, mdx, rst]
  require_serial: true
- id: kibilint-fix
  name: kibilint --fix
  description: Apply the safe fixes for misused units
  entry: kibilint check --force-exclude --fix
  language: python
  types_or: [python, pyi, markdown, mdx, rst]
  require_serial: true
