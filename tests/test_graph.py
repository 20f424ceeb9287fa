import copy
import json
import pickle
import random
from dataclasses import replace

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

import lclust
from lclust import Graph
from lclust.core.labels import RangeLabels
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


NETWORK = nx.Graph((u, v, {"weight": weight}) for u, v, weight in TRIPLES)


@pytest.mark.parametrize(
    "edges",
    [
        NETWORK.edges,
        NETWORK.edges(data=True),
        NETWORK.adj,
        nx.MultiGraph(NETWORK).edges,
        nx.MultiGraph(NETWORK).adj,
        nx.MultiGraph(NETWORK).edges(keys=True, data=True),
        nx.to_dict_of_dicts(NETWORK),
        nx.get_edge_attributes(NETWORK, "weight"),
        {u: {v: own["weight"] for v, own in NETWORK[u].items()} for u in NETWORK},
        {u: [(v, own["weight"]) for v, own in NETWORK[u].items()] for u in NETWORK},
        FRAME.to_dict(),
        pd.DataFrame(TRIPLES).to_dict("list"),
        FRAME.groupby(["source", "target"])["weight"].sum(),
    ],
)
def test_views_and_dicts_keep_their_weights(edges):
    assert edges_of(Graph.from_edges(edges)) == expected(None, WEIGHTS)


@pytest.mark.parametrize(
    "network",
    [
        nx.complete_graph(2),
        nx.complete_graph(3),
        nx.complete_graph("abc"),
        nx.cycle_graph(6),
        nx.grid_2d_graph(2, 3),
        nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1)),
    ],
)
def test_a_dict_of_neighbours(network):
    lists, wanted = nx.to_dict_of_lists(network), Graph.from_networkx(network).fingerprint()
    for form in (lists, {node: set(lists[node]) for node in lists}, network.adj):
        graph = Graph.from_edges(form)
        assert (graph.fingerprint(), graph.notes) == (wanted, ())


def test_a_dict_that_could_be_either_gets_a_note_and_other_forms_are_refused():
    assert noted(Graph.from_edges({"ann": ["x", "y"], "bob": ["y", "z"]}), "as sets")
    with pytest.raises(lclust.InputError, match="items"):
        Graph.from_edges({"child": "parent"})
    with pytest.raises(lclust.ParameterError, match="from_networkx"):
        Graph.from_edges(nx.grid_2d_graph(2, 2))


def test_directed_objects_get_a_note():
    for kind in (nx.Graph, nx.DiGraph):
        network = kind([(0, 1), (1, 0)])
        for graph in (
            Graph.from_networkx(network),
            Graph.from_edges(network.edges),
            Graph.from_igraph(igraph.Graph.from_networkx(network)),
        ):
            assert noted(graph, "undirected") == network.is_directed()
    assert noted(Graph.from_scipy([[0, 1], [0, 0]]), "undirected")


def test_a_misspelt_weight_is_not_silent():
    for build, source in [
        (Graph.from_networkx, NETWORK),
        (Graph.from_igraph, igraph.Graph.from_networkx(NETWORK)),
        (Graph.from_edges, NETWORK.edges),
    ]:
        with pytest.warns(UserWarning, match="'wieght'.*'weight'"):
            assert noted(build(source, weight="wieght"), "'wieght'")
    with pytest.raises(lclust.InputError, match="'weight'"):
        Graph.from_edges(FRAME, weight="wieght")
    assert Graph.from_networkx(NETWORK, weight=None).notes == ()


def test_one_label_costs_no_list_of_all():
    graph = replace(Graph.from_edges(PAIRS), labels=RangeLabels(10**15))
    assert (graph.nodes[7], graph.nodes[-1], graph.nodes[2:4]) == (7, 10**15 - 1, [2, 3])
    assert len(graph.nodes) == 10**15


@pytest.mark.parametrize(
    "use",
    [
        *(list, tuple, sorted, repr, json.dumps, copy.copy, copy.deepcopy, " ".join),
        lambda nodes: (nodes + nodes, ["z"] + nodes, 2 * nodes, [*reversed(nodes)]),  # noqa: RUF005
        lambda nodes: (isinstance(nodes, list), "cy" in nodes, nodes.index("cy"), nodes[::-2]),
        lambda nodes: ([*NAMES.values()] == nodes, nodes != [], nodes[np.int32(1)]),
        lambda nodes: (nodes.sort(reverse=True), nodes.pop(), nodes),
        lambda nodes: (random.Random(0).shuffle(nodes), nodes),
        lambda nodes: pickle.loads(pickle.dumps(nodes)),
        lambda nodes: np.array(nodes).tolist(),
        lambda nodes: pa.array(nodes).to_pylist(),
        lambda nodes: pa.table({"node": nodes}).to_pydict(),
        lambda nodes: pd.Series(range(6), index=nodes).to_dict(),
        lambda nodes: pd.DataFrame({"node": nodes}).to_dict(),
        lambda nodes: pd.DataFrame(nodes).to_dict(),
        lambda nodes: pd.DataFrame([range(6)], columns=nodes)[nodes].to_dict(),
        lambda nodes: pd.Series(["cy"]).isin(nodes).tolist(),
        lambda nodes: igraph.Graph(6, vertex_attrs={"name": nodes}).vs["name"],
    ],
)
def test_the_nodes_serve_as_a_list_of_the_callers_own(use):
    graph = read(rows("{u} {v}", NAMES))
    assert use(graph.nodes) == use(list(NAMES.values()))
    assert graph.nodes == list(NAMES.values())
