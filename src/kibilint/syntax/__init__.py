"""Finds and parses the parts of a Python file that are asked for."""
