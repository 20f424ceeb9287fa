"""The sweep of Andersen, Chung and Lang: the seeds, then the support by falling p/d."""

from __future__ import annotations

import math

from lclust.clustering._sweep import least_index, least_prefix, prefix_figures, sweep_prefixes
from lclust.core.results import Cut, SweepCurve
from lclust.diffusion import Diffusion


def sweep(diffusion: Diffusion, limit: float = math.inf, voters: int = 0) -> SweepCurve:
    """The prefixes of the present vector that hold the seeds and have volume at most `limit`.

    With `voters`, that many leading nodes of its last sweep vote on the order.
    """
    return sweep_prefixes(diffusion.region, diffusion.graph.volume, limit, voters)


def prefix_cut(diffusion: Diffusion, curve: SweepCurve, index: int) -> Cut:
    """The figures of a prefix of one of the diffusion's sweeps."""
    return prefix_figures(diffusion.region, diffusion.graph.volume, curve, index)


def least_cut(diffusion: Diffusion, curve: SweepCurve) -> Cut | None:
    """A sweep's prefix of least conductance, or None if it has no prefix."""
    if not len(curve.conductance):
        return None
    return prefix_cut(diffusion, curve, least_index(curve.conductance))


def best_cut(diffusion: Diffusion) -> Cut | None:
    """`least_cut` of a new sweep, without the cost of its arrays."""
    return least_prefix(diffusion.region, diffusion.graph.volume)
