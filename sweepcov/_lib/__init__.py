"""Helpers that know nothing of sweep coverage: checks, text, types, the clock and threads."""
