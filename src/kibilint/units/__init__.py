"""Prefixes, units, numbers and languages. Nothing here knows of checked files."""
