"""The providers that link the units in running text to the numbers in that text."""
