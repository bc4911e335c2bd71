"""Ties the units in Python text to the numbers in the code."""
