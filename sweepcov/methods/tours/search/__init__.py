"""Ruin and recreate under annealing, on any tour problem."""
