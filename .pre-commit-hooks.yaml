# Users' `args` replace ours, so the flags that a hook needs are in `entry`.
# kibilint has its own process pool, hence `require_serial`.
# pre-commit has no type for `.Rmd`, hence `files`. That lets through every file with no suffix,
# and `--hook` picks the Python scripts from those.
- id: kibilint
  name: kibilint
  description: Find misused units in Markdown, reStructuredText, Python and notebooks
  entry: kibilint check --force-exclude --hook
  language: python
  types_or: [text]
  files: (?i)(\.(pyi?|md|markdown|mdown|mdx|qmd|rmd|re?st|ipynb)|(^|/)([^./]+|\.env\.(example|sample|template)))$
  require_serial: true
- id: kibilint-fix
  name: kibilint --fix
  description: Apply the safe fixes for misused units
  entry: kibilint check --force-exclude --hook --fix
  language: python
  types_or: [text]
  files: (?i)(\.(pyi?|md|markdown|mdown|mdx|qmd|rmd|re?st|ipynb)|(^|/)([^./]+|\.env\.(example|sample|template)))$
  require_serial: true
- id: kibilint-all
  name: kibilint (all languages)
  description: Find misused units in every text file of a known language
  entry: kibilint check --force-exclude --extend-include=*
  language: python
  types: [text]
  require_serial: true
# A change to one file, even its removal, can make another one wrong.
- id: kibilint-project
  name: kibilint (whole project)
  description: Find misused units in the whole project, even in files that the commit leaves alone
  entry: kibilint check
  language: python
  pass_filenames: false
  always_run: true
