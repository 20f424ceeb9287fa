"""What peeling and maximum flow do for `--phi`, beside the sweep alone."""

from statistics import median
from time import process_time
from typing import Any

import lclust
from benchmarks.graphs import PUBLIC, load, seed_labels
from benchmarks.harness import Settings, print_table

_MODES: dict[str, dict[str, Any]] = {
    "--no-refine": {"refine": False},
    "default": {},
    "--refine": {"refine": True},
}
_ROWS = (
    ("dblp", 0.1),
    ("astro-ph", 0.2),
    ("as-internet", 0.3),
    ("cora", 0.1),
    ("astro-ph", 0.1),
    ("power", 0.02),
    ("4elt", 0.03),
    ("luxembourg", 0.003),
    # Peeling's constants were not chosen on these.
    ("wiki", 0.2),
    ("news5", 0.15),
    ("segment-knn", 0.01),
    ("mdual", 0.05),
)
_SEEDS = 30


def run(settings: Settings) -> None:
    rows = [
        [f"{name}, {phi}", *_cells(name, graph, phi)]
        for name, phi in _ROWS
        if (graph := _load(name, settings))
    ]
    if rows:
        title = f"From {_SEEDS} seeds: huge clusters + misses, median size, time over the sweep's"
        print_table(title, ["graph, φ", *_MODES, "larger than the sweep's"], rows)


def _load(name: str, settings: Settings) -> lclust.Graph | None:
    if name in PUBLIC:
        return load(name, settings)
    path = settings.public(f"{name}.edges.gz", "communities")
    return lclust.read_graph(path) if path else None


def _cells(name: str, graph: lclust.Graph, phi: float) -> list[object]:
    found: dict[str, list[lclust.ClusterResult]] = {mode: [] for mode in _MODES}
    seconds = dict.fromkeys(_MODES, 0.0)
    seeds = seed_labels(name, graph, _SEEDS)
    for seed in seeds:
        lclust.cluster(graph, seed, phi=phi, refine=False)  # It loads the solvers and the cache.
        for mode, options in _MODES.items():
            started = process_time()
            found[mode].append(lclust.cluster(graph, seed, phi=phi, **options))
            seconds[mode] += process_time() - started
    cells: list[object] = []
    for mode, results in found.items():
        huge = sum(bool(x.met) and 4 * x.volume > graph.volume for x in results)
        missed, size = sum(not x.met for x in results), median(x.size for x in results)
        cells.append(
            f"{huge} + {missed}, {size:,.0f}, {seconds[mode] / seconds['--no-refine']:.2f}×"
        )
    pairs = zip(found["--no-refine"], found["default"], strict=True)
    return [*cells, sum(bool(swept.met) and ours.volume > swept.volume for swept, ours in pairs)]
