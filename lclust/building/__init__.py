"""Edges from any source to the one canonical Graph."""
