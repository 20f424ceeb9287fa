import gzip
import runpy
from pathlib import Path

import networkx as nx

import lclust

DATASETS = Path(__file__).parents[1] / "datasets"


def test_the_script_makes_the_files(tmp_path):
    runpy.run_path(str(DATASETS / "make.py"))["write"](tmp_path)
    assert len(list(tmp_path.iterdir())) == 4
    for made in tmp_path.iterdir():
        unpack = gzip.decompress if made.suffix == ".gz" else bytes
        assert unpack(made.read_bytes()) == unpack((DATASETS / made.name).read_bytes())


def test_the_planted_groups_are_communities():
    graph = lclust.read_graph(DATASETS / "planted.txt")
    groups = lclust.read_truth(DATASETS / "planted-communities.txt", graph).communities
    network = nx.read_edgelist(DATASETS / "planted.txt", nodetype=int)
    assert len(groups) == 20
    assert max(nx.conductance(network, group) for group in groups) < 0.2


def test_the_roads_need_a_large_cluster():
    found = lclust.cluster(lclust.read_graph(DATASETS / "roads.txt.gz"), 1, phi=0.005)
    assert found.met
    assert found.size > 10_000
