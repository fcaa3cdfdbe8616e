"""Ruin and recreate under annealing, on any tour problem."""

from ._kernels import Inserter
from ._strategy import Strategy
from ._trials import Candidate, Search, Trial

__all__ = ["Candidate", "Inserter", "Search", "Strategy", "Trial"]
