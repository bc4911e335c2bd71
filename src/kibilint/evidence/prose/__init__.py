"""Links the units in running text to the numbers in that text."""
