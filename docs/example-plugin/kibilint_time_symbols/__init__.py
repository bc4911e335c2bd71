"""kibilint finds the rules in each module of this package."""
