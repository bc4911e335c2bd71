"""What kibilint needs of git: the files that it ignores, and the lines that have changed."""
