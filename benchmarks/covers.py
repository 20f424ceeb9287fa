"""`communities`: its F1 beside Leiden's and Infomap's, and how its time grows with the graph."""

from collections.abc import Sequence
from time import perf_counter
from typing import Any

import numpy as np
import scipy.sparse as sp

import lclust
from benchmarks.communities import Case, unseen_cases
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.quality import PARTITIONS, partition

_GROUP, _INNER_EDGES = 50, 6


def run(settings: Settings) -> None:
    if settings.large:
        return _growth_table()
    table = {case.name: _scores(case) for case in unseen_cases(settings)}
    if table:
        table["mean"] = means = np.mean(list(table.values()), axis=0).tolist()
        rows = [[name, *(f"{x:.3f}" for x in row)] for name, row in table.items()]
        title = f"Best-match F1, both ways. Target: Leiden's mean, {verdict(means[0] >= means[1])}"
        print_table(title, ["graph", "lclust", *PARTITIONS], rows)
    return None


def _scores(case: Case) -> list[float]:
    graph = case.graph
    ours = [list(map(graph.labels.find, x.nodes)) for x in lclust.communities(graph).communities]
    covers: list[Any] = [ours, *(partition(graph, method) for method in PARTITIONS)]
    return [_best_match(cover, case.communities, graph.node_count) for cover in covers]


def _best_match(found: Sequence[list[int]], known: Sequence[list[int]], nodes: int) -> float:
    """The mean of each set's best F1 in the other list, averaged over the two lists."""
    ours, theirs = (
        sp.csr_array((np.ones(ends[-1]), np.concatenate(sets), ends), shape=(len(sets), nodes))
        for sets in (found, known)
        for ends in [np.cumsum([0, *map(len, sets)])]
    )
    scores = (ours @ theirs.T).tocoo()
    scores.data *= 2 / (ours.sum(axis=1)[scores.row] + theirs.sum(axis=1)[scores.col])
    return float(scores.max(axis=0).toarray().mean() + scores.max(axis=1).toarray().mean()) / 2


def _growth_table() -> None:
    rows, first = [], 0.0
    for nodes in 10**5, 10**6:
        random, tails = np.random.default_rng(7), np.arange(nodes).repeat(_INNER_EDGES + 1)
        heads = tails - tails % _GROUP + random.integers(_GROUP, size=len(tails))
        heads[:: _INNER_EDGES + 1] = random.integers(nodes, size=nodes)
        graph = lclust.Graph.from_edges(np.column_stack([tails, heads]))
        started = perf_counter()
        count = len(lclust.communities(graph).communities)
        seconds = perf_counter() - started
        first = first or seconds
        rows.append([f"{nodes:,}", f"{count:,}", f"{seconds:.1f}", f"{seconds / first:.1f}×"])
    title = f"Planted groups of {_GROUP}, on the usable cores"
    print_table(title, ["nodes", "communities", "seconds", "growth"], rows)
