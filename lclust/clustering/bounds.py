"""What every cluster keeps to: a bound on its volume, and the user's bounds on its size."""

from __future__ import annotations

import sys
from typing import NamedTuple

from lclust.clustering import RTOL
from lclust.core.errors import SeedError
from lclust.core.graph import Graph
from lclust.core.results import Cut, SweepCurve
from lclust.core.wording import option

DEFAULT_MAX_EDGES = 1_000_000
"""The search's default bound on volume, in mean edge weights."""
HUGE_SHARE = 1 / 4
# A set of this many nodes can be read through, and in a tiny graph half is the natural answer.
_READABLE_SIZE = 100


class Bounds(NamedTuple):
    volume: float
    min_size: int = 1
    max_size: int = sys.maxsize

    def admits(self, cut: Cut) -> bool:
        return self.min_size <= cut.size <= self.max_size and cut.volume <= self.volume * (1 + RTOL)

    def window(self, curve: SweepCurve) -> SweepCurve:
        """The prefixes of an allowed size, which may be none."""
        if self.min_size <= curve.first_size and len(curve.rows) <= self.max_size:
            return curve
        first = max(self.min_size, curve.first_size)
        part = slice(first - curve.first_size, self.max_size - curve.first_size + 1)
        figures = curve.volume[part], curve.cut[part], curve.conductance[part]
        ties = None if curve._splits_tie is None else curve._splits_tie[part]
        return SweepCurve(curve.rows[: self.max_size], first, *figures, _splits_tie=ties)

    def is_two_thirds_cap(self, graph: Graph) -> bool:
        """Whether the bound on volume is the one that no option lifts."""
        return self.volume >= most_volume(graph)


def is_huge(graph: Graph, cut: Cut) -> bool:
    """Whether a set is a split of the graph more than a local community."""
    return cut.size > _READABLE_SIZE and cut.volume > HUGE_SHARE * graph.volume * (1 + RTOL)


def most_volume(graph: Graph) -> float:
    """ACL's bound, which leaves the other side of the cut a third of the graph."""
    return 2 * graph.volume / 3


def default_max_volume(graph: Graph) -> float:
    return DEFAULT_MAX_EDGES * graph.volume / (2 * graph.edge_count)


def mean_degree(graph: Graph) -> float:
    """However many nodes have no edges, it is no less than the mean weight."""
    return graph.volume / min(graph.node_count, 2 * graph.edge_count)


def volume_limit(graph: Graph, seed_volume: float, bound: float) -> float:
    """The most that a cluster may hold: `bound`, and 2/3 of the graph."""
    most = most_volume(graph)
    if seed_volume > most * (1 + RTOL):
        raise SeedError(
            f"The seeds alone have volume {seed_volume:g}, over 2/3 of the graph's "
            f"{graph.volume:g}, which is the most that a cluster holds. Give fewer seeds."
        )
    if seed_volume > bound * (1 + RTOL):
        raise SeedError(
            f"The seeds alone have volume {seed_volume:g}, over the bound of {bound:g}. "
            f"Raise {option('max_volume')}, or give fewer seeds."
        )
    return min(most, bound)
