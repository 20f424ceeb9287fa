import gzip
import struct

import networkx as nx
import numpy as np
import pytest

import lclust
from tests.io.fuzz import resealed, use
from tests.io.helpers import FILES, NAMES, WEIGHTS, edges_of, expected, read, rows

VERSION_1 = (FILES / "version-1.lcg").read_bytes()


@pytest.mark.parametrize("template", ["{u} {v}", "{u}0 {v}0", "é{u} é{v} {w}"])
def test_a_graph_comes_back_the_same(tmp_path, template):
    graph = read(rows(template) + rows(template.replace("{v}", "{u}")))
    lclust.write_graph(graph, tmp_path / "x")
    content = (tmp_path / "x").read_bytes()
    for mapped in (lclust.read_graph(tmp_path / "x"), read(content), read(gzip.compress(content))):
        assert (mapped.nodes, edges_of(mapped)) == (graph.nodes, edges_of(graph))
        assert (mapped.fingerprint(), mapped.volume) == (graph.fingerprint(), graph.volume)
        assert np.array_equal(mapped.degrees, graph.degrees)
        assert not mapped.indices.flags.writeable
        assert "self-loops" in lclust.info(mapped).notes[0]


def test_a_file_of_version_1_still_opens():
    graph = lclust.read_graph(FILES / "version-1.lcg")
    assert edges_of(graph) == expected(NAMES, WEIGHTS)
    assert graph.fingerprint() == read(rows("{u} {v} {w}", NAMES)).fingerprint()
    assert lclust.info(graph).components == 1


def test_weights_can_be_ignored():
    graph = read(VERSION_1, unweighted=True)
    assert graph.fingerprint() == read(rows("{u} {v}", NAMES)).fingerprint()
    assert graph.volume == graph.degrees.sum() == 14


def test_other_labels_are_saved_as_text(tmp_path):
    lclust.write_graph(lclust.Graph.from_edges([((9,), (10,), 2), ((10,), 1, 3)]), tmp_path / "x")
    wanted = {("(10,)", "(9,)"): 2, ("(10,)", "1"): 3}
    assert edges_of(lclust.read_graph(tmp_path / "x")) == wanted
    with pytest.raises(lclust.OutputError, match="both named '1'"):
        lclust.write_graph(lclust.Graph.from_edges([(1, "1")]), tmp_path / "x")


def test_a_file_cut_anywhere_is_refused():
    for size in range(1, len(VERSION_1), 3):
        with pytest.raises(lclust.InputError, match="cut short"):
            read(VERSION_1[:size], "x.lcg")


def test_a_newer_version_is_refused():
    with pytest.raises(lclust.InputError, match=r"version 3.*Upgrade"):
        read(VERSION_1[:8] + struct.pack("<I", 3) + VERSION_1[12:])


def test_info_finds_any_changed_byte_and_no_query_crashes():
    for at in range(len(VERSION_1)):
        content = bytearray(VERSION_1)
        content[at] ^= 0xC1
        with pytest.raises(lclust.InputError):
            lclust.info(read(content, "x.lcg"))
        use(bytes(content), "x.lcg")


def test_damage_is_not_given_a_new_checksum(tmp_path):
    with pytest.raises(lclust.InputError, match="checksum"):
        lclust.write_graph(read(VERSION_1[:-1] + b"!"), tmp_path / "x")


def test_info_checks_the_rows_of_a_file_from_another_writer():
    neighbours = struct.pack("<4i", 1, 2, 0, 2)
    for wrong in ((1, 99, 0, 2), (2, 1, 0, 2), (1, 3, 0, 2), (0, 2, 0, 2)):
        content = resealed(VERSION_1.replace(neighbours, struct.pack("<4i", *wrong)))
        with pytest.raises(lclust.InputError, match=r"a neighbour|an edge"):
            lclust.info(read(content))


@pytest.mark.parametrize("seed", range(5))
def test_info_agrees_with_networkx(seed):
    network = nx.gnm_random_graph(80, 60, seed)
    found = lclust.info(lclust.Graph.from_networkx(network))
    sizes = list(map(len, nx.connected_components(network)))
    assert (found.nodes, found.edges, found.volume, found.weighted) == (80, 60, 120, False)
    assert (found.components, found.largest_component) == (len(sizes), max(sizes))
    assert found.isolated_nodes == nx.number_of_isolates(network)
    assert found.max_degree == max(degree for _, degree in network.degree)


def test_the_greatest_degree_is_known_without_a_scan(tmp_path):
    lclust.write_graph(read("1 2 3\n2 3 4\n"), tmp_path / "x.lcg")
    assert lclust.read_graph(tmp_path / "x.lcg")._cache.max_degree == 7
    assert lclust.read_graph(tmp_path / "x.lcg", unweighted=True)._max_degree == 2
    released = lclust.read_graph(FILES / "version-1.lcg")
    assert released._max_degree == released.degrees.max()


ARCS = "ash box 2\nbox fir 1\nfir ash 0.5\nfir oak 3\nbox ash 1\n"


def test_a_file_of_version_2_still_opens_as_directed():
    graph = lclust.read_graph(FILES / "version-2.lcg")
    assert (graph.directed, graph.nodes) == (True, ["ash", "box", "fir", "oak"])
    assert (graph.indptr.tolist(), graph.indices.tolist()) == ([0, 1, 3, 5, 5], [1, 0, 2, 0, 3])
    assert (graph.weights.tolist(), graph.degrees.tolist()) == ([2, 1, 1, 0.5, 3], [2, 2, 3.5, 0])
    assert graph.fingerprint() == read(ARCS, directed=True).fingerprint()
    figures = lclust.info(graph)
    assert (figures.directed, figures.edges, figures.components) == (True, 5, 1)
    assert lclust.read_graph(FILES / "version-2.lcg", unweighted=True).directed


def test_only_a_directed_graph_is_written_as_version_2(tmp_path):
    for directed in (False, True):
        lclust.write_graph(read(ARCS, directed=directed), tmp_path / "x")
        assert (tmp_path / "x").read_bytes()[8:12] == struct.pack("<I", 1 + directed)


def test_an_undirected_file_read_as_directed_leads_both_ways():
    both_ways = rows("{u} {v} {w}\n{v} {u} {w}", NAMES)
    graph = read(VERSION_1, directed=True)
    assert graph.fingerprint() == read(both_ways, directed=True).fingerprint()
    assert graph.notes == ("The graph is undirected, so each edge leads both ways.",)


@pytest.mark.parametrize("directed", [False, True])
def test_nodes_can_be_left_out_of_a_binary_graph(tmp_path, directed):
    lclust.write_graph(read(ARCS, directed=directed), tmp_path / "x")
    graph = lclust.read_graph(tmp_path / "x", exclude=["oak"])
    assert graph.fingerprint() == read(ARCS, directed=directed, exclude=["oak"]).fingerprint()
    assert graph.nodes == ["ash", "box", "fir"] and graph.source.path is None
