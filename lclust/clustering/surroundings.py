"""Any set of nodes as it lies in the graph: its edges, its figures and its pieces."""

from __future__ import annotations

import math
from dataclasses import astuple
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import _surroundings
from lclust.core.graph import Graph
from lclust.core.labels import Label
from lclust.core.results import Cut, Piece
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


class region_of:
    """Scratch space whose seeds are these distinct rows. It checks all that it reads.

    As a generator with `contextmanager`, it would cost more than a small set's kernels do.
    """

    def __init__(self, graph: Graph, rows: NDArray[np.int32] | list[int]) -> None:
        self._graph, self._region = graph, borrow_region(graph)
        self._region.start(rows if isinstance(rows, list) else rows.tolist(), 1.0)

    def __enter__(self) -> Region:
        return self._region

    def __exit__(self, *_: object) -> None:
        return_region(self._graph, self._region)


def surroundings(graph: Graph, rows: NDArray[np.int32]) -> Surroundings:
    with region_of(graph, rows) as region:
        return Surroundings(len(rows), *_surroundings.edges_at_seeds(region))


def as_cut(graph: Graph, size: int, volume: float, cut: float) -> Cut:
    """With no volume inside or outside, a set's conductance is infinite."""
    smaller = min(volume, graph.volume - volume)
    return Cut(size, volume, cut, min(cut / smaller, 1.0) if smaller > 0 else math.inf)


def cut_of(graph: Graph, rows: NDArray[np.int32]) -> Cut:
    """The figures of any set."""
    if not len(rows):
        return as_cut(graph, 0, 0.0, 0.0)
    *_, volumes, cuts = zip(*measure_pieces(graph, rows)[1], strict=True)
    return as_cut(graph, len(rows), math.fsum(volumes), math.fsum(cuts))


def seeded_pieces(
    graph: Graph, rows: NDArray[np.int32], cut: Cut, seeds: list[Label]
) -> list[Piece]:
    """The pieces, largest first, of a set whose figures are `cut` and whose seeds come first."""
    numbers, measured = measure_pieces(graph, rows)
    if len(measured) == 1:
        return [Piece(list(seeds), cut.size, cut.volume, cut.cut, cut.conductance)]
    held: dict[int, list[Label]] = {}
    for seed, first in zip(seeds, numbers.tolist(), strict=False):
        held.setdefault(first, []).append(seed)
    pieces = [
        Piece(held.get(first, []), *astuple(as_cut(graph, size, volume, weight)))
        for first, size, volume, weight in measured
    ]
    return sorted(pieces, key=lambda piece: -piece.size)


def pieces_of(graph: Graph, rows: NDArray[np.int32]) -> NDArray[np.int32]:
    """For each of `rows`, the place in `rows` where its connected piece of the set begins."""
    return measure_pieces(graph, rows)[0]


def measure_pieces(
    graph: Graph, rows: NDArray[np.int32]
) -> tuple[NDArray[np.int32], list[tuple[int, int, float, float]]]:
    """`pieces_of`, and each piece's first place, size, volume and cut."""
    with region_of(graph, rows) as region:
        return _surroundings.measure_pieces(region)
