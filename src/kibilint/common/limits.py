"""Limits on size and nesting, far above what real files need. docs/files.md lists them."""

FILE_BYTES = 32 * 2**20
UNITS_IN_A_FILE = 100_000
NESTING = 64  # brackets in Python; lists, quotes and directives in documents
# libcst recurses once for each term of a chain and brings the process down on a long one, so a
# statement past these is not parsed. Its strings and comments are still checked.
STATEMENT_CHAIN = 200
STATEMENT_TOKENS = 20_000
