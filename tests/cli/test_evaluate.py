import csv
from pathlib import Path

import networkx as nx
import pytest


@pytest.fixture
def evaluate(lclust):
    """Six cliques of five, of which the truth splits the first and joins the last two."""
    nx.write_edgelist(nx.ring_of_cliques(6, 5), "ring.txt", data=False)
    groups = [range(3), range(5, 10), range(20, 30)]
    Path("lines.txt").write_text("".join(" ".join(map(str, group)) + "\n" for group in groups))
    pairs = (f"{node},group {at}\n" for at, group in enumerate(groups) for node in group)
    Path("pairs.csv").write_text("node,group\n" + "".join(pairs))
    return lambda *more, **options: lclust("evaluate", "ring.txt", "--truth", *more, **options)


@pytest.mark.parametrize("truth", ["lines.txt", "pairs.csv"])
def test_both_kinds_of_truth_give_the_same_means(evaluate, truth):
    run = evaluate(truth, "--seeds-file", "-", "--format", "json", stdin="2\n7\n23\n")
    (record,) = run.records
    means = [record[key] for key in ("queries", "precision", "recall", "f1", "conductance")]
    assert means == pytest.approx([3, 2.6 / 3, 2.5 / 3, (0.75 + 1 + 2 / 3) / 3, 1 / 11])
    assert (run.status, len(record["by_size"])) == (0, 3)


@pytest.mark.parametrize(("form", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_rows_give_the_whole_and_each_band(evaluate, form, delimiter):
    lines = evaluate("lines.txt", "--format", form).out.splitlines()
    rows = [list(row.values())[:4] for row in csv.DictReader(lines, delimiter=delimiter)]
    assert rows[:2] == [["all", "2", "15", "18"], ["band", "2", "3", "3"]]


def test_a_failed_seed_is_told_and_sets_the_status(evaluate):
    run = evaluate("lines.txt", "--seeds-file", "-", stdin="7\n12\n")
    assert run.status == 1 and "No known community" in run.err
    assert "4 to 7" in run.out and "1 query that failed" in run.out


def test_options_of_cluster_are_taken(evaluate):
    (record,) = evaluate("lines.txt", "--max-volume", 15, "--refine", "--format", "json").records
    assert max(score["size"] for score in record["scores"]) == 3


def test_wrong_usage_and_missing_files(evaluate):
    assert evaluate("lines.txt", "--seeds-file", "lines.txt", "--sample", 3).status == 2
    assert evaluate("lines.txt", "--output", "lines.txt").status == 2
    for run in (evaluate("absent.txt"), evaluate("lines.txt", "--seeds-file", "absent.txt")):
        assert run.status == 1 and "absent.txt" in run.err and "unexpectedly" not in run.err
