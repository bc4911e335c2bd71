"""Reads running text, in whichever kind of file it stands."""
