"""Errors, limits and spelling suggestions, which every other package may use."""
