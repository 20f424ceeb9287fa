"""The methods that Wei and Yang compare theirs with, side by side under one certificate.

`python -m benchmarks.rivals --write` puts the tables and plots into docs/benchmarks/rivals.md.
"""

import argparse
import os
import signal
import statistics
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from time import process_time
from typing import Any

from threadpoolctl import threadpool_limits

import lclust
from benchmarks import graphs, rivals_page
from benchmarks.harness import Settings
from benchmarks.rivals_page import DEFAULT, Cost, Series, Success

CONTESTANTS: dict[str, dict[str, Any]] = {
    DEFAULT: {},
    "default, approx-chol": {"solver": "approx-chol"},
    "reference": {"method": "reference"},
    "reference, approx-chol": {"method": "reference", "solver": "approx-chol"},
    **{method: {"method": method} for method in ("push", "ista", "fista", "aspr", "cdpr")},
}
FILES = {
    "mesh": "mdual.graph.gz",
    "roads": "road-luxembourg-osm.mtx",
    "social": "JohnsHopkins.edgelist",
    "filled": "email-Eu-core.txt",
    "co-authors": "dblp-1.90.ungraph.txt",
}
ALPHAS = (1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8)
# A support of a few thousand nodes at small α; in the last graph, all of the component.
FIXED_RHO = {"mesh": 5e-5, "roads": 2e-4, "social": 5e-6, "filled": 1e-5}
FIXED_ALPHA = 1e-6
RHOS = {
    "mesh": (1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6),
    "roads": (1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5),
    "social": (1e-4, 5e-5, 2e-5, 1e-5, 5e-6, 3e-6),
}
EXACT_ALPHA = 0.01
EXACT_RHOS = {
    "mesh": (3e-3, 1e-3, 3e-4, 1e-4),
    "roads": (1e-2, 1e-3, 1e-4, 1e-5),
    "social": (3e-4, 1e-4, 3e-5, 1e-5),
}
PHIS = {
    "mesh": (0.2, 0.1),
    "roads": (0.02, 0.005),
    "social": (0.4, 0.25),
    "co-authors": (0.2, 0.1),
}
SEEDS, CLUSTER_SEEDS = 3, 40
CUTOFF = 1.0
"""Seconds of CPU time for one query."""
# A query is repeated until it has taken this long.
_LEAST_SECONDS = 0.02


class _CutOff(BaseException):
    """Stops a query as Ctrl-C would."""


def _timed(query: Callable[[], Any]) -> tuple[float, Any] | None:
    """Its mean CPU time and its result, or None if it is cut off."""
    started = process_time()

    # A timer on CPU time itself would make the process's clock tick coarsely.
    def check(*_: object) -> None:
        if process_time() - started >= CUTOFF:
            raise _CutOff

    signal.signal(signal.SIGALRM, check)
    try:
        signal.setitimer(signal.ITIMER_REAL, CUTOFF, CUTOFF / 10)
        result, repeats = query(), 1
    except _CutOff:
        return None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    while process_time() - started < _LEAST_SECONDS:
        query()
        repeats += 1
    return (process_time() - started) / repeats, result


@cache
def _load(name: str, settings: Settings) -> lclust.Graph | None:
    path = settings.public(FILES[name])
    return lclust.read_graph(path) if path else None


def _cost(graph: lclust.Graph, seeds: list[Any], options: dict[str, Any]) -> Cost | None:
    """Geometric means over the seeds, or None if any is cut off."""
    costs = []
    for seed in seeds:
        timed = _timed(partial(lclust.l1, graph, seed, **options))
        if timed is None:
            return None
        seconds, result = timed
        stats = result.stats
        costs.append((seconds, stats.edges_visited, len(result.nodes), bool(stats.handovers)))
    *figures, handovers = zip(*costs, strict=True)
    seconds, work, size = map(statistics.geometric_mean, figures)
    return Cost(seconds, work, size, any(handovers))


def _series(
    name: str, graph: lclust.Graph, queries: Sequence[dict[str, Any]], contestants: Iterable[str]
) -> Series:
    """The queries grow harder, so a contestant that is cut off skips the rest."""
    seeds = graphs.seed_labels(name, graph, SEEDS)
    costs: dict[str, list[Cost]] = {contestant: [] for contestant in contestants}
    for done, query in enumerate(queries):
        for contestant, curve in costs.items():
            if len(curve) == done and (
                cost := _cost(graph, seeds, query | CONTESTANTS[contestant])
            ):
                curve.append(cost)
    return Series(name, [q["alpha"] for q in queries], [q["rho"] for q in queries], costs)


def _success(name: str, graph: lclust.Graph, phi: float, method: str) -> Success:
    seeds = graphs.seed_labels(name, graph, CLUSTER_SEEDS)
    runs = [_timed(partial(lclust.cluster, graph, seed, phi=phi, method=method)) for seed in seeds]
    sizes = [run[1].size for run in runs if run and run[1].met]
    seconds = [run[0] if run else CUTOFF for run in runs]
    return Success(name, phi, method, len(seeds), sizes, seconds, runs.count(None))


def measure(settings: Settings) -> rivals_page.Measured:
    loaded = {name: graph for name in FILES if (graph := _load(name, settings))}
    # Imports are no part of a query.
    pair = lclust.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    for options in (*CONTESTANTS.values(), {"solver": "direct"}):
        lclust.l1(pair, 0, **options)
    lclust.cluster(pair, 0, phi=0.5, method="evolving-sets")

    def series(queries: dict[str, list[dict[str, Any]]], names: Iterable[str]) -> list[Series]:
        return [_series(g, loaded[g], each, names) for g, each in queries.items() if g in loaded]

    by_alpha = {g: [{"alpha": a, "rho": rho} for a in ALPHAS] for g, rho in FIXED_RHO.items()}
    by_size = {g: [{"alpha": FIXED_ALPHA, "rho": rho} for rho in each] for g, each in RHOS.items()}
    exact = {
        g: [{"alpha": EXACT_ALPHA, "rho": rho, "exact": True} for rho in each]
        for g, each in EXACT_RHOS.items()
    }
    with threadpool_limits(1):
        return rivals_page.Measured(
            series(by_alpha, CONTESTANTS),
            series(by_size, CONTESTANTS),
            series(exact, (DEFAULT, "reference", "cdpr")),
            [
                _success(name, graph, phi, method)
                for name, graph in loaded.items()
                for phi in PHIS.get(name, ())
                for method in ("active-set", "evolving-sets")
            ],
        )


def run(settings: Settings) -> None:
    if not settings.large:
        for title, text in rivals_page.tables(measure(settings)).items():
            print(f"\n### Rivals: {title}\n\n{text}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rivals", description=__doc__)
    parser.add_argument("--data", default=os.environ.get("LCLUST_DATA"), help="public graphs")
    parser.add_argument("--write", action="store_true", help="update docs/benchmarks/rivals.md")
    arguments = parser.parse_args()
    settings = Settings(Path(arguments.data) if arguments.data else None, Path(), False)
    if not arguments.write:
        run(settings)
    elif all(_load(name, settings) for name in FILES):
        rivals_page.write(measure(settings))
    else:
        parser.error("the page needs every graph: give --data FOLDER")


if __name__ == "__main__":
    main()
