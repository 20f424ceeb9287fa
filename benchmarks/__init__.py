"""Benchmarks. Every target is a ratio of figures measured in one run."""
