"""Seeds drawn from the graph itself. A node with no edges is a seed only in a directed graph."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lclust.core.graph import Graph
from lclust.core.labels import Label
from lclust.io.paging import read_all_ahead

_BLOCK = 4096


def seed_count(graph: Graph) -> int:
    """The number of nodes that can be seeds."""
    return graph.node_count if graph.directed else int(np.count_nonzero(_degrees(graph) > 0))


def all_seeds(graph: Graph) -> Iterator[Label]:
    """Every node that can be a seed, in the graph's order."""
    for start in range(0, graph.node_count, _BLOCK):
        yield from graph.labels.take(_seed_rows(graph, start))


def shuffled_rows(graph: Graph, random_seed: int) -> NDArray[np.int32]:
    """The row of every node that can be a seed, in random order."""
    rows = np.concatenate([_seed_rows(graph, at) for at in range(0, graph.node_count, _BLOCK)])
    # Unlike Generator's, RandomState's stream is the same in every release of NumPy.
    np.random.RandomState(random_seed).shuffle(rows)
    return rows


def sample_seeds(graph: Graph, count: int, random_seed: int = 0) -> Iterator[Label]:
    """`count` different nodes in random order, or all if there are fewer."""
    sample = shuffled_rows(graph, random_seed)[:count].copy()
    for start in range(0, len(sample), _BLOCK):
        yield from graph.labels.take(sample[start : start + _BLOCK])


def _degrees(graph: Graph) -> NDArray[np.float64]:
    """The degrees for a scan of them all, which would be slow a page at a time."""
    read_all_ahead()
    return graph.degrees


def _seed_rows(graph: Graph, start: int) -> NDArray[np.int32]:
    usable = graph.directed | (_degrees(graph)[start : start + _BLOCK] > 0)
    return (start + np.flatnonzero(usable)).astype(np.int32)
