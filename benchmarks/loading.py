"""Loading text beside NetworKit and NetworkX, and a whole query on a mapped binary graph."""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.harness import Settings, print_table, verdict

KARATE = Path(__file__).parents[1] / "datasets" / "karate.txt"
PART = 10**6
# The kernel's own high-water mark starts afresh with each program; getrusage's is inherited.
PEAK = """
def peak():
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM"))
"""
LOAD = f"""{PEAK}
import json, os, sys, time
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # One core for every contestant.
if sys.argv[1] == "lclust":
    from lclust import read_graph
    read = lambda path: read_graph(path).edge_count
elif sys.argv[1] == "networkx":
    import networkx
    read = lambda path: getattr(networkx, "read_" + path.split(".")[-1])(path).number_of_edges()
else:
    import networkit
    networkit.setNumberOfThreads(1)
    read = lambda path: networkit.graphio.EdgeListReader(" ", 0).read(path).numberOfEdges()
bare, start = peak(), time.perf_counter()
edges = read(sys.argv[2])
print(json.dumps([time.perf_counter() - start, (peak() - bare) / edges]))
"""
QUERY = f"""{PEAK}
import atexit, os, runpy, sys
os._exit = sys.exit  # lclust leaves at once while a thread watches a cold file.
atexit.register(lambda: print(peak(), file=sys.stderr))
runpy.run_module("lclust", run_name="__main__")
"""


class Load(NamedTuple):
    seconds: float
    bytes_an_edge: float


