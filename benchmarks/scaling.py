"""How a query's cost follows α, ε, the graph's size and the search's scales."""

import ctypes
import multiprocessing
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import lclust
import lclust.solvers.amg  # Imported here, or each forked contestant would pay for it.
from benchmarks import graphs
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.timing import Contestant, figure, in_turns

SEARCHES = [("grid", 0.005, 3), ("grid", 0.02, 3), ("4elt", 0.02, 9), ("mdual", 0.05, 5)]
SEARCHES += [("power", 0.05, 41), ("dblp", 0.2, 41)]
_KARATE = Path(__file__).parent.parent / "datasets" / "karate.txt"


def _row(what: str, first: float, second: float, unit: str, most: float) -> list[str]:
    figures = [f"{figure(value)} {unit}" for value in (first, second)]
    return [what, *figures, f"{second / first:.2f}", f"≤ {most:g}", verdict(second <= most * first)]


def _time_row(what: str, pair: list[Contestant], most: float, **pace: float) -> list[str]:
    first, second = in_turns(*pair, **pace)
    return _row(what, 1000 * first.seconds, 1000 * second.seconds, "ms", most)


def _ppr(graph: lclust.Graph, seeds: list[Any], **options: Any) -> Contestant:
    return Contestant(partial(lclust.ppr, graph, **options), seeds)


def _status_kilobytes(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field))


def _peak_megabytes(graph: lclust.Graph, seed: int, **options: Any) -> float:
    """What one query adds to the resident memory of a fresh fork. Linux only."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def measure() -> None:
        # Freed memory that is still resident would hide a part of the query's.
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        before = _status_kilobytes("VmRSS")
        lclust.ppr(graph, seed, **options)
        sender.send((_status_kilobytes("VmHWM") - before) / 1024)

    child = multiprocessing.get_context("fork").Process(target=measure)
    child.start()
    sender.close()
    child.join()
    return float(receiver.recv())


def _grid_rows() -> list[list[str]]:
    grid = lclust.Graph.from_scipy(graphs.lattice(1000, 2))
    seeds = graphs.seed_labels("grid", grid, 3)
    by_alpha = [_ppr(grid, seeds, alpha=alpha, eps=1e-5) for alpha in (1e-6, 1e-10)]
    by_eps = [_ppr(grid, seeds, alpha=1e-8, eps=eps) for eps in (1e-5, 1e-6)]
    memory = [_peak_megabytes(grid, seeds[0], alpha=1e-8, eps=eps) for eps in (1e-5, 1e-6)]
    return [
        _time_row("α from 1e-6 to 1e-10, ε = 1e-5", by_alpha, 1.5, seconds=5),
        _time_row("ε from 1e-5 to 1e-6, α = 1e-8: time", by_eps, 14, seconds=20, turn=1),
        _row("the same: memory", memory[0], memory[1], "MB", 12),
    ]


def _locality_row() -> list[str]:
    pair = []
    for side in (100, 3163):
        grid = lclust.Graph.from_scipy(graphs.lattice(side, 2))
        seeds = [graphs.centre(side, 2) + step for step in range(21)]
        pair.append(_ppr(grid, seeds, alpha=0.01, eps=1e-5))
    return _time_row("10⁴ to 10⁷ nodes, α = 0.01, ε = 1e-5", pair, 1.3)


def _search_row(name: str, graph: lclust.Graph, phi: float, count: int) -> list[str]:
    seeds = graphs.seed_labels(name, graph, count)
    found = {seed: lclust.cluster(graph, seed, phi=phi) for seed in seeds}

    def last_scale(seed: Any) -> object:
        return lclust.cluster(graph, seed, alpha=found[seed].alpha, eps=found[seed].scales[-1].eps)

    search = Contestant(partial(lclust.cluster, graph, phi=phi), seeds)
    what = f"{name}, φ = {phi:g}: last scale alone, then the search"
    return _time_row(what, [Contestant(last_scale, seeds), search], 2.5)


def _process_row() -> list[str]:
    query = ["-m", "lclust", "cluster", str(_KARATE), "--seed", "1", "--phi", "0.2"]
    times: list[list[float]] = [[], []]
    for _ in range(21):
        for arguments, taken in zip((["-c", "import numpy"], query), times, strict=True):
            before = perf_counter()
            subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
            taken.append(1000 * (perf_counter() - before))
    bare, whole = map(statistics.median, times)
    return _row("`import numpy`, then the karate club as a process", bare, whole, "ms", 2.5)


def run(settings: Settings) -> None:
    if settings.large:
        return
    rows = [*_grid_rows(), _locality_row()]
    for name, phi, count in SEARCHES:
        if (graph := graphs.load(name, settings)) is not None:
            rows.append(_search_row(name, graph, phi, count))
    rows.append(_process_row())
    print_table("Scaling", ["comparison", "from", "to", "ratio", "target", ""], rows)
