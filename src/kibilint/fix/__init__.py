"""Turns rewrites into edits, and applies them."""
