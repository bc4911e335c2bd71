"""Reads, decodes and replaces files."""
