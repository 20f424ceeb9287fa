"""The graphs of the speed benchmarks: generated here, or read from the data folder."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import networkit
import numpy as np
import scipy.sparse as sp
from scipy.spatial import KDTree

import lclust
from benchmarks import irregular_graphs
from benchmarks.harness import Settings

PUBLIC = {
    "dblp": "dblp-1.90.ungraph.txt",
    "astro-ph": "astro-ph.graph",
    "JohnsHopkins": "JohnsHopkins.edgelist",
    "mdual": "mdual.graph.gz",
    "4elt": "4elt.graph",
    "wing": "wing.graph",
    "wiki-Vote": "wiki-Vote.txt",
    "usps": "usps_3nn.smat",
    "power": "power.graph",
    "luxembourg": "road-luxembourg-osm.mtx",
}
_LATTICES = {"path": (10**6, 1), "grid": (1000, 2), "3-D grid": (100, 3)}


def lattice(side: int, dimensions: int) -> Any:
    line = sp.diags_array([np.ones(side - 1)], offsets=[1], shape=(side, side), format="csr")
    upper = line
    for _ in range(dimensions - 1):
        upper = sp.kronsum(upper, line, format="csr")
    upper.eliminate_zeros()
    return upper + upper.T


def centre(side: int, dimensions: int) -> int:
    return sum(side // 2 * side**axis for axis in range(dimensions))


def _from_pairs(ends: Any, count: int) -> Any:
    upper = sp.csr_array((np.ones(len(ends[0])), ends), shape=(count, count))
    return upper + upper.T


def _geometric(count: int = 200_000, degree: int = 8) -> Any:
    points = np.random.default_rng(0).random((count, 2))
    pairs = KDTree(points).query_pairs((degree / np.pi / count) ** 0.5, output_type="ndarray")
    return _from_pairs(tuple(pairs.T), count)


def _tree(count: int = 10**6) -> Any:
    """Each node hangs from a random earlier one."""
    children = np.arange(1, count)
    return _from_pairs((children, np.random.default_rng(0).integers(children)), count)


_GENERATED: dict[str, Callable[[], Any]] = {
    "geometric": _geometric,
    "tree": _tree,
    "weighted grid": lambda: irregular_graphs.weighted_grid(500, orders=6),
    "twelve orders": irregular_graphs.weighted_grid,
    "percolated grid": irregular_graphs.percolated_grid,
    "path with chords": irregular_graphs.path_with_chords,
    "comb": irregular_graphs.comb,
    "chain of random graphs": irregular_graphs.chain_of_random_graphs,
    "ring of cliques": irregular_graphs.ring_of_cliques,
}


@lru_cache(maxsize=4)
def load(name: str, settings: Settings) -> lclust.Graph | None:
    """None, with a word on it, for a public graph that is absent."""
    if name in PUBLIC:
        path = settings.public(PUBLIC[name])
        return lclust.read_graph(path) if path else None
    matrix = lattice(*_LATTICES[name]) if name in _LATTICES else _GENERATED[name]()
    return lclust.Graph.from_scipy(matrix)


def seed_rows(name: str, graph: lclust.Graph, count: int) -> list[int]:
    """Near the centre of a lattice; elsewhere at random in the largest component."""
    if name in _LATTICES:
        return [centre(*_LATTICES[name]) + step for step in range(count)]
    component = sp.csgraph.connected_components(adjacency(graph), directed=False)[1]
    largest = np.flatnonzero(component == np.bincount(component).argmax())
    return [int(row) for row in np.random.default_rng(1).choice(largest, count, replace=False)]


def seed_labels(name: str, graph: lclust.Graph, count: int) -> list[Any]:
    return graph.labels.take(np.array(seed_rows(name, graph, count)))


def for_networkit(graph: lclust.Graph) -> Any:
    upper = sp.triu(adjacency(graph), format="coo")
    peer = networkit.Graph(graph.node_count, weighted=graph.weights is not None)
    peer.addEdges((upper.data, (upper.row.astype(np.uint64), upper.col.astype(np.uint64))))
    return peer


def adjacency(graph: lclust.Graph) -> Any:
    weights = np.ones(len(graph.indices)) if graph.weights is None else graph.weights
    return sp.csr_array((weights, graph.indices, graph.indptr), shape=(graph.node_count,) * 2)


def pagerank(graph: lclust.Graph, rows: list[int], alpha: float, error: float) -> Any:
    """A row for each seed, by power iteration over the whole graph, to this total error."""
    walk = (sp.diags_array((1 - alpha) / graph.degrees.clip(1e-300)) @ adjacency(graph)).T.tocsr()
    vectors = np.zeros((graph.node_count, len(rows)))
    for _ in range(int(np.log(alpha * error) / np.log1p(-alpha))):
        vectors = walk @ vectors
        vectors[rows, range(len(rows))] += alpha
    # Scaling returns the mass of a directed graph's dead ends to the seeds.
    return (vectors / vectors.sum(axis=0)).T
