import sys
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import lclust
from lclust.report import plot
from lclust.report.plot_network import layout
from lclust.report.plot_text import Lettering
from tests.oracles import grid_graph

pytestmark = pytest.mark.filterwarnings("error")
NAMES = ["$x^2$", r"$\frac{$", "<b>&</b>", "東京", "_hidden", "esc\x1b[0m", *"uvwxyz"]


@pytest.fixture(scope="module")
def odd():
    network = nx.relabel_nodes(nx.barbell_graph(6, 0), dict(enumerate(NAMES)))
    return lclust.Graph.from_networkx(network)


def texts(path):
    return {element.text for element in ElementTree.parse(path).findall(".//{*}text")}


def test_labels_stay_text(odd, tmp_path):
    plot.plot_cluster(odd, lclust.cluster(odd, "東京", phi=0.1), tmp_path / "c.svg")
    shown = texts(tmp_path / "c.svg")
    assert shown >= {*NAMES[:5], r"esc\x1b[0m", "6 members", "15 inner edges", "1 cut edge"}
    assert shown >= {"cluster: 6 nodes, φ = 0.03226", "target 0.1"}


@pytest.mark.parametrize(
    ("name", "magic"), [("c.PNG", b"\x89PNG"), ("c.pdf", b"%PDF"), ("c.svg", b"<?xml")]
)
def test_each_format_repeats_its_bytes(odd, name, magic, tmp_path):
    written = []
    for _ in range(2):
        plot.plot_cluster(odd, lclust.cluster(odd, "$x^2$", refine=True), tmp_path / name)
        written.append((tmp_path / name).read_bytes())
    assert written[0] == written[1] and written[0].startswith(magic)


def test_a_character_that_no_font_has_is_spelled_out():
    assert Lettering.for_labels(["é\U000e0fff"], False).show("é\U000e0fff") == "é\\U000e0fff"


@pytest.mark.parametrize(
    ("network", "seeds", "legend"),
    [
        (nx.path_graph(2), 0, "1 member"),
        (nx.star_graph(500), 0, "60 of 500 neighbours"),
        (nx.disjoint_union(nx.path_graph(2), nx.cycle_graph(9)), [0, 1], "0 cut edges"),
        (nx.disjoint_union_all([nx.complete_graph(4)] * 5), [0, 4], "8 members"),
    ],
)
def test_degenerate_clusters_are_drawn(network, seeds, legend, tmp_path):
    graph = lclust.Graph.from_networkx(network)
    plot.plot_cluster(graph, lclust.cluster(graph, seeds), tmp_path / "c.svg")
    assert legend in texts(tmp_path / "c.svg")


def test_a_large_cluster_is_thinned_and_says_so(tmp_path):
    graph = grid_graph(200)
    plot.plot_cluster(graph, lclust.cluster(graph, 0, volume=30_000), tmp_path / "c.svg")
    assert any(text.startswith("20,000 of ") for text in texts(tmp_path / "c.svg"))
    assert (tmp_path / "c.svg").stat().st_size < 2e6


@pytest.mark.parametrize("side", [8, 40])
def test_the_layout_of_a_grid_is_a_grid(side):
    network = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    lower, higher = np.array(network.edges, dtype=np.int32).T
    points = layout(side**2, lower, higher, np.ones(len(lower)))
    true = np.column_stack(np.divmod(np.arange(side**2), side))
    distances = [np.linalg.norm(places - places[side + 2], axis=1) for places in (points, true)]
    assert np.corrcoef(*distances)[0, 1] > 0.97


def test_a_bad_target_is_refused(monkeypatch):
    with pytest.raises(lclust.ParameterError, match=r"\.png"):
        plot.check_target("c.jpeg")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(lclust.OutputError, match=r'pip install "\.\[plot\]"'):
        plot.check_target("c.png")
