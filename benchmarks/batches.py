"""Batches: seeds a second beside NetworKit, the gain from a second job, and memory."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import networkit
import numpy as np

import lclust
from benchmarks.graphs import for_networkit
from benchmarks.harness import Settings, print_table, verdict

ALPHA, EPS = 0.1, 1e-4
SEEDS = 10_000
TURNS = 5
# A child's peak memory counts that of the process that started it, so a small one starts it.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def run(settings: Settings) -> None:
    path = settings.public("dblp-1.90.ungraph.txt")
    if path is None:
        return
    graph = lclust.read_graph(path)
    if settings.large:
        memory(settings, path, graph, ["cluster", "--alpha", str(ALPHA), "--eps", str(EPS)])
    else:
        throughput(settings, path, graph)
        # A small query, so that a million of them fit in the usual run.
        memory(settings, path, graph, ["ppr", "--alpha", "0.5", "--eps", "0.02"])


def throughput(settings: Settings, path: Path, graph: lclust.Graph) -> None:
    rows = np.random.default_rng(0).choice(graph.node_count, SEEDS, replace=False)
    query = ["cluster", "--alpha", str(ALPHA), "--eps", str(EPS)]
    output = settings.scratch / "out.jsonl"

    def batch(count: int, jobs: int) -> Callable[[], float]:
        seeds = write_seeds(settings, graph.labels.take(rows[:count]))
        line = [*command(query, path, seeds, jobs), "--output", str(output)]

        def seconds() -> float:
            started = time.perf_counter()
            subprocess.run(line, check=True, stderr=subprocess.DEVNULL)
            elapsed = time.perf_counter() - started
            assert output.read_bytes().count(b'"holds": true') == count
            return elapsed

        return seconds

    # In turns, so that a slow spell of the machine falls on each alike. NetworKit, being slow,
    # does a part of the seeds in each.
    nibble, ours = networkit_loop(graph), [batch(1, 1), batch(SEEDS, 1), batch(SEEDS, 2)]
    peer, turns = 0.0, []
    for part in np.array_split(rows, TURNS):
        peer += nibble(part.tolist())
        turns.append([seconds() for seconds in ours])
    start, one, two = map(statistics.median, zip(*turns, strict=True))
    table = []
    for name, less in [("graph loaded", start), ("whole process", 0.0)]:
        lead, gain = peer / (one - less), (one - less) / (two - less)
        rates = [f"{SEEDS / seconds:,.0f}" for seconds in (peer, one - less, two - less)]
        ratios = [f"{lead:.2f}× {verdict(lead >= 3)}", f"{gain:.2f}× {verdict(gain >= 1.7)}"]
        table.append([name, *rates, *ratios])
    print_table(
        f"Seeds a second: cluster on dblp, α = {ALPHA}, ε = {EPS}, {SEEDS:,} seeds, JSON to a file",
        ["lclust's time", "NetworKit", "1 job", "2 jobs", "1 job / NetworKit ≥ 3", "2 / 1 ≥ 1.7"],
        table,
    )
    print(f'\n"Graph loaded" leaves out {start:.2f} s, the time of a process with one seed.')


def networkit_loop(graph: lclust.Graph) -> Callable[[list[int]], float]:
    networkit.setNumberOfThreads(1)
    peer = for_networkit(graph)
    nibble = networkit.scd.PageRankNibble(peer, ALPHA / (2 - ALPHA), EPS)

    def seconds(rows: list[int]) -> float:
        started = time.perf_counter()
        for row in rows:
            nibble.expandOneCommunity(row)
        return time.perf_counter() - started

    return seconds


def memory(settings: Settings, path: Path, graph: lclust.Graph, query: list[str]) -> None:
    peaks = []
    for count in (10**5, 10**6):
        rows = np.random.default_rng(0).integers(graph.node_count, size=count)
        line = command(query, path, write_seeds(settings, graph.labels.take(rows)), jobs=2)
        measure = [sys.executable, "-c", PEAK, *line, "--output", "/dev/null"]
        peak = int(subprocess.run(measure, check=True, capture_output=True).stdout)
        peaks.append(peak / (2**20 if sys.platform == "darwin" else 2**10))
    growth = peaks[1] / peaks[0]
    print_table(
        f"Peak memory of the largest process: {' '.join(query)} on dblp, 2 jobs",
        ["10⁵ seeds", "10⁶ seeds", "ratio ≤ 1.1"],
        [[*(f"{peak:.1f} MiB" for peak in peaks), f"{growth:.3f}× {verdict(growth <= 1.1)}"]],
    )


def write_seeds(settings: Settings, labels: Sequence[object]) -> Path:
    path = settings.scratch / f"seeds-{len(labels)}.txt"
    path.write_text("".join(f"{label}\n" for label in labels))
    return path


def command(query: list[str], graph: Path, seeds: Path, jobs: int) -> list[str]:
    options = ["--seeds-file", str(seeds), "--jobs", str(jobs), "--format", "json"]
    return [sys.executable, "-m", "lclust", *query, str(graph), *options]
