"""Solvers for symmetric, diagonally dominant systems. They know nothing of graphs."""
