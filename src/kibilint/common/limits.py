"""Limits on size and nesting, far above what real files need. docs/files.md lists them."""

FILE_BYTES = 32 * 2**20
NOTEBOOK_BYTES = 128 * 2**20  # nearly all of a large notebook is images
UNITS_IN_A_FILE = 100_000
NESTING = 64  # brackets in Python; lists, quotes and directives in documents
# A statement whose syntax tree is deeper is not analysed. Its strings and comments are checked.
SYNTAX_DEPTH = 150
LEXER_SECONDS = 10  # of processor time, for a Pygments lexer on one file
COMMENT_LINE = 2000  # characters; in other languages, comments on a line this long are not read
# How many characters from a default the words may be that make it a size or a duration.
ENTRY_ABOVE = 3000
ENTRY_BELOW = 800
ENTRY_IN_CODE = 600
# Proof from other files. Past one of these, a name's definition is unknown.
OTHER_FILE_BYTES = 2 * 2**20
FILES_WITH_A_NAME = 100
CHARACTERS_WITH_A_NAME = 6 * 2**20  # in all those files together
CHARACTERS_KEPT_PARSED = 2**20  # of other files, from one check to the next
# The `128K` of `131072 (128K)` is a size if the word "byte" is within this many characters of it.
BYTES_NEAR_A_PREFIX = 200
