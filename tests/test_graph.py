import copy
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

import lclust
from lclust import Graph
from tests.io.helpers import NAMES, PAIRS, WEIGHTS, edges_of, expected, noted, read, rows

TRIPLES = [(u, v, weight) for (u, v), weight in zip(PAIRS, WEIGHTS, strict=True)]
FRAME = pd.DataFrame(TRIPLES, columns=["source", "target", "weight"])


@pytest.mark.parametrize(
    "edges",
    [
        TRIPLES,
        [(v, u, {"weight": weight}) for u, v, weight in reversed(TRIPLES)],
        np.array(TRIPLES),
        FRAME,
        FRAME.reset_index()[["index", "weight", "target", "source"]],
        FRAME.astype(object),
        FRAME.to_records(index=False),
        FRAME.to_dict("list"),
        pd.DataFrame(TRIPLES),
        pa.table(FRAME),
    ],
)
def test_the_same_edges_give_the_same_graph(edges):
    assert Graph.from_edges(edges).fingerprint() == read(rows("{u} {v} {w}")).fingerprint()


def test_the_fingerprint_sees_edges_weights_and_labels():
    contents = ["1 2\n2 3", "1 2\n1 3", "1 2 1\n2 3 2", "2 3\n3 4", "1 2\n2 4", "1 2\n2 c"]
    assert len({read(content).fingerprint() for content in contents}) == len(contents)


def test_columns_and_weights_can_be_given():
    assert edges_of(Graph.from_edges(FRAME, columns=["target", "source"])) == expected()
    assert edges_of(Graph.from_edges(iter(PAIRS), weights=WEIGHTS)) == expected(None, WEIGHTS)


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        ([], "no edges"),
        ([(1, 2), (2, 3, 1)], "Edge 2"),
        ([(1, 2, -1)], "Edge 1.*negative"),
        ([(1, 2, 1), (2, 3, "heavy")], "Edge 2.*not a number"),
        ([(1, 2), (2, None)], "Edge 2.*missing"),
        (pd.DataFrame({"source": [1, 2], "target": [2, np.nan]}), "Edge 2.*missing"),
        ([([1], 2)], "hashable"),
        (np.array(PAIRS).T, "transpose"),
        (["ab", "bc"], "two ends"),
        ([1, 2], "pairs"),
    ],
)
def test_bad_edges_are_refused(edges, words):
    with pytest.raises(lclust.InputError, match=words):
        Graph.from_edges(edges)


def test_an_asymmetric_matrix_is_a_directed_file():
    matrix = np.array([[5, 1, 0], [3, 0, 0], [0, 2, 0]])
    for form in (matrix, scipy.sparse.csc_matrix(matrix), scipy.sparse.lil_array(matrix)):
        graph = Graph.from_scipy(form)
        assert edges_of(graph) == {(0, 1): 3, (1, 2): 2}
        assert noted(graph, "self-loop")
        assert noted(graph, "different weight")
    summed = Graph.from_scipy(matrix, labels="cba", duplicates="sum")
    assert edges_of(summed) == {("b", "c"): 4, ("a", "b"): 2}
    with pytest.raises(lclust.InputError, match="square"):
        Graph.from_scipy(matrix[:2])
    with pytest.raises(lclust.InputError, match=r"\(0, 1\).*negative"):
        Graph.from_scipy(np.array([[0, -1], [1, 0]]))


def test_the_callers_data_is_left_alone():
    matrix = scipy.sparse.csr_array(([0.0, 2, 1], [1, 2, 0], [0, 2, 3, 3]), shape=(3, 3))
    ends = np.array([[5, 4], [4, 3]], dtype=np.int32)
    Graph.from_scipy(matrix), Graph.from_edges(ends)
    assert (matrix.data.tolist(), matrix.indices.tolist()) == ([0, 2, 1], [1, 2, 0])
    assert ends.tolist() == [[5, 4], [4, 3]]


def test_networkx_labels_come_back_as_they_were():
    labels = {1: (0, 1), 2: "2", 3: 2, 4: frozenset([4]), 5: 2.5, 6: 2**70}
    network = nx.relabel_nodes(nx.MultiDiGraph(PAIRS), labels)
    network.add_node("lone")
    graph = Graph.from_networkx(network)
    assert set(graph.nodes) == set(network)
    assert set(lclust.cluster(graph, [(0, 1)], phi=0.2).nodes) == {(0, 1), "2", 2}


def test_networkx_and_igraph_weights():
    network = nx.Graph([(1, 2, {"w": 3}), (2, 3)])
    assert edges_of(Graph.from_networkx(network, weight="w")) == {(1, 2): 3, (2, 3): 1}
    named = igraph.Graph.TupleList([(NAMES[u], NAMES[v], w) for u, v, w in TRIPLES], weights=True)
    assert edges_of(Graph.from_igraph(named)) == expected(NAMES, WEIGHTS)
    assert Graph.from_igraph(igraph.Graph(4, [(0, 2)])).nodes == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda g: pickle.loads(pickle.dumps(g))]
)
def test_a_copy_shares_no_scratch_space(clone, tmp_path):
    lclust.write_graph(read(rows("{u} {v} {w}", NAMES)), tmp_path / "x.lcg")
    graph = lclust.read_graph(tmp_path / "x.lcg")
    members = lclust.cluster(graph, "ann").nodes
    other = clone(graph)
    assert graph._scratch
    assert not other._scratch
    assert (other.fingerprint(), other.source) == (graph.fingerprint(), graph.source)
    assert lclust.cluster(other, "ann").nodes == members
