"""`convert --memory`."""

import gzip
import os
import signal
import sys
from pathlib import Path

import pytest

from lclust.cli.commands import convert
from lclust.core import workspace
from tests.cli.processes import finished, started, wait_until

EDGES = [(n * 31 % 997, n * n % 1009, n % 7 / 4) for n in range(6000)]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="looks at the process in /proc")


def lines(template):
    return "".join(template.format(*edge) + "\n" for edge in EDGES)


@pytest.fixture
def spills(monkeypatch):
    """The folders in which arrays were put on disk."""
    folders, create = [], workspace.FileArray.__init__

    def spy(array, *arguments):
        create(array, *arguments)
        folders.append(array._folder)

    monkeypatch.setattr(workspace.FileArray, "__init__", spy)
    return folders


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (lines("{}0 {}0"), ""),
        ("1009 1009 6000\n" + lines("{} {} {}"), "--duplicates sum"),
        (lines("n{} n{} {}"), "--min-weight 0.5 --unweighted"),
        ("user,film,stars\n" + lines("{},{},{}"), "--bipartite --weight stars"),
        (lines("{} {} {}"), "--directed --exclude hubs.txt --names names.txt"),
        ("source,target,km\n" + lines("{},{},{}"), "--distance km"),
        (lines("{} {} 5 6"), "--input-format adjlist --bipartite"),
        ("1009 1009 6000\n" + lines("{} {} {}"), "--input-format smat"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bound_changes_no_byte(lclust, spills, tmp_path, text, options):
    Path("graph.txt").write_text(text)
    Path("hubs.txt").write_text("one\n4\n")
    Path("names.txt").write_text("id,name\n1,one\n2,two\n")
    os.mkdir("out")
    free = lclust("convert", "graph.txt", "free.lcg", *options.split())
    assert (free.status, spills) == (0, [])
    piped = gzip.compress(text.encode())
    bounded = lclust("convert", "-", "out/x.lcg", "--memory", "8K", *options.split(), stdin=piped)
    assert (bounded.status, bounded.err) == (0, free.err)
    assert Path("out/x.lcg").read_bytes() == Path("free.lcg").read_bytes()
    assert set(spills) == {str(tmp_path / "out")} and os.listdir("out") == ["x.lcg"]


def test_the_default_bound_follows_the_usable_memory(lclust, spills, monkeypatch):
    monkeypatch.setattr(convert, "usable_memory", lambda: 100_000)
    assert lclust("convert", "-", "x.lcg", stdin=lines("{} {}")).status == 0
    assert spills


def test_a_format_that_is_read_whole_says_so(lclust):
    nodes = "".join(f"node [ id {node} ]\n" for node in range(1009))
    edges = "".join(f"edge [ source {u} target {v} ]\n" for u, v, _ in EDGES[:500])
    Path("graph.gml").write_text(f"graph [\n{nodes}{edges}]\n")
    assert "read whole" in lclust("convert", "graph.gml", "x.lcg", "--memory", "1K").err
    assert "read whole" not in lclust("convert", "graph.gml", "x.lcg", "--memory", "1M").err


@pytest.mark.parametrize(
    ("text", "size"),
    [("500M", 500 << 20), ("1.5g", 3 << 29), ("2 GiB", 2 << 30), ("1000000", 10**6)],
)
def test_sizes(text, size):
    assert convert._parse_size(None, None, text) == size


@pytest.mark.parametrize("text", ["500", "0M", "-1G", "much", "", "4X"])
def test_what_is_no_size_is_refused(lclust, text):
    refused = lclust("convert", "-", "x.lcg", f"--memory={text}", stdin="1 2\n")
    assert refused.status == 2 and "such as 500M or 4G" in refused.err


def test_every_phase_is_shown_to_its_end(lclust, monkeypatch):
    shown = {}
    monkeypatch.setattr(
        "lclust.cli.progress.Meter.update",
        lambda meter, done, total: shown.update({meter._title: done == total}),
    )
    Path("graph.txt").write_text(lines("{}0 {}0"))
    lclust("convert", "graph.txt", "x.lcg", "--memory", "8K")
    assert {"Reading", "Numbering nodes", "Distributing", "Sorting", "Writing"} < set(shown)
    assert all(shown.values())


@on_linux
@pytest.mark.parametrize(("memory", "words"), [("8K", "temporary file"), ("1G", "disk is full")])
def test_a_full_disk_leaves_the_old_output(tmp_path, memory, words):
    import resource

    graph, out = tmp_path / "graph.txt", tmp_path / "x.lcg"
    graph.write_text(lines("{} {}"))
    out.write_text("old")
    status, _, err = finished(
        *("convert", graph, out, "--memory", memory),
        program=[sys.executable, "-B", "-m", "lclust"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
    )
    assert status == 1 and words in err
    assert (out.read_text(), sorted(tmp_path.iterdir())) == ("old", [graph, out])


@on_linux
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stop_while_reading_leaves_only_the_old_output(tmp_path, stop):
    (out := tmp_path / "x.lcg").write_text("old")
    with started("convert", "-", out, "--memory", "8K") as process:
        process.stdin.write(lines("{} {}").encode() * 100)
        process.stdin.flush()
        files = Path(f"/proc/{process.pid}/fd")
        wait_until(lambda: any(str(tmp_path) in os.path.realpath(path) for path in files.iterdir()))
        process.send_signal(stop)
        assert process.wait(30) in (130, -stop)
    assert (out.read_text(), list(tmp_path.iterdir())) == ("old", [out])
