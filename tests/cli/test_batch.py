import csv
import io

import pytest

from tests.cli.processes import KARATE, PLANTED, timeless

SEEDS = "1\nnobody\n2 3\n34\n"


def batch(lclust, command, *options):
    return lclust(command, KARATE, "--seeds-file", "-", *options, stdin=SEEDS)


@pytest.mark.parametrize("command", ["cluster", "ppr", "l1"])
def test_records_are_the_single_results_with_an_error_in_its_place(lclust, command):
    run = batch(lclust, command, "--format", "json")
    first, failure, pair, last = timeless(run.out).splitlines(keepends=True)
    for line, seeds in [(first, [1]), (pair, [2, "--seed", 3]), (last, [34])]:
        assert line == timeless(lclust(command, KARATE, "--format", "json", "--seed", *seeds).out)
    assert list(run.records[1]) == ["seeds", "error"]
    assert failure.startswith('{"seeds": ["nobody"], "error": "')
    assert run.status == 1
    assert "1 of 4 queries failed" in run.err


def test_a_table_has_a_row_a_query_and_a_summary(lclust):
    records = batch(lclust, "cluster", "--phi", 0.2, "--format", "json").records
    head, _, *rows, _, summary = batch(lclust, "cluster", "--phi", 0.2).out.splitlines()
    assert head.split() == ["seed", "size", "volume", "cut", "conductance", "met"]
    assert len(rows) == 4
    figures = [f"{records[0][key]:.4g}" for key in ("size", "volume", "cut", "conductance")]
    assert rows[0].split() == ["1", *figures, "yes"]
    assert rows[1].split()[:2] == ["nobody", "error:"]
    met = sum(record.get("met", 0) for record in records)
    mean = sum(record.get("conductance", 0) for record in records) / 3
    assert summary == (
        f"4 queries: {met} met the target, {3 - met} missed it, 1 failed. "
        f"Mean conductance {mean:.4g}."
    )


def test_nodes_and_rows_keep_a_place_for_a_failure(lclust):
    records = batch(lclust, "ppr", "--top", 2, "--format", "json").records
    run = batch(lclust, "ppr", "--top", 2, "--format", "nodes")
    assert [[*map(int, line.split())] for line in run.out.splitlines()] == [
        record.get("nodes", []) for record in records
    ]
    assert records[1]["error"] in run.err
    rows = list(
        csv.DictReader(io.StringIO(batch(lclust, "ppr", "--top", 2, "--format", "csv").out))
    )
    assert [row["seeds"] for row in rows] == ["1", "1", "nobody", "2 3", "2 3", "34", "34"]
    assert [row["error"] for row in rows if row["error"]] == [records[1]["error"]]


@pytest.mark.parametrize("form", ["json", "table", "tsv", "nodes"])
def test_any_number_of_jobs_gives_the_same_bytes(lclust, form):
    options = ["cluster", PLANTED, "--sample", 150, "--phi", 0.3, "--format", form, "--trace"]
    runs = [lclust(*options, *jobs) for jobs in (["--jobs", 1], ["--jobs", 3], [])]
    assert len({(run.status, timeless(run.out), run.err) for run in runs}) == 1
    assert runs[0].out.count("\n") >= 150
    assert "round 1" in runs[0].err


def test_strict_gives_way_to_a_failure(lclust):
    options = ["--phi", 0.01, "--strict"]
    assert batch(lclust, "cluster", *options).status == 1
    run = lclust("cluster", KARATE, "--all-seeds", *options)
    assert run.status == 3
    assert run.err.count("Note:") == 4
    assert "31 more queries have notes" in run.err


def test_drawn_seeds_say_what_they_leave_out(lclust):
    for options, words in [(["--all-seeds"], "1 node with no"), (["--sample", 9], "Only 3")]:
        run = lclust("ppr", "-", *options, "--format", "json", stdin="1 2\n2 3\n4 4\n")
        assert sorted(record["seeds"] for record in run.records) == [[1], [2], [3]]
        assert words in run.err


def test_no_seeds_is_no_error(lclust):
    run = lclust("ppr", KARATE, "--seeds-file", "-", "--format", "json", stdin="\n")
    assert (run.status, run.out) == (0, "")
    assert "no seeds" in run.err
