"""Checks one text: the prefilter, rule selection, ignore comments and plugins."""
