"""The search for plans in which urgent POIs are visited more often than the rest."""

from ._solver import solve_with_repeats

__all__ = ["solve_with_repeats"]
