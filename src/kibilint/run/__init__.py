"""Checking files: `jobs` plans the work, `pipeline` does one job, and `pool` does many at once."""
