"""Any set of nodes as it lies in the graph: its edges, its figures and its pieces."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import _surroundings
from lclust.core.graph import Graph
from lclust.core.results import Cut
from lclust.diffusion._region import Region, borrow_region, return_region


class Surroundings(NamedTuple):
    """The edges at a set, each once. Ends are places in `rows`: the set, then its neighbours."""

    size: int
    rows: NDArray[np.int32]
    lower: NDArray[np.int32]
    higher: NDArray[np.int32]
    weights: NDArray[np.float64]

    def inner(self) -> Surroundings:
        inside = self.higher < self.size
        edges = self.lower[inside], self.higher[inside], self.weights[inside]
        return Surroundings(self.size, self.rows[: self.size], *edges)


@contextmanager
def region_of(graph: Graph, rows: NDArray[np.int32] | list[int]) -> Iterator[Region]:
    """Scratch space whose seeds are these distinct rows. It checks all that it reads."""
    region = borrow_region(graph)
    try:
        region.start(rows if isinstance(rows, list) else rows.tolist(), 1.0)
        yield region
    finally:
        return_region(graph, region)


def surroundings(graph: Graph, rows: NDArray[np.int32]) -> Surroundings:
    with region_of(graph, rows) as region:
        return Surroundings(len(rows), *_surroundings.edges_at_seeds(region))


def cut_of(graph: Graph, rows: NDArray[np.int32]) -> Cut:
    """The figures of a set. With no volume inside or outside, its conductance is infinite."""
    if not len(rows):
        return Cut(0, 0.0, 0.0, np.inf)
    edges = surroundings(graph, rows)
    cut = float(edges.weights[edges.higher >= edges.size].sum())
    volume = float(graph.degrees[rows].sum())
    smaller = min(volume, graph.volume - volume)
    return Cut(len(rows), volume, cut, cut / smaller if smaller > 0 else np.inf)


def pieces_of(graph: Graph, rows: NDArray[np.int32]) -> NDArray[np.int32]:
    """For each of `rows`, the place in `rows` where its connected piece of the set begins."""
    with region_of(graph, rows) as region:
        return _surroundings.number_pieces(region)
