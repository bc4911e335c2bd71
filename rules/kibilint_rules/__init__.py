"""kibilint's built-in rules. Each is a module here, with its page beside it."""
