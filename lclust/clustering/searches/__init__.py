"""The ways to choose a cluster, one module a search. `base.py` has their interface."""
