"""The constant arithmetic in a few lines of any other language, and what the code calls it."""
