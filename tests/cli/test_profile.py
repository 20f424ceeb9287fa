import csv
import shlex
from pathlib import Path

import networkx as nx
import pytest


@pytest.fixture
def graph(lclust):
    edges = nx.connected_watts_strogatz_graph(150, 4, 0.1, seed=1).edges
    Path("a graph.tsv").write_text(
        "".join(f"-n {u}\t-n {v}\t{(u + v + 1) / 7}\n" for u, v in edges)
    )
    return "a graph.tsv"


def test_every_row_gives_the_options_that_find_it_again(lclust, graph):
    lines = lclust("profile", graph, "--sample", 20, "--format", "tsv").out.splitlines()
    rows = list(csv.DictReader(lines, delimiter="\t"))
    assert len(rows) > 20
    for row in rows:
        options = [
            f"--{key.replace('_', '-')}={row[key]}"
            for key in ("seed", "alpha", "eps", "max_volume")
        ]
        (again,) = lclust("cluster", graph, *options, "--format", "json").records
        assert (again["size"], again["conductance"]) == (
            int(row["size"]),
            float(row["conductance"]),
        )


@pytest.mark.parametrize("reading", [[], ["--unweighted", "--no-header", "--delimiter", "tab"]])
def test_the_tables_command_finds_the_best_point(lclust, graph, reading):
    options = ["profile", graph, *reading, "--sample", 20, "--alpha", 0.01, "--lazy"]
    *table, command = lclust(*options).out.splitlines()
    (again,) = lclust(*shlex.split(command)[1:], "--format", "json").records
    (profile,) = lclust(*options, "--format", "json").records
    assert again["conductance"] == min(point["conductance"] for point in profile["points"])
    assert max(map(len, table)) <= 80


def test_the_plot_is_written_and_a_bad_name_is_refused_first(lclust, graph):
    assert lclust("profile", graph, "--sample", 5, "--plot", "p.svg").status == 0
    assert "from 5 seeds" in Path("p.svg").read_text()
    assert lclust("profile", "absent.txt", "--plot", "p.bmp").status == 2
