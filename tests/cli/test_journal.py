import json
import struct
import zlib
from pathlib import Path

import pytest

from tests.cli.processes import KARATE, PLANTED, timeless

BATCH = ["cluster", KARATE, "--seeds-file", "seeds", "--phi", 0.2, "--output", "out"]
OUT, JOURNAL, SEEDS = Path("out"), Path("out.resume"), Path("seeds")


@pytest.fixture
def begun(lclust):
    """A JSON batch, cut off in its third record."""
    SEEDS.write_text("1\n2\n3\n4\n")
    lclust(*BATCH, "--format", "json")
    lines = OUT.read_bytes().splitlines(keepends=True)
    OUT.write_bytes(lines[0] + lines[1] + lines[2][:30])


@pytest.mark.parametrize("form", ["json", "table", "tsv", "csv", "nodes"])
def test_a_batch_cut_off_anywhere_ends_as_the_whole_run(lclust, form):
    SEEDS.write_text("1\nnobody\n1\n2 3\n34\n")
    assert lclust(*BATCH, "--format", form).status == 1
    whole, journal = OUT.read_bytes(), JOURNAL.read_bytes()
    line_ends = [at + 1 for at, byte in enumerate(whole) if byte == 10]
    cuts = {
        0,
        3,
        len(whole) - 1,
        len(whole),
        *line_ends[:3],
        *range(0, len(whole), len(whole) // 9),
    }
    for cut in sorted(cuts):
        OUT.write_bytes(whole[:cut])
        JOURNAL.write_bytes(journal)
        assert lclust(*BATCH, "--format", form, "--resume").status == 1
        assert timeless(OUT.read_text()) == timeless(whole.decode())
        # With their `seconds`: no whole record was computed again.
        assert OUT.read_bytes().startswith(whole[: whole.rfind(b"\n", 0, cut) + 1])


def test_a_half_written_entry_and_a_second_cut(lclust, begun):
    JOURNAL.write_bytes(JOURNAL.read_bytes()[:-30])
    for jobs in [2, 1]:
        run = lclust(*BATCH, "--format", "json", "--resume", "--jobs", jobs)
        assert run.status == 0
        assert [json.loads(line)["seeds"] for line in OUT.open()] == [[1], [2], [3], [4]]
        OUT.write_bytes(OUT.read_bytes()[:-1])
    assert "after the 3 answers" in run.err


def test_resume_begins_a_batch_that_has_no_file_yet(lclust):
    assert lclust("ppr", KARATE, "--sample", 5, "--format=json", "-o", OUT, "--resume").status == 0
    assert OUT.read_text().count("\n") == 5


def test_the_same_graph_and_seeds_may_come_another_way(lclust, begun):
    lclust("convert", KARATE, "k.lcg")
    options = ["--phi", 0.2, "--format", "json", "--output", OUT, "--resume"]
    assert lclust("cluster", "k.lcg", "--seeds-file", "-", *options, stdin="1\n2\n3\n4").status == 0
    assert OUT.read_text().count("\n") == 4


def replacing(old, new):
    return [new if argument == old else argument for argument in BATCH]


def edit(path, old, new):
    return lambda: path.write_bytes(path.read_bytes().replace(old, new, 1))


@pytest.mark.parametrize(
    ("arguments", "change", "stdin", "words"),
    [
        (replacing(KARATE, PLANTED), None, None, "another graph"),
        (replacing(0.2, 0.3), None, None, "--phi was 0.2 and is now 0.3"),
        ([*BATCH, "--solver", "cg"], None, None, "--solver was not given and is now cg"),
        ([*BATCH, "--format", "tsv"], None, None, "--format was json and is now tsv"),
        (["ppr", *BATCH[1:4], *BATCH[6:]], None, None, "the command was cluster"),
        ([*BATCH[:2], "--all-seeds", *BATCH[4:]], None, None, "other seeds"),
        (BATCH, edit(SEEDS, b"4", b"5"), None, "other seeds"),
        (replacing("seeds", "-"), None, "1\n3\n", "query 2 differs"),
        (replacing("seeds", "-"), None, "1\n", "query 2 differs"),
        (BATCH, edit(OUT, b"[2]", b"[7]"), None, "record 2 was changed"),
        (BATCH, JOURNAL.unlink, None, "is missing"),
        (BATCH, edit(JOURNAL, b"resume 1", b"resume 2"), None, "newer lclust"),
        (BATCH, edit(JOURNAL, b"{", b"?"), None, "damaged"),
    ],
)
def test_another_run_is_refused_and_nothing_changes(lclust, begun, arguments, change, stdin, words):
    if change:
        change()
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run = lclust(arguments[0], "--format", "json", *arguments[1:], "--resume", stdin=stdin)
    assert run.status == 1
    assert words in run.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_format_1_as_documented_is_resumed(lclust):
    """Written out here, not by lclust, so that a change to the format fails."""
    identity = {
        "graph": "3add46d25d70934eb39f55b09353b7adc7123f1ca980d56c2e3100023e1d0c0c",
        "seeds": {"sample": "all", "random_seed": 0},
        "options": {"command": "ppr", "format": "nodes", "alpha": 0.9, "top": 1},
    }
    entry = struct.pack("<QIIBd", 5, zlib.crc32(b"kept\n"), zlib.crc32(b"1"), 0, 0.5)
    JOURNAL.write_bytes(b"lclust resume 1\n" + json.dumps(identity).encode() + b"\n" + entry)
    OUT.write_text("kept\nhal")
    options = ["--all-seeds", "--top", 1, "--alpha", 0.9, "--format", "nodes", "-o", OUT]
    assert lclust("ppr", "-", *options, "--resume", stdin="1 2\n2 3\n").status == 0
    assert OUT.read_text() == "kept\n2\n3\n"
