import os

import pytest

from tests.cli.processes import KARATE, finished

NAMINGS = {"same": None, "symlink": os.symlink, "hard link": os.link}


@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize(
    ("victim", "arguments"),
    [
        ("g", "cluster {input} --seed 1 --output {output}"),
        ("g", "ppr {input} --all-seeds --output {output} --resume"),
        ("g", "info {input} --output {output}"),
        ("g.lcg", "convert {input} {output}"),
        ("g.png", "cluster {input} --seed 1 --plot {output}"),
        ("g.csv", "cluster {input} --seed 1 --subgraph {output}"),
        ("s", "l1 other --seeds-file {input} --output {output}"),
    ],
)
def test_no_output_overwrites_an_input(lclust, tmp_path, victim, arguments, naming):
    (tmp_path / victim).write_bytes(KARATE.read_bytes())
    alias = f"./{victim}"
    if link := NAMINGS[naming]:
        link(victim, alias := f"link-{victim}")
    run = lclust(*arguments.format(input=victim, output=alias).split())
    assert run.status == 2
    assert "would overwrite" in run.err
    assert (tmp_path / victim).read_bytes() == KARATE.read_bytes()


def test_no_two_outputs_share_a_file(lclust, tmp_path):
    run = lclust("cluster", KARATE, "--seed", 1, "--output", "x.csv", "--subgraph", "./x.csv")
    assert (run.status, list(tmp_path.iterdir())) == (2, [])


def test_the_resume_file_overwrites_nothing(lclust, tmp_path):
    for name in ["out.resume", "out"]:
        (tmp_path / name).write_text("1 2\n")
    assert lclust("ppr", "out.resume", "--all-seeds", "--output", "out").status == 2
    assert "some other file" in lclust("ppr", KARATE, "--all-seeds", "--output", "out").err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["1 2\n"] * 2


def test_redirected_streams_count_as_their_files(tmp_path):
    graph = tmp_path / "g"
    graph.write_text("1 2\n")
    with graph.open("a+") as file:
        assert finished("info", "-", "--output", graph, stdin=file)[0] == 2
        assert finished("info", graph, stdout=file)[0] == 2
    assert graph.read_text() == "1 2\n"


def test_a_single_result_replaces_its_file_whole_or_not_at_all(lclust, tmp_path):
    out = tmp_path / "out"
    out.write_text("old")
    assert lclust("cluster", KARATE, "--seed", 99, "--output", out).status == 1
    with out.open() as reader:
        assert lclust("cluster", KARATE, "--seed", 1, "--output", out).status == 0
        assert reader.read() == "old"
    assert out.read_text() == lclust("cluster", KARATE, "--seed", 1, "--output", "-").out
    assert list(tmp_path.iterdir()) == [out]