def random_edges(count: int) -> Iterator[NDArray[np.int64]]:
    """Uniform ends in no order, with ten edges a node: the hard case for a cache."""
    random = np.random.default_rng(count)
    for _ in range(count // PART):
        yield random.integers(count // 10, size=(PART, 2))


def write_edges(path: Path, count: int, line: str) -> Path:
    with path.open("w") as file:
        for ends in random_edges(count):
            values = (
                np.column_stack([ends, ends.sum(axis=1) % 997]) if line.count("%") == 3 else ends
            )
            file.write(line * len(ends) % tuple(values.ravel().tolist()))
    return path


def load(reader: str, path: Path, repeats: int) -> Load:
    """The fastest of some loads, each in a fresh process."""
    command = [sys.executable, "-c", LOAD, reader, str(path)]
    return min(Load(*json.loads(subprocess.check_output(command))) for _ in range(repeats))


def text_rows(folder: Path) -> list[list[object]]:
    path = folder / "edges.txt"
    small = load("lclust", write_edges(path, 10**6, "%d %d\n"), 5)
    plain = load("lclust", write_edges(path, 10**7, "%d %d\n"), 3)
    peer = load("networkit", path, 1)
    named = load("lclust", write_edges(path, 10**7, "user%d user%d\n"), 3)
    long = load("lclust", write_edges(path, 10**7, "9606.ENSP%011d 9606.ENSP%011d\n"), 3)
    weighted = load("lclust", write_edges(path, 10**7, "%d %d %d.25\n"), 1)
    rows = [
        ratio_row("10⁷ edges: NetworKit against lclust", peer.seconds, plain.seconds, least=5),
        ratio_row("10⁷ edges: text labels against integers", named.seconds, plain.seconds, most=3),
        ratio_row(
            "10⁷ edges: 20-byte labels against integers", long.seconds, plain.seconds, most=3
        ),
        ratio_row("10⁷ edges against 10⁶", plain.seconds, small.seconds, most=13),
    ]
    kinds = {"integers": plain, "text labels": named, "weights": weighted}
    return rows + [memory_row(f"10⁷ edges, {kind}", done) for kind, done in kinds.items()]


def write_attributed(path: Path, count: int) -> Path:
    """A weighted graph with named nodes and five edges a node, as NetworkX writes it."""
    import networkx

    graph = networkx.gnm_random_graph(count // 5, count, seed=count)
    for u, v, attributes in graph.edges(data=True):
        attributes["weight"] = (u + v) % 997 + 0.25
    getattr(networkx, f"write_{path.suffix[1:]}")(
        networkx.relabel_nodes(graph, "user{}".format), path
    )
    return path


def attributed_rows(folder: Path) -> list[list[object]]:
    rows = []
    for kind in ("GraphML", "GML"):
        path = write_attributed(folder / f"edges.{kind.lower()}", 300_000)
        own, peer = load("lclust", path, 2), load("networkx", path, 1)
        name = f"300,000 edges in {kind}"
        rows.append(
            ratio_row(f"{name}: NetworkX against lclust", peer.seconds, own.seconds, least=4)
        )
        rows.append(memory_row(name, own, most=200))
    return rows


def large_text_rows(folder: Path) -> list[list[object]]:
    path = folder / "edges.txt"
    small = load("lclust", write_edges(path, 10**7, "%d %d\n"), 3)
    large = load("lclust", write_edges(path, 10**8, "%d %d\n"), 2)
    path.unlink()
    growth = ratio_row("10⁸ edges against 10⁷", large.seconds, small.seconds, most=13)
    return [growth, memory_row("10⁸ edges, integers", large)]


def ratio_row(
    name: str, first: float, second: float, *, least: float = 0, most: float = 0
) -> list[object]:
    ratio = first / second
    target = f"at least {least}×" if least else f"at most {most}×"
    met = ratio >= least if least else ratio <= most
    return [name, f"{first:.3f} s / {second:.3f} s = {ratio:.2f}×", target, verdict(met)]


def memory_row(name: str, done: Load, most: int = 40) -> list[object]:
    figure = f"{done.bytes_an_edge:.1f} bytes an edge"
    return [f"{name}: peak memory", figure, f"at most {most}", verdict(done.bytes_an_edge <= most)]


def write_communities(path: Path, count: int) -> None:
    """Groups of 30 nodes, with a tenth of the edges going anywhere, so queries stray over pages."""
    from lclust import Graph, write_graph

    ends = np.concatenate(list(random_edges(count)), dtype=np.int32)
    inside = ends[: count * 9 // 10]
    place = np.arange(len(inside), dtype=np.int32)
    inside[:, 0] = place // 9
    inside[:, 1] = inside[:, 0] // 30 * 30 + (inside[:, 0] + 1 + place % 9) % 30
    write_graph(Graph.from_edges(ends), path)


def query(path: Path) -> tuple[float, int]:
    """The time and peak memory of one whole command."""
    command = [sys.executable, "-c", QUERY, "cluster", str(path), "--seed", "1", "--phi", "0.2"]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - start, int(done.stderr.split()[-1])


def binary_rows(folder: Path, count: int, name: str) -> list[list[object]]:
    path = folder / "communities.lcg"
    write_communities(path, count)
    runs = [(query(path), query(KARATE)) for _ in range(9)]
    mapped, karate = (statistics.median(run[side][0] for run in runs) for side in (0, 1))
    megabytes = max(run[0][1] for run in runs) / 1e6
    name = f"A whole query on an .lcg of {name} edges"
    return [
        ratio_row(f"{name}, against the karate club", mapped, karate, most=1.5),
        [f"{name}: peak memory", f"{megabytes:.0f} MB", "under 200", verdict(megabytes < 200)],
    ]


def run(settings: Settings) -> None:
    if not Path("/proc/self/status").exists():
        print("Skipped: the loading suite measures memory as Linux reports it.")
        return
    if settings.large:
        rows = large_text_rows(settings.scratch) + binary_rows(settings.scratch, 10**8, "10⁸")
    else:
        rows = text_rows(settings.scratch) + attributed_rows(settings.scratch)
        rows += binary_rows(settings.scratch, 10**7, "10⁷")
    print_table("Loading", ["what", "measured", "target", ""], rows)
