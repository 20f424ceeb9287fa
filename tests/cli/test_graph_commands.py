import csv
import io

import pytest

from lclust.cli import loading
from tests.cli.processes import KARATE, timeless

FIGURES = {"nodes": 34, "edges": 78, "volume": 156, "weighted": False, "components": 1, "notes": []}


def test_info_in_each_format(lclust):
    assert lclust("info", KARATE, "--format", "json").records[0].items() >= FIGURES.items()
    [row] = csv.DictReader(io.StringIO(lclust("info", KARATE, "--format", "csv").out))
    assert (row["nodes"], row["edges"], row["weighted"]) == ("34", "78", "false")
    lines = [line.split() for line in lclust("info", KARATE).out.splitlines()]
    assert ["edges", "78"] in lines
    assert ["format", "edgelist"] in lines
    assert any(line[:1] == ["delimiter"] for line in lines)


def test_the_readers_notes_go_to_standard_error(lclust):
    for command in [["info"], ["ppr", "--seed", 1]]:
        run = lclust(*command, "-", "--format", "json", stdin="1 2\n2 2\n2 3\n")
        assert run.err.count("loop") == 1
        assert len(run.records) == 1


@pytest.mark.parametrize(
    ("text", "options", "nodes", "volume"),
    [
        ("1 2 3\n2 1 4\n", [], 2, 8),
        ("1 2 3\n2 1 4\n", ["--duplicates", "sum"], 2, 14),
        ("1 2 3\n2 1 4\n", ["--unweighted"], 2, 2),
        ("1 2 3\n2 1 4\n", ["--columns", "1,3"], 4, 4),
        ("1 2\n3 4\n5 6\n", ["--header"], 4, 4),
        ("source target\na b\n", ["--no-header"], 4, 4),
        ("a,b:c\nc:d\n", ["--delimiter", ":"], 3, 4),
        ("a\tb\n", ["--delimiter", "tab"], 2, 2),
        ("3 2\n2\n1 3\n2\n", ["--input-format", "metis"], 3, 4),
        ("a b\n".encode("cp037"), ["--encoding", "cp037"], 2, 2),
    ],
)
def test_reading_options_reach_the_reader(lclust, text, options, nodes, volume):
    [record] = lclust("info", "-", "--format", "json", *options, stdin=text).records
    assert (record["nodes"], record["volume"]) == (nodes, volume)


def test_a_converted_graph_gives_the_same_answers(lclust, tmp_path):
    [record] = lclust("convert", KARATE, "k.lcg", "--format", "json").records
    size = (tmp_path / "k.lcg").stat().st_size
    assert record == {"file": "k.lcg", "nodes": 34, "edges": 78, "bytes": size}
    options = ["--all-seeds", "--format", "json"]
    binary, text = (lclust("cluster", graph, *options).out for graph in ["k.lcg", KARATE])
    assert timeless(binary) == timeless(text) != ""


@pytest.mark.parametrize("name", ["k.graphml", "-"])
def test_convert_writes_only_binary_files(lclust, tmp_path, name):
    assert lclust("convert", KARATE, name).status == 2
    assert not list(tmp_path.iterdir())


def test_only_a_slow_text_load_mentions_convert(lclust, monkeypatch):
    monkeypatch.setattr(loading, "SLOW_LOAD_SECONDS", 60)
    assert "convert" not in lclust("ppr", KARATE, "--all-seeds").err
    monkeypatch.setattr(loading, "SLOW_LOAD_SECONDS", -1)
    assert lclust("ppr", KARATE, "--all-seeds").err.count("lclust convert") == 1
    assert lclust("convert", KARATE, "k.lcg").err == ""
    assert lclust("ppr", "k.lcg", "--seed", 1).err == ""


def test_info_lists_the_hubs(lclust):
    star = "".join(f"hub leaf{n} {n}\n" for n in (1, 2, 3, 4, 5)) + "leaf3 leaf4 1\n"
    hubs = lclust("info", "-", "--format", "json", stdin=star).records[0]["hubs"]
    wanted = {"hub": 15, "leaf4": 5, "leaf5": 5, "leaf3": 4, "leaf2": 2}
    assert hubs == [{"node": node, "degree": degree} for node, degree in wanted.items()]
    found = lclust("info", "-", "--directed", "--format", "json", stdin=star).records[0]
    assert found["hubs"] == [{"node": "hub", "degree": 15}, {"node": "leaf3", "degree": 1}]
    assert (found["directed"], found["components"], found["isolated_nodes"]) == (True, 1, 0)


def test_the_note_on_directed_input_names_the_option_for_ppr_alone(lclust):
    arcs = "# Directed graph\n1 2\n2 3\n"
    assert "undirected. --directed ranks" in lclust("ppr", "-", "--seed", 1, stdin=arcs).err
    assert "directed" not in lclust("ppr", "-", "--seed", 1, "--directed", stdin=arcs).err
    assert "as undirected.\n" in lclust("l1", "-", "--seed", 1, stdin=arcs).err
