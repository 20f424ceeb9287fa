"""The options of `cluster` that say which community is meant, and `refine`."""

import json
import re
import shlex
from pathlib import Path

import networkx as nx
import pytest

from tests.cli.processes import KARATE, PLANTED, on_terminal, timeless

TRUTH = PLANTED.with_name("planted-communities.txt")


@pytest.fixture(scope="module")
def halves(tmp_path_factory):
    """Two halves of 400 nodes with few edges between them, each of 20 looser groups."""
    half = nx.planted_partition_graph(20, 20, 0.6, 0.01, seed=1)
    network = nx.disjoint_union(half, half)
    network.add_edges_from((node, node + 400) for node in range(30, 400, 40))
    path = tmp_path_factory.mktemp("halves") / "halves.txt"
    nx.write_edgelist(network, path, data=False)
    return network, path


@pytest.mark.parametrize("options", [["--phi", 0.02], ["--phi", 0.02, "--refine"], ["--eps", 1e-5]])
def test_a_huge_clusters_note_leads_to_the_local_one(lclust, halves, options):
    command = ["cluster", halves[1], "--seed", 3, "--format", "json", *options]
    run = lclust(*command)
    assert run.records[0]["size"] > 300 and "over a quarter" in run.err
    size, advice = re.search(r"has (\d+) nodes .*: add (.*) to get it", run.err).groups()
    followed = lclust(*command, *shlex.split(advice))
    assert sorted(followed.records[0]["nodes"]) == list(range(20)) and size == "20"
    assert followed.err == ""


@pytest.mark.parametrize("options", [[], ["--phi", 0.02], ["--phi", 1e-4]])
def test_each_alternative_can_be_had(lclust, halves, options):
    network, path = halves
    command = ["cluster", path, "--seed", 3, "--format", "json", *options]
    alternatives = lclust(*command).records[0]["alternatives"]
    assert alternatives
    for number, listed in enumerate(alternatives, 1):
        nodes = lclust(*command, "--alternative", number).records[0]["nodes"]
        assert (len(nodes), nx.cut_size(network, nodes)) == (listed["size"], listed["cut"])
    beyond = lclust(*command, "--alternative", len(alternatives) + 1)
    assert beyond.status == 1 and f"lists {len(alternatives)} alternative" in beyond.err


def test_half_of_a_tiny_graph_gets_no_note(lclust):
    run = lclust("cluster", KARATE, "--seed", 1, "--phi", 0.2, "--format", "json")
    assert (run.records[0]["size"], run.err) == (16, "")


def test_only_a_terminal_cuts_the_members_short(lclust, halves):
    command = ["cluster", halves[1], "--seed", 3, "--phi", 0.02]
    whole = lclust(*command).out.split("Members\n")[1].split("\n\n")[0].split()
    screen = on_terminal(*command, env={"NO_COLOR": "1"}).split("Members\n")[1]
    shown, rest = screen.split("\n\n", 1)
    assert len(whole) == 400 and len(shown.splitlines()) == 10
    assert shown.split() == whole[: len(shown.split())]
    assert f"first {len(shown.split())}. --format nodes" in rest and "400 members" in rest


def test_a_batch_reads_its_examples_once_and_answers_as_single_queries_do(lclust):
    Path("seeds").write_text('1\n{"60": 0.7, "61": 0.3}\n999\n')
    Path("weights").write_text("60 0.7\n61 0.3\n")
    options = ["cluster", PLANTED, "--format", "json", "--like"]
    batch = lclust(*options, "-", "--seeds-file", "seeds", "--jobs", 2, stdin=TRUTH.read_text())
    alone = lclust(*options, TRUTH, "--seed-weights", "weights")
    assert [record["size"] for record in batch.records] == pytest.approx([50] * 3, abs=1)
    assert timeless(batch.out.splitlines()[1]) == timeless(alone.out.strip())


def test_a_table_comes_with_what_the_examples_said(lclust):
    run = lclust(
        "cluster",
        KARATE,
        "--seed",
        6,
        "--like",
        "-",
        stdin="1 2 3\n" + "4 5 6 7 8 9 10 11 12 13 14 15\n",
    )
    assert "2 examples, with a typical size of 6." in run.err


