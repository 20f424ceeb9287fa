import re
import shutil
from itertools import groupby
from pathlib import Path

import pytest

from tests.cli.processes import KARATE, timeless

FILES = Path(__file__).parent / "files"
TOWNS = "Old Mill\tZoë\nZoë\t7\n7\tOld Mill\n7\tPark, East\n"


@pytest.fixture
def weighted(lclust):
    def run(content, *more):
        Path("graph.tsv").write_text(TOWNS, "utf-8")
        Path("w").write_bytes(content.encode() if isinstance(content, str) else content)
        return lclust("ppr", "graph.tsv", "--seed-weights", "w", "--format", "json", *more)

    return run


@pytest.mark.parametrize(
    "content",
    [
        "Old Mill\t0.75\nZoë\t0.25\n",
        "Old Mill 3\r\nZoë 1\r\n\r\n7 0",
        "# scores\nOld Mill,7.5e-1\nZoë,.25\n",
        "My study\n\ngene;score\nOld Mill;1,5;\nZoë;0,5;\n",
        "town;n\nOld Mill;1.500,0\nZoë;500\n",
        ",0\nOld Mill,3\nZoë,1\n",
        ",town,pull\n0,Old Mill,3\n1,Zoë,1\n",
        '"town" "pull"\n"1" "Old Mill" 3\n"2" "Zoë" 1\n',
        "id,name,score,rank\nOld Mill,a,3,1\nZoë,b,1,2\n",
        "weight,node\n3,Old Mill\n1,Zoë\n",
        '{\n "Old Mill": 3,\n "Zo\\u00eb": 1\n}\n',
        "Old Mill\t3\nZoë\t1\n".encode("utf-16"),
    ],
)
def test_forms_of_a_weights_file(weighted, content):
    (record,) = weighted(content).records
    assert (record["seeds"], record["seed_weights"]) == (["Old Mill", "Zoë"], [0.75, 0.25])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("Zoë\n7\n", "--seed-set"),
        ("Zoë,1\n7,\n", "line 2: the weight is missing"),
        ("Zoë,NA\n7,1\n", "line 1: the weight 'NA'"),
        ("Zoë\t1,234\n7\t999\n", "line 1: the weight '1,234'"),
        ("Zoë,1\n7,2\nZoë,3\n", "line 3: 'Zoë' is given a second weight"),
        ("Zoë,1,5\n7,2,6\n", "--score"),
        ("Zoë,-1\n7,2\n", "not negative"),
        ("Zoë,0\n7,0\n", "zero"),
        ('{"Zoë": true}', "not a number"),
        ("Zoë,1\nash,2\nbox,3\n", "--skip-unknown"),
    ],
)
def test_faults_in_a_weights_file(weighted, content, words):
    run = weighted(content)
    assert run.status and not run.out and words in run.err


@pytest.mark.parametrize("command", ["ppr", "l1", "cluster"])
def test_a_file_and_a_json_line_ask_the_same(lclust, command):
    query = [command, KARATE, "--format", "json", "--skip-unknown"]
    alone = lclust(*query, "--seed-weights", "-", stdin="1 3\n34 1\n99 4\n")
    Path("seeds").write_text('{"1": 3, "34": 1, "99": 4}\n{1, 34}\n{1: 3}\n{"1": 1, "1": 2}\n')
    batch = lclust(*query, "--seeds-file", "seeds", "--jobs", 2)
    assert timeless(batch.out).startswith(timeless(alone.out))
    first, plain, not_json, twice = batch.records
    assert (first["seed_weights"], plain["seed_weights"]) == ([0.75, 0.25], None)
    assert "line 3" in not_json["error"] and "two weights" in twice["error"]


def test_the_weights_file_is_not_overwritten(weighted):
    assert "would overwrite" in weighted("Zoë 1", "--output", "w").err


