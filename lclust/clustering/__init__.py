"""From vectors to a cluster: the sweep, the searches that use it, and refinement."""

RTOL = 1e-11
"""Figures within this share of each other are equal, so that rounding, and with it the weights'
unit, decides nothing. It allows for the loss of five of a double's sixteen digits."""
