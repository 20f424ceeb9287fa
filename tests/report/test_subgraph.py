from xml.etree import ElementTree

import networkx as nx
import pytest

import lclust
from lclust.report.subgraph import write_subgraph

NAMES = ["a b", 'say "hi"', "<b>&amp;</b>", "x,y", "東京", "#1", *"uvwxyz"]


@pytest.fixture
def network():
    network = nx.relabel_nodes(nx.barbell_graph(6, 0), dict(enumerate(NAMES)))
    for number, (*_, data) in enumerate(network.edges(data=True)):
        data["weight"] = 1 + number / 70
    return network


def weights(network):
    return {frozenset(ends): weight for *ends, weight in network.edges(data="weight")}


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".txt", ".edgelist", ".GraphML"])
def test_the_file_reads_back_as_the_clusters_own_edges(network, suffix, tmp_path):
    graph, path = lclust.Graph.from_networkx(network), tmp_path / f"cluster{suffix}"
    assert write_subgraph(graph, lclust.cluster(graph, "x,y"), path) == []
    read = lclust.read_graph(path)
    labels = read.labels.take(read.indices)
    found = {
        frozenset((name, labels[arc])): read.weights[arc]
        for name in NAMES[:6]
        for arc in range(*read.indptr[read.labels.find(name) :][:2])
    }
    assert (read.node_count, found) == (6, weights(network.subgraph(NAMES[:6])))


def test_graphml_marks_the_seed_and_survives_any_label(network, tmp_path):
    network = nx.relabel_nodes(network, {"a b": "bell\a\ttab"})
    graph = lclust.Graph.from_networkx(network)
    write_subgraph(graph, lclust.cluster(graph, "東京"), tmp_path / "c.graphml")
    read = nx.read_graphml(tmp_path / "c.graphml")
    assert set(read) == {"bell\\x07\ttab", *NAMES[1:6]}
    assert [node for node, seed in read.nodes(data="seed") if seed] == ["東京"]
    assert read.nodes["#1"]["degree"] == pytest.approx(network.degree("#1", weight="weight"))


def test_a_member_that_an_edge_list_cannot_hold_is_told(tmp_path):
    graph = lclust.Graph.from_networkx(nx.star_graph(4))
    (note,) = write_subgraph(graph, lclust.cluster(graph, 1), tmp_path / "c.csv")
    assert "1 member" in note and ".graphml" in note


def test_an_unknown_extension_is_refused(network, tmp_path):
    graph = lclust.Graph.from_networkx(network)
    with pytest.raises(lclust.ParameterError, match=r"\.graphml"):
        write_subgraph(graph, lclust.cluster(graph, "u"), tmp_path / "c.gexf")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".txt", ".csv", ".graphml"])
@pytest.mark.parametrize("weighted", [True, False])
def test_a_label_with_a_line_break_reads_back(network, suffix, weighted, tmp_path):
    network = nx.relabel_nodes(network, {"a b": "two\nlines"})
    graph = lclust.Graph.from_networkx(network, unweighted=not weighted)
    result, path = lclust.cluster(graph, "x,y"), tmp_path / f"cluster{suffix}"
    write_subgraph(graph, result, path)
    assert lclust.read_graph(path).fingerprint() == lclust.subgraph(graph, result).fingerprint()


def test_a_noncharacter_in_a_label_leaves_an_svg_well_formed(tmp_path):
    graph = lclust.Graph.from_networkx(nx.relabel_nodes(nx.barbell_graph(4, 0), {0: "a\ufffe"}))
    lclust.plot_cluster(graph, lclust.cluster(graph, "a\ufffe"), tmp_path / "c.svg")
    assert "a\\ufffe" in "".join(ElementTree.parse(tmp_path / "c.svg").getroot().itertext())
