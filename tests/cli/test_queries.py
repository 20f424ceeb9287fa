import csv
import io
import json
import re

import networkx as nx
import pytest

from tests.cli.processes import KARATE, PLANTED, timeless

CLUB = nx.relabel_nodes(nx.Graph(nx.karate_club_graph().edges), lambda node: node + 1)
EVERY_QUERY = {"seeds", "alpha", "method", "certificate", "stats", "nodes"}
KEYS = {
    "cluster": {"size", "volume", "cut", "conductance", "phi", "met", "scales"},
    "ppr": {"eps", "p", "support_volume", "sweep"},
    "l1": {"rho", "xi", "p", "support_volume", "objective", "sweep"},
}


def answer(lclust, command, *options, graph=KARATE):
    run = lclust(command, graph, "--format", "json", *options)
    assert run.status == 0, run.err
    return run.records[0]


@pytest.mark.parametrize("command", KEYS)
def test_json_has_the_fixed_keys(lclust, command):
    record = answer(lclust, command, "--seed", 1, "--seed", 2, "--seed", 1)
    assert record.keys() >= EVERY_QUERY | KEYS[command]
    assert record["seeds"] == [1, 2]
    assert record["stats"].keys() >= {"seconds", "rounds", "edges_visited", "solvers"}
    assert record["certificate"].keys() >= {"holds", "min_residue", "max_residue"}
    assert ("gap_bound" in record["certificate"]) == (command == "l1")


def test_a_cluster_is_what_networkx_measures(lclust):
    record = answer(lclust, "cluster", "--seed", 1, "--phi", 0.2)
    nodes = record["nodes"]
    assert record["conductance"] == pytest.approx(nx.conductance(CLUB, nodes))
    assert (record["cut"], record["volume"]) == (nx.cut_size(CLUB, nodes), nx.volume(CLUB, nodes))
    assert (record["phi"], record["met"], record["size"]) == (0.2, True, len(nodes))


def test_a_lazy_vector_is_what_networkx_computes(lclust):
    record = answer(lclust, "ppr", "--seed", 5, "--alpha", 0.25, "--lazy", "--eps", 1e-7)
    assert record["alpha"] == 0.4
    exact = nx.pagerank(CLUB, 0.6, {5: 1}, tol=1e-12)
    assert dict(zip(record["nodes"], record["p"], strict=True)) == pytest.approx(exact, abs=2e-6)


@pytest.mark.parametrize(("name", "delimiter"), [("tsv", "\t"), ("csv", ",")])
def test_rows_hold_the_json_exactly(lclust, name, delimiter):
    def rows(command):
        text = lclust(command, KARATE, "--seed", 1, "--format", name).out
        return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))

    vector = answer(lclust, "ppr", "--seed", 1)
    assert [(int(r["node"]), float(r["p"]), float(r["p_over_degree"])) for r in rows("ppr")] == [
        (node, p, p / CLUB.degree(node))
        for node, p in zip(vector["nodes"], vector["p"], strict=True)
    ]
    cluster = answer(lclust, "cluster", "--seed", 1)
    assert [(int(r["rank"]), int(r["node"]), float(r["conductance"])) for r in rows("cluster")] == [
        (rank, node, cluster["conductance"]) for rank, node in enumerate(cluster["nodes"], 1)
    ]


def test_nodes_are_labels_alone(lclust):
    nodes = answer(lclust, "cluster", "--seed", 1)["nodes"]
    text = lclust("cluster", KARATE, "--seed", 1, "--format", "nodes").out
    assert text == "".join(f"{node}\n" for node in nodes)


def test_the_cluster_table(lclust):
    options = ["--seed", 1, "--phi", 0.2]
    record, text = answer(lclust, "cluster", *options), lclust("cluster", KARATE, *options).out
    lines = text.splitlines()
    figures = [f"{record[key]:.4g}" for key in ("size", "volume", "cut", "conductance", "phi")]
    assert lines[3].split() == [*figures, "yes"]
    assert all(f"{scale['eps']:.4g}" in text for scale in record["scales"])
    assert text.split("Members\n")[1].split() == list(map(str, record["nodes"]))
    assert "\x1b" not in text
    assert max(map(len, lines)) <= 80


def test_neighbours_that_joined_the_seed_are_told(lclust):
    sources = answer(lclust, "cluster", "--seed", 6)["sources"]
    assert sources[0] == 6
    assert set() < set(sources[1:]) <= set(CLUB[6])
    assert f"and {len(sources) - 1} close" in lclust("cluster", KARATE, "--seed", 6).out


@pytest.mark.parametrize("flag", ["--refine", "--refine-grow"])
def test_refinement_shows_before_and_after(lclust, flag):
    options = ["--seed", 1, "--eps", 0.001, "--alpha", 0.5, flag]
    record = answer(lclust, "cluster", *options, graph=PLANTED)
    text = lclust("cluster", PLANTED, *options).out
    assert record["conductance"] <= record["unrefined"]["conductance"]
    for name, cut in [("before", record["unrefined"]), ("after", record)]:
        assert re.search(rf"^{name} +{cut['size']} .* {cut['conductance']:.4g}$", text, re.M)


