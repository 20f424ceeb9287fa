"""The default `ppr`: how much of its top 20 is the true top 20, and what that costs."""

import statistics
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

import lclust
from benchmarks import power_law
from benchmarks.graphs import adjacency, pagerank
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.timing import each, figure, medians

ALPHA, TOP, TIE, SEEDS = 0.1, 20, 1.01, 25
HUB_SEEDS = 100
NOT_GRAPHS = ("cmty", "labels", "families", "-set")


def graph_files(settings: Settings) -> list[Path]:
    if settings.data is None:
        print("Skipped: the ranking needs the data folder (make bench DATA=folder).")
        return []
    paths = [*settings.data.glob("graphs/*"), *settings.data.glob("communities/*")]
    return sorted(path for path in paths if not any(word in path.name for word in NOT_GRAPHS))


def share_right(rows: Any, truth: Any) -> float:
    wanted = min(TOP, int(np.count_nonzero(truth)))
    last = np.partition(truth, -wanted)[-wanted]
    return float(np.count_nonzero(TIE * truth[rows[:wanted]] >= last) / wanted)


def scores(
    graph: lclust.Graph, seeds: list[int], truths: Any, eps: float | None
) -> tuple[float, float, int]:
    """The mean share that is right, the median milliseconds, and the results with a note."""
    shares, times, noted = [], [], 0
    for seed, truth in zip(seeds, truths, strict=True):
        started = perf_counter()
        result = lclust.ppr(graph, seed, eps=eps)
        times.append(1000 * (perf_counter() - started))
        shares.append(share_right(result.rows, truth))
        noted += bool(result.notes)
    return statistics.fmean(shares), statistics.median(times), noted


def hubs(graph: lclust.Graph) -> None:
    """A power iteration for each seed would take minutes here, so the truth is a fine vector."""
    rows = np.random.default_rng(2).choice(np.flatnonzero(graph.degrees), HUB_SEEDS)
    seeds = graph.labels.take(rows)
    queries = {"default": partial(lclust.ppr, graph), "3e-6": partial(lclust.ppr, graph, eps=3e-6)}
    shares: dict[str, list[float]] = {name: [] for name in queries}
    for seed in seeds:
        truth = lclust.ppr(graph, seed, eps=3e-8, top=10 * TOP).to_sparse().toarray()[0]
        for name, query in queries.items():
            shares[name].append(share_right(query(seed).rows, truth))
    times = medians(*(partial(each, query, seeds) for query in queries.values()), turns=3)
    plain, fixed = map(statistics.fmean, shares.values())
    met = verdict(plain >= 0.98 and times[0] <= 2 * times[1])
    cells = [f"{plain:.3f}", f"{fixed:.3f}", *(figure(1000 * x / HUB_SEEDS) for x in times), met]
    header = ["nodes", "default", "ε = 3e-6", "ms, default", "ms, ε = 3e-6", "target"]
    title = f"The top {TOP} among hubs: a share of 0.98 in twice the time of ε = 3e-6"
    print_table(title, header, [[f"{graph.node_count:,}", *cells]])


def run(settings: Settings) -> None:
    if settings.large:
        hubs(lclust.Graph.from_edges(power_law.edges()))
        return
    rows = []
    for path in graph_files(settings):
        matrix = adjacency(lclust.read_graph(path))
        graph, heavy = (lclust.Graph.from_scipy(matrix * unit) for unit in (1, 1000))
        able = np.flatnonzero(graph.degrees)
        seeds = np.random.default_rng(0).choice(able, SEEDS).tolist()
        truths = pagerank(graph, seeds, ALPHA, 1e-8)
        fixed, fixed_ms, _ = scores(graph, seeds, truths, 1e-4)
        plain, plain_ms, noted = scores(graph, seeds, truths, None)
        scaled, scaled_ms, more = scores(heavy, seeds, truths, None)
        shares = [f"{share:.3f}" for share in (fixed, plain, scaled)]
        times = map(figure, (fixed_ms, plain_ms, scaled_ms))
        met = verdict(min(plain, scaled) >= 0.95)
        rows.append([path.name.split(".")[0], *shares, *times, noted + more, met])
    kinds = ["ε = 1e-4", "default", "weights × 1000"]
    header = ["graph", *kinds, *(f"ms, {kind}" for kind in kinds), "unsettled", "target"]
    print_table(f"The true share of the top {TOP}, {SEEDS} seeds: at least 0.95", header, rows)
