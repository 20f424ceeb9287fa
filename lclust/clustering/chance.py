"""Whether a set is better than the sets that a random graph with the same degrees has."""

from __future__ import annotations

import math
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import RTOL
from lclust.core.graph import Graph
from lclust.core.results import Cut

_Figures = TypeVar("_Figures", float, NDArray[np.float64])

# Above this normalized cut, about half of a set's edges leave it.
_POOR_CUT = 0.45


def normalized_cuts(cut: _Figures, volume: _Figures, total: float) -> _Figures:
    """cut/vol(S) + cut/vol(V ∖ S), which is about 1 for a random set of any volume."""
    return cut / volume / (1 - volume / total)


def normalized_cut(graph: Graph, cut: Cut) -> float:
    return normalized_cuts(cut.cut, cut.volume, graph.volume)


def is_poor(graph: Graph, cut: Cut) -> bool:
    return normalized_cut(graph, cut) > _POOR_CUT * (1 + RTOL)


def is_chance(graph: Graph, cut: Cut, seed_count: int) -> bool:
    """A stretch of road is no surprise among nodes of degree 2, so only a poor cut counts."""
    return is_poor(graph, cut) and significance(graph, cut, seed_count) < 1


def significance(graph: Graph, cut: Cut, seed_count: int) -> float:
    """The evidence for a set, over the evidence that picking its members can make up.

    The evidence is the log-likelihood ratio of the edges inside, across and outside the set,
    against random edges with the same degrees. The other is the logarithm of the number of sets
    of this size that hold the seeds. Under 1, a random graph is expected to have such a set.
    """
    if normalized_cut(graph, cut) >= 1 - RTOL:
        return 0.0
    inside, across = cut.volume / graph.volume, cut.cut / graph.volume
    outside = 1 - inside
    found = inside - across, 2 * across, outside - across
    expected = inside**2, 2 * inside * outside, outside**2
    shares = zip(found, expected, strict=True)
    evidence = graph.edge_count * sum(x * math.log(x / mean) for x, mean in shares if x > 0)
    others, picked = min(graph.node_count, 2 * graph.edge_count) - seed_count, cut.size - seed_count
    choices = math.lgamma(others + 1) - math.lgamma(picked + 1) - math.lgamma(others - picked + 1)
    return evidence / max(choices, 1.0)
