"""Geodesy and tracks."""