def test_a_vector_table_shows_twenty_entries_and_says_so(lclust):
    def entries(text):
        return text.split("p/d")[1].split("\n\n")[0].splitlines()[2:]

    text = lclust("ppr", KARATE, "--seed", 1).out
    assert len(entries(text)) == 20
    assert all(words in text for words in ["20 largest of 34", "Certificate holds", "sweep cut"])
    assert len(entries(lclust("l1", KARATE, "--seed", 1, "--top", 25).out)) == 25
    assert len(answer(lclust, "ppr", "--seed", 1, "--top", 3)["p"]) == 3


@pytest.mark.parametrize("form", ["table", "json", "tsv", "nodes"])
def test_a_zero_vector_is_an_answer_with_a_note(lclust, form):
    run = lclust("ppr", KARATE, "--seed", 1, "--eps", 0.5, "--format", form)
    assert run.status == 0
    assert "--eps" in run.err
    expected = {"table": "is zero", "json": '"nodes": [], "p": []', "tsv": "\n1\t\t\t\t\t\n"}
    assert expected[form] in run.out if form in expected else run.out == ""


def test_strict_gives_status_3_and_still_the_best_cluster(lclust):
    options = ["cluster", KARATE, "--seed", 1, "--format", "json", "--phi"]
    assert lclust(*options, 0.01).status == 0
    assert lclust(*options, 0.2, "--strict").status == 0
    run = lclust(*options, 0.01, "--strict")
    assert (run.status, run.records[0]["met"]) == (3, False)
    assert run.err.startswith("Note:")


def test_trace_goes_to_standard_error(lclust):
    options = ["ppr", KARATE, "--seed", 1, "--method", "reference", "--format", "json"]
    run = lclust(*options, "--trace")
    assert timeless(run.out) == timeless(lclust(*options).out)
    rounds = re.findall(r"round \d+: size \d+, volume \d+, solver \w+, \d+ iter", run.err)
    assert len(rounds) == run.records[0]["stats"]["rounds"] > 1


def test_a_graph_from_standard_input(lclust):
    options = ["--seed", 1, "--format", "nodes"]
    piped = lclust("cluster", "-", *options, stdin=KARATE.read_bytes())
    assert piped.out == lclust("cluster", KARATE, *options).out != ""


def test_plot_and_subgraph_are_written_beside_the_result(lclust, tmp_path):
    files = ["--plot", "c.png", "--subgraph", "c.graphml", "--output", "c.json"]
    run = lclust("cluster", KARATE, "--seed", 1, "--format", "json", *files)
    assert (run.status, run.out) == (0, "")
    nodes = json.loads((tmp_path / "c.json").read_text())["nodes"]
    assert nx.read_graphml(tmp_path / "c.graphml").size() == CLUB.subgraph(nodes).size()
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("cluster g", "--seed LABEL"),
        ("cluster g --seed 1 --all-seeds", "--seed and --all-seeds"),
        ("cluster g --seed 1 --strict", "--phi"),
        ("cluster g --seed 1 --phi nan", "phi"),
        ("cluster g --seed 1 --eps 0.1 --rho 0.1", "--rho"),
        ("cluster g --seed 1 --method ista", "--rho"),
        ("cluster g --seed 1 --plot x.doc", ".png"),
        ("cluster g --seed 1 --subgraph x.doc", ".graphml"),
        ("cluster g --seed 1 --resume --output f", "for a batch"),
        ("cluster g --seed 1 --random-seed 3", "--sample"),
        ("cluster g --all-seeds --plot x.png", "one cluster"),
        ("cluster g --all-seeds --resume", "--output"),
        ("cluster g --all-seeds --resume --output /dev/null", "ordinary file"),
        ("cluster g --all-seeds --jobs 0", "--jobs"),
        ("cluster g --sample 0", "--sample"),
        ("cluster - --seeds-file -", "Standard input"),
        ("ppr g --seed 1 --alpha 0", "alpha"),
        ("ppr g --seed 1 --top 0", "--top"),
        ("l1 g --seed 1 --exact --method ista", "--exact"),
        ("info g --format nodes", "--format"),
        ("clusters g", "No such command"),
    ],
)
def test_wrong_usage_is_found_before_the_graph_is_looked_for(lclust, arguments, words):
    run = lclust(*arguments.split())
    assert (run.status, run.out) == (2, "")
    assert words in run.err.split("Error:")[1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.txt", "--seed", 1], "missing.txt"),
        ([KARATE, "--seed", 99], "99"),
        ([KARATE, "--seeds-file", "missing.txt"], "no such file"),
        ([KARATE, "--seeds-file", "."], "not a readable file"),
        ([KARATE, "--seed", 1, "--eps", 0.5], "--eps"),
        ([KARATE, "--seed", 1, "--output", "no/folder"], "no folder"),
        ([KARATE, "--seed", 1, "--output", "."], "names a folder"),
    ],
)
def test_a_failure_is_one_sentence_and_status_1(lclust, arguments, words):
    run = lclust("cluster", *arguments)
    assert (run.status, run.out, run.err.count("\n")) == (1, "", 1)
    assert run.err.startswith("Error: ")
    assert words in run.err