@pytest.mark.parametrize(
    ("content", "noted"),
    [
        ("node,score\n1,3\n34,2\n", True),
        ("node weight\n1 3\n34 2\n", True),
        ("seed,seed_weight\n1,3\n34,2\n", True),
        ("gene\tlogFC\n1\t0.7\n34\t0.3\n", True),
        ("1 0.7\n34 0.3\n", True),
        ("1 3\n34 2\n", False),
        (",seed\n0,1\n1,34\n", False),
    ],
)
def test_an_unused_weight_column_gets_a_note(lclust, content, noted):
    Path("seeds").write_text(content)
    run = lclust("ppr", KARATE, "--seeds-file", "seeds", "--format", "json")
    assert run.err.count("--seed-weights") == noted
    if content[0].isalpha():
        assert [record["seeds"] for record in run.records][-2:] == [[1], [34]]


def test_a_weighted_batch_resumes_only_with_its_weights(lclust):
    batch = ["ppr", KARATE, "--seeds-file", "-", "--format", "tsv", "--output", "out"]
    seeds = '{"1": 3, "34": 1}\n{"2": 1, "3": 9}\n'
    lclust(*batch, stdin=seeds)
    whole = Path("out").read_bytes()
    Path("out").write_bytes(whole[:-9])
    assert "other seeds" in lclust(*batch, "--resume", stdin=seeds.replace("3,", "4,")).err
    assert "--eps was not given" in lclust(*batch, "--resume", "--eps", 1e-4, stdin=seeds).err
    assert lclust(*batch, "--resume", stdin=seeds).status == 0
    assert Path("out").read_bytes() == whole


def resumed(lclust, name, cut, *arguments):
    """Go on with the first `cut` bytes of an output that a released lclust wrote."""
    shutil.copy(FILES / f"{name}.resume", "out.resume")
    Path("out").write_bytes((FILES / name).read_bytes()[:cut])
    run = lclust(*arguments, "--output", "out", "--resume")
    assert "Going on after" in run.err
    return run


BEGUN_BY_0_1 = [KARATE, "--seeds-file", FILES / "seeds.txt", "--alpha", 0.5, "--format", "tsv"]


@pytest.mark.parametrize("options", [[], ["--eps", 1e-4]])
def test_a_ppr_batch_that_version_0_1_began_ends_as_it_would_have(lclust, options):
    whole = (FILES / "version-1-ppr.tsv").read_bytes()
    for cut in len(whole) // 2, len(whole) - 200:
        resumed(lclust, "version-1-ppr.tsv", cut, "ppr", *BEGUN_BY_0_1, "--top", 30, *options)
        lines = Path("out").read_bytes().splitlines()
        assert [line.split(b"\t")[:5] for line in lines] == [
            line.split(b"\t")[:5] for line in whole.splitlines()
        ]


def test_a_batch_whose_rule_has_changed_says_from_which_record(lclust):
    whole = (FILES / "version-1-cluster.tsv").read_bytes()
    run = resumed(lclust, "version-1-cluster.tsv", len(whole) // 2, "cluster", *BEGUN_BY_0_1)
    kept = int(re.search(r"From record (\d+) on", run.err)[1]) - 1

    def records(text):
        return [
            list(rows) for _, rows in groupby(text.splitlines()[1:], lambda x: x.split("\t")[0])
        ]

    today = records(lclust("cluster", *BEGUN_BY_0_1).out)
    assert 0 < kept < len(today)
    assert records(Path("out").read_text()) == records(whole.decode())[:kept] + today[kept:]


@pytest.mark.parametrize(
    ("begun", "now"), [("", []), ("", ["--no-refine"]), ("--refine", ["--refine"])]
)
def test_a_batch_with_a_target_that_version_0_2_began_ends_as_it_would_have(lclust, begun, now):
    name = f"version-1-phi{begun}.nodes"
    command = ["cluster", KARATE, "--sample", 8, "--phi", 0.25, "--format", "nodes"]
    whole = (FILES / name).read_text()
    assert "From record" not in resumed(lclust, name, whole.index("\n") + 9, *command, *now).err
    assert Path("out").read_text() == whole
    assert lclust(*command, *begun.split()).out != whole
    assert begun or lclust(*command, "--no-refine").out == whole
