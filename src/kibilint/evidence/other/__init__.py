"""Providers for comments in languages other than Python."""
