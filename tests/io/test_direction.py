"""With `directed`, every reader keeps its format's direction."""

import io
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

import lclust
from tests.io.helpers import read

ARCS = {(1, 2), (3, 2)}
MIXED, BOTH = ARCS | {(2, 3)}, ARCS | {(2, 3), (2, 1)}
MATRIX = sp.csr_array(([1.0, 1.0], ([0, 2], [1, 1])), shape=(3, 3))
TYPED = "Source,Target,Type\n1,2,Directed\n3,2,Undirected\n"
MTX = "%%MatrixMarket matrix coordinate pattern {}\n3 3 2\n{}\n3 2\n"


def arcs_of(graph):
    assert graph.directed and graph.weights is None
    tails = np.arange(graph.node_count).repeat(np.diff(graph.indptr))
    return set(zip(graph.labels.take(tails), graph.labels.take(graph.indices), strict=True))


def written(write, value):
    file = io.BytesIO()
    write(value, file)
    return file.getvalue()


@pytest.mark.parametrize(("kind", "wanted"), [(nx.DiGraph, ARCS), (nx.Graph, BOTH)])
def test_what_networkx_writes(kind, wanted):
    network = kind(sorted(ARCS))
    files = [written(write, network) for write in (nx.write_graphml, nx.write_gexf, nx.write_gml)]
    files += [written(nx.write_pajek, network), json.dumps(nx.node_link_data(network))]
    files.append(json.dumps(nx.cytoscape_data(network)))
    options = {"directed": True, "duplicates": "sum"}
    graphs = [read(content, **options) for content in files]
    graphs.append(lclust.Graph.from_networkx(network, **options))
    graphs.append(lclust.Graph.from_edges(network.edges, **options))
    other = igraph.Graph.TupleList(network.edges, directed=network.is_directed())
    graphs.append(lclust.Graph.from_igraph(other, **options))
    assert [arcs_of(graph) for graph in graphs] == [wanted] * len(graphs)


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        ("1 2\n3 2\n", ARCS),
        ("target,source\n2,1\n2,3\n", ARCS),
        ("to_node,from_node\n2,1\n2,3\n", ARCS),
        ("receiver,sender\n2,1\n2,3\n", ARCS),
        (pd.DataFrame({"dst": [2, 2], "src": [1, 3]}).to_parquet(), ARCS),
        ("1: 2\n2:\n3: 2\n", ARCS),
        (",1,2,3\n1,0,1,0\n2,0,0,0\n3,0,1,0\n", ARCS),
        ("% asym unweighted\n1 2\n3 2\n", ARCS),
        (MTX.format("general", "1 2"), ARCS),
        ("%%MatrixMarket matrix array real general\n3 3\n" + "\n".join("000101000"), ARCS),
        (written(lambda matrix, file: scipy.io.savemat(file, {"A": matrix}), MATRIX), ARCS),
        ("*Vertices 3\n*Matrix\n0 1 0\n0 0 0\n0 1 0\n", ARCS),
        ('{"source": 1, "target": 2}\n{"target": 2, "source": 3}\n', ARCS),
        (MTX.format("symmetric", "2 1"), BOTH),
        ("% sym unweighted\n1 2\n3 2\n", BOTH),
        ("# Undirected graph: x\n1 2\n3 2\n", BOTH),
        ("3 2\n2\n1 3\n2\n", BOTH),
        ("p edge 3 2\ne 1 2\ne 3 2\n", BOTH),
        ("p mixed 3 2\na 1 2\ne 3 2\n", MIXED),
        (TYPED, MIXED),
        (pd.read_csv(io.StringIO(TYPED)).to_parquet(), MIXED),
        ("*Vertices 3\n*Arcs\n1 2\n*Edgeslist\n3 2\n", MIXED),
        (
            '<graphml><graph edgedefault="undirected"><edge source="1" target="2" directed="true"/>'
            '<edge source="3" target="2"/></graph></graphml>',
            MIXED,
        ),
        (
            '<gexf><graph defaultedgetype="directed"><edge source="1" target="2"/>'
            '<edge source="3" target="2" type="mutual"/></graph></gexf>',
            MIXED,
        ),
        (
            '{"edges": [{"source": 1, "target": 2}, {"source": 3, "target": 2, "undirected": true}'
            '], "options": {"type": "mixed"}}',
            MIXED,
        ),
    ],
    ids=range(25),
)
def test_a_format_gives_its_direction(content, wanted):
    assert arcs_of(read(content, directed=True)) == wanted
