"""What the command line does with a result, from Python."""

import json
import sys

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner

import lclust
from lclust.cli.group import cli
from tests.cli.processes import KARATE, timeless

GRAPH = lclust.read_graph(KARATE)


@pytest.mark.parametrize(
    ("arguments", "call"),
    [
        ("cluster --seed 1 --refine", lambda: lclust.cluster(GRAPH, 1, refine=True)),
        ("ppr --seed 1", lambda: lclust.ppr(GRAPH, 1)),
        ("l1 --seed 1 --rho 0.01", lambda: lclust.l1(GRAPH, 1, rho=0.01)),
        ("refine --set -", lambda: lclust.refine(GRAPH, [1, 2, 3, 34])),
        ("evaluate --truth -", lambda: lclust.evaluate(GRAPH, [[1, 2, 3, 34]])),
        ("profile --sample 3", lambda: lclust.profile(GRAPH, sample=3)),
        ("communities", lambda: lclust.communities(GRAPH)),
    ],
)
def test_a_result_has_its_commands_record_a_short_repr_and_a_frame(arguments, call):
    result = call()
    run = CliRunner().invoke(cli, [*arguments.split(), str(KARATE), "--format=json"], "1 2 3 34\n")
    record = lclust.to_record(result)
    assert timeless(json.dumps(record)) == timeless(run.stdout.strip())
    assert type(result).__name__ in repr(result) and len(repr(result)) < 90
    frame = result.to_pandas()
    if "nodes" in record:
        assert frame["node"].tolist() == record["nodes"]
    else:
        (key,) = {"scores", "points", "communities"} & set(record)
        assert frame.to_dict("records") == record[key]


def test_a_record_holds_any_label_and_shares_nothing():
    graph = lclust.Graph.from_networkx(nx.grid_2d_graph(4, 4))
    result = lclust.cluster(graph, (0, 0), phi=np.float32(0.5))
    record = lclust.to_record(result)
    assert (record["seeds"], record["phi"]) == ([[0, 0]], 0.5)
    record["notes"].append("mine")
    assert result.notes == [] and result.to_pandas()["node"][0] == (0, 0)


def test_the_subgraph_keeps_labels_and_weights():
    network = nx.les_miserables_graph()
    graph = lclust.Graph.from_networkx(network)
    result = lclust.cluster(graph, "Marius", size=12)
    inner = lclust.subgraph(graph, result)
    expected = network.subgraph(result.nodes).degree(weight="weight")
    assert inner.notes == ()
    assert dict(zip(inner.nodes, inner.degrees, strict=True)) == dict(expected)
    with pytest.raises(lclust.ParameterError, match="No edge joins"):
        lclust.subgraph(graph, lclust.cluster(graph, "Marius", max_size=1))


@pytest.mark.parametrize("function", [lclust.subgraph, lclust.plot_cluster])
def test_only_a_cluster_of_this_graph_is_taken(function):
    ring = lclust.Graph.from_edges([(node, node % 34 + 1) for node in range(1, 35)])
    with pytest.raises(lclust.ParameterError, match="another graph"):
        function(ring, lclust.cluster(GRAPH, 1))
    with pytest.raises(lclust.ParameterError, match="not PprResult"):
        function(GRAPH, lclust.ppr(GRAPH, 1))


def test_a_figure_shows_the_sweep_and_shows_itself_in_a_notebook():
    result = lclust.cluster(GRAPH, 1, phi=0.2)
    picture = lclust.plot_cluster(GRAPH, result)
    assert picture.axes[0].lines[0].get_ydata() == pytest.approx(result.curve.conductance)
    assert picture._repr_png_().startswith(b"\x89PNG")


def test_a_frame_without_pandas_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(lclust.OutputError, match="pip install pandas"):
        lclust.cluster(GRAPH, 1).to_pandas()
