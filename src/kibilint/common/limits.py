"""Limits on size and nesting, far above what real files need. docs/files.md lists them."""

FILE_BYTES = 32 * 2**20
NOTEBOOK_BYTES = 128 * 2**20  # nearly all of a large notebook is images
UNITS_IN_A_FILE = 100_000
NESTING = 64  # brackets in Python; lists, quotes and directives in documents
# A statement whose syntax tree is deeper is not analysed. Its strings and comments are checked.
SYNTAX_DEPTH = 150
LEXER_SECONDS = 10  # of processor time, for a Pygments lexer on one file
COMMENT_LINE = 2000  # characters; in other languages, comments on a line this long are not read
# Proof from other files. Past one of these, a name's definition is unknown.
OTHER_FILE_BYTES = 2 * 2**20
FILES_WITH_A_NAME = 100
CHARACTERS_WITH_A_NAME = 8 * 2**20  # in all those files together