def test_only_the_same_examples_resume(lclust):
    examples, out = Path("examples"), Path("out")
    command = ["cluster", PLANTED, "--sample", 4, "--like", examples, "--format", "csv", "-o", out]
    examples.write_text("1 2 3 4 5 6\n60 61 62\n")
    lclust(*command)
    whole = out.read_bytes()
    out.write_bytes(whole[: len(whole) // 2])
    examples.write_text("1 2 3 4 5 7\n60 61 62\n")
    changed = lclust(*command, "--resume")
    assert changed.status == 1 and "--like was 2 communities" in changed.err
    examples.write_text("1 2 3 4 5 6\n60 61 62\n")
    assert lclust(*command, "--resume").status == 0 and out.read_bytes() == whole
    assert "would overwrite the examples" in lclust(*command[:-1], examples).err


def test_a_journal_records_no_option_that_was_not_given(lclust):
    lclust("cluster", KARATE, "--sample", 2, "--format", "json", "-o", "out")
    identity = json.loads(Path("out.resume").read_bytes().splitlines()[1])
    assert identity["options"] == {"command": "cluster", "format": "json", "rules": "0.3"}


def test_evaluate_scores_only_what_is_no_example(lclust):
    command = ["evaluate", PLANTED, "--truth", TRUTH, "--format", "json", "--examples"]
    (found,) = lclust(*command, 5, "--sample", 30).records
    scored = {score["community"] for score in found["scores"]}
    assert (len(found["examples"]), len(scored), len(scored | {*found["examples"]})) == (5, 15, 20)
    assert found["f1"] > 0.98
    seeds = "".join(f"{node}\n" for node in range(1, 1000, 50))
    listed = lclust(*command, 5, "--seeds-file", "-", "--random-seed", 1, stdin=seeds)
    assert (listed.status, listed.records[0]["queries"]) == (0, 15) and "5 queries" in listed.err
    assert "nothing to score" in lclust(*command, 20).err
    assert "give only one" in lclust(*command, 5, "--size", 9).err


def test_evolving_sets_claim_no_vector(lclust):
    command = ["cluster", KARATE, "--seed", 1, "--phi", 0.2, "--method", "evolving-sets"]
    (record,) = lclust(*command, "--format", "json").records
    assert (record["certificate"], record["alpha"], record["scales"]) == (None, None, [])
    table = lclust(*command, "--plot", "cluster.svg").out
    assert "no vector" in table and "Certificate" not in table and "Scales" not in table
    assert "Sweep" not in Path("cluster.svg").read_text()
    others = {lclust(*command, "--random-seed", n).out for n in (0, 1, 2, 3)}
    assert table in others and len(others) > 1
    assert "takes no --size" in lclust(*command, "--size", 5).err


@pytest.mark.parametrize(
    "text", ["1\n2\n3\n4\n34\n", "1 2 3\n4 34", "node,x\n1,9\n2,9\n3,9\n4,9\n34,9"]
)
def test_refine_scores_and_improves_a_set(lclust, text):
    network = nx.read_edgelist(KARATE, nodetype=int)
    command = ["refine", KARATE, "--set", "-", "--format"]
    (record,) = lclust(*command, "json", stdin=text).records
    assert list(record) == ["nodes", "size", "volume", "cut", "conductance", "unrefined", "notes"]
    assert record["unrefined"]["conductance"] == nx.conductance(network, [1, 2, 3, 4, 34])
    assert record["nodes"] == [1, 2, 3, 4]
    assert record["conductance"] == nx.conductance(network, [1, 2, 3, 4])
    assert lclust(*command, "nodes", stdin=text).out == "1\n2\n3\n4\n"
    assert lclust(*command, "csv", stdin=text).out.splitlines()[1].startswith("1,1,4,41.0,29.0,")


@pytest.mark.parametrize(
    ("text", "options", "status", "words"),
    [
        ("1\n2\nnobody\n", [], 0, "Left out 1 member that the graph lacks"),
        ("nobody\n", [], 1, "only members that the graph lacks"),
        ("", [], 1, "empty"),
        ("1 1\n2 1\n3 2\n", [], 1, "as a partition"),
        ("1\n2\n", ["--seed", 3], 1, "not in the set"),
        (" ".join(map(str, range(1, 35))), [], 1, "every edge"),
    ],
)
def test_refine_says_what_is_wrong_with_a_set(lclust, text, options, status, words):
    run = lclust("refine", KARATE, "--set", "-", *options, stdin=text)
    assert run.status == status and words in run.err


def test_refine_agrees_with_localgraphclustering(lclust, data_folder):
    graph, members = (data_folder / "graphs" / f"minnesota{x}" for x in (".edgelist", "-set.txt"))
    (found,) = lclust("refine", graph, "--unweighted", "--set", members, "--format=json").records
    assert [(x["cut"], x["volume"]) for x in (found["unrefined"], found)] == [(33, 551), (13, 381)]


def test_pieces_stand_in_the_table_and_in_json(lclust):
    command = ["cluster", PLANTED, "--seed", 1, "--seed", 2, "--seed", 990, "--max-size", 3]
    (record,) = lclust(*command, "--format", "json").records
    assert {seed for piece in record["pieces"] for seed in piece["seeds"]} == {1, 2, 990}
    assert list(record["pieces"][0]) == ["seeds", "size", "volume", "cut", "conductance"]
    run = lclust(*command)
    assert f"in {len(record['pieces'])} pieces" in run.out and "not connected" in run.err


def test_communities_in_each_format(lclust):
    (record,) = lclust("communities", PLANTED, "--format", "json").records
    assert list(record) == ["communities", "uncovered", "failures", "notes"]
    assert list(record["communities"][0]) == [
        "nodes",
        "size",
        "volume",
        "cut",
        "conductance",
        "seeds",
    ]
    assert "20 communities; 0 nodes in none" in lclust("communities", PLANTED).out
    assert lclust("communities", PLANTED, "--format", "csv").out.count("\n") == 1001
    assert lclust("communities", PLANTED, "--format", "nodes", "-o", "found").status == 0
    assert (
        lclust(
            "evaluate", PLANTED, "--truth", "found", "--like", "found", "--format", "json"
        ).records[0]["f1"]
        > 0.98
    )
    failed = lclust(
        "communities", PLANTED, "--seeds-file", "-", "--format", "nodes", stdin="1\nx\n"
    )
    assert (failed.status, failed.out.count("\n")) == (1, 1) and "'x'" in failed.err
