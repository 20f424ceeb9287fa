"""`ppr --directed` and `--exclude-seeds`, from files."""

from pathlib import Path

import networkx as nx
import pytest

from tests.cli.processes import KARATE

ARCS = [("a", "b", 1), ("b", "c", 2), ("b", "end", 6), ("c", "a", 1), ("far", "a", 1)]


@pytest.fixture
def arcs(lclust):
    Path("arcs.txt").write_text("".join(f"{u} {v} {w}\n" for u, v, w in [*ARCS, ("c", "c", 9)]))
    return "arcs.txt"


def test_text_and_its_binary_copy_give_the_pagerank_of_networkx(lclust, arcs):
    network = nx.DiGraph()
    network.add_weighted_edges_from(ARCS)
    expected = nx.pagerank(network, 0.9, {"a": 1}, max_iter=1000, tol=1e-12)
    del expected["far"]
    lclust("convert", arcs, "arcs.lcg", "--directed")
    for graph in [arcs, "--directed"], ["arcs.lcg"]:
        record = lclust(
            "ppr", *graph, "--seed", "a", "--tolerance", 1e-8, "--format", "json"
        ).records[0]
        assert dict(zip(record["nodes"], record["p"], strict=True)) == pytest.approx(expected)
        assert record["directed"] and record["sweep"] is None


def test_the_output_claims_only_what_holds_without_symmetry(lclust, arcs):
    run = lclust("ppr", arcs, "--directed", "--seed", "a")
    assert "no bound by degree" in " ".join(run.out.split()) and "at most" not in run.out
    assert "self-loop" in run.err
    rows = lclust("ppr", arcs, "--directed", "--seed", "end", "--format", "csv").out.splitlines()
    assert rows[1].startswith("end,1,end,0.99999") and rows[1].endswith(",,")


@pytest.mark.parametrize("form", ["table", "tsv"])
def test_a_directed_batch_has_every_node_and_resumes(lclust, arcs, form):
    command = ["ppr", arcs, "--all-seeds", "--exclude-seeds", "--format", form, "-o", "out"]
    assert lclust(*command, "--directed").status == 0
    whole = Path("out").read_bytes()
    assert b"\nend" in whole
    Path("out").write_bytes(whole[: 2 * len(whole) // 3])
    assert "another graph" in lclust(*command, "--resume").err
    assert "Going on after" in lclust(*command, "--directed", "--resume").err
    assert Path("out").read_bytes() == whole


@pytest.mark.parametrize(
    "command",
    [
        "cluster --seed a",
        "cluster --all-seeds -o out",
        "l1 --all-seeds -o out",
        "ppr --all-seeds --solver cg -o out",
        "refine --set set.txt",
        "evaluate --truth set.txt",
        "profile",
    ],
)
def test_commands_that_need_symmetry_refuse_once(lclust, arcs, command):
    lclust("convert", arcs, "arcs.lcg", "--directed")
    Path("set.txt").write_text("a b c\n")
    run = lclust(*command.split(), "arcs.lcg")
    assert run.status == 2 and run.err.count("without --directed") == 1
    assert not run.out and not Path("out").exists()


@pytest.mark.parametrize("command", ["ppr", "l1"])
def test_the_table_marks_the_seeds_or_leaves_them_out(lclust, command):
    def rows(*options):
        out = lclust(command, KARATE, "--seed", 1, "--seed", 34, *options).out
        return [line.split() for line in out.split("\n\n")[1].splitlines()[3:]]

    assert [row[0] for row in rows() if row[-1] == "yes"] == ["34", "1"]
    others = [row[0] for row in rows() if row[-1] != "yes"]
    assert [row[0] for row in rows("--exclude-seeds", "--top", 4)] == others[:4]


@pytest.mark.parametrize("option", ["--seed-set", "--exclude"])
def test_the_output_never_replaces_a_list_of_nodes(lclust, option):
    Path("list.txt").write_text("2\n")
    seed = [] if option == "--seed-set" else ["--seed", 1]
    assert lclust("ppr", KARATE, *seed, option, "list.txt", "-o", "list.txt").status == 2
    assert Path("list.txt").read_text() == "2\n"
