"""A plugin as written for kibilint 0.1.0."""
