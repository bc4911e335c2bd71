"""Tells prose from code and data in text with no markup: plain text, and comments."""
