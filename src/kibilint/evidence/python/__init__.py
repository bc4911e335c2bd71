"""The providers that link text to Python code, and what they share."""
