import math

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from lclust import Graph, InputError
from tests.io.helpers import edges_of

EDGE = st.tuples(st.integers(-3, 9), st.integers(-3, 9), st.sampled_from([0, 0.5, 1, 2]))


@given(st.lists(EDGE), st.sampled_from(["max", "sum"]))
def test_the_rules_against_a_dictionary(edges, duplicates):
    wanted = {}
    for u, v, weight in edges:
        if u != v and weight:
            key = (min(u, v), max(u, v))
            wanted[key] = {"max": max, "sum": sum}[duplicates]([wanted.get(key, 0), weight])
    if not wanted:
        with pytest.raises(InputError, match="no edges"):
            Graph.from_edges(edges, duplicates=duplicates)
        return
    graph = Graph.from_edges(edges, duplicates=duplicates)
    assert edges_of(graph) == wanted
    assert graph.nodes == sorted({end for edge in edges for end in edge[:2]})
    assert (graph.weights is None) == (set(wanted.values()) == {1})


@pytest.mark.parametrize("nodes", [300, 4096, 70_001])
@pytest.mark.parametrize("weighted", [False, True])
def test_many_bands_and_hubs_against_scipy(nodes, weighted):
    random = np.random.default_rng(nodes)
    ends = (random.random((300_000, 2)) ** 4 * nodes).astype(int) * 7919 % nodes
    ends = np.concatenate([ends[ends[:, 0] != ends[:, 1]], [[n, n + 1] for n in range(nodes - 1)]])
    weights = random.integers(1, 9, len(ends)).astype(float)
    directed = scipy.sparse.csr_array((weights, ends.T), shape=(nodes, nodes))
    wanted = (directed + directed.T).sorted_indices()
    rules = {"duplicates": "sum"} if weighted else {"unweighted": True}
    graph = Graph.from_edges(ends, weights=weights, **rules)
    assert np.array_equal(graph.indptr, wanted.indptr)
    assert np.array_equal(graph.indices, wanted.indices)
    assert np.array_equal(graph.weights, wanted.data if weighted else None)


def test_degrees_are_summed_to_one_rounding():
    weights = [1e16, *np.random.default_rng(0).random(5000)]
    graph = Graph.from_edges([(0, leaf, weight) for leaf, weight in enumerate(weights, 1)])
    assert graph.degrees[0] == math.fsum(weights) != sum(np.array(weights))
    assert graph.volume == math.fsum(graph.degrees)
