"""Links the units in a text to numbers, and decides what the links prove."""
