"""The F1 of `cluster` with no options, beside NetworKit's methods from the same seeds."""

from collections.abc import Callable, Collection, Iterable
from statistics import fmean, median
from time import perf_counter
from typing import NamedTuple

import networkit as nk
import numpy as np

import lclust
from benchmarks.communities import Case, lfr, nearest_neighbours, public_cases, weighted_blocks
from benchmarks.graphs import for_networkit, load, seed_labels
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.timing import figure

METHODS = ("lclust", "PageRankNibble", "LocalTightnessExpansion", "CliqueDetect")
_TARGET_GRAPHS = ("amazon", "dblp", "email-Eu-core")
_TARGET_MEAN, _TARGET_SLACK = 0.62, 0.01
_NIBBLE_ALPHA, _NIBBLE_LEVELS = 0.1, (3e-3, 3e-4, 3e-5)

Queries = list[tuple[int, list[int]]]


class Outcome(NamedTuple):
    f1: float
    seconds: float
    """The mean for a query."""

    def __str__(self) -> str:
        return f"{self.f1:.3f} ({figure(1000 * self.seconds)} ms)"


def run(settings: Settings) -> None:
    nk.setNumberOfThreads(1)
    public = list(public_cases(settings))
    if settings.large:
        _random_table("Random seeds, all public graphs", public, 1000)
        larger = (lfr(100_000, 20, (50, 500), mixing) for mixing in (0.1, 0.3, 0.5))
        _random_table("Random seeds, large held-out graphs", larger, 100)
        return
    _target_table([case for case in public if case.name in _TARGET_GRAPHS])
    _random_table("Random seeds, public graphs", public, 300)
    tuned = [lfr(5000, 20, (20, 100), mixing) for mixing in (0.1, 0.3, 0.5)]
    tuned += [lfr(5000, 8, (20, 100), 0.3), lfr(10_000, 15, (200, 600), 0.2)]
    tuned += [weighted_blocks(50, 60)]
    _random_table("Random seeds, kinds of graph that the default was tuned on", tuned, 100)
    held_out = [lfr(8000, 12, (10, 50), 0.2), lfr(8000, 12, (10, 50), 0.4)]
    held_out += [lfr(4000, 40, (100, 300), 0.4), nearest_neighbours(12, 400)]
    held_out += [weighted_blocks(200, 15)]
    _random_table("Random seeds, held-out graphs", held_out, 100)
    _refinement_table(settings)


def compare(case: Case, queries: Queries) -> list[Outcome]:
    """One outcome for each of METHODS. PageRankNibble gets the ε that suits this graph best."""
    peer = for_networkit(case.graph)

    def ours(row: int) -> list[int]:
        return list(lclust.cluster(case.graph, case.graph.labels.take(np.array([row]))).rows)

    nibbles = (nk.scd.PageRankNibble(peer, _NIBBLE_ALPHA, eps) for eps in _NIBBLE_LEVELS)
    return [
        _score(ours, queries),
        max(_score(nibble.expandOneCommunity, queries) for nibble in nibbles),
        _score(nk.scd.LocalTightnessExpansion(peer).expandOneCommunity, queries),
        _score(nk.scd.CliqueDetect(peer).expandOneCommunity, queries),
    ]


def _score(method: Callable[[int], Collection[int]], queries: Queries) -> Outcome:
    """Each result is scored against the community that its seed was drawn from."""
    started = perf_counter()
    found = [method(row) for row, _ in queries]
    seconds = (perf_counter() - started) / len(queries)
    scores = (
        2 * len(set(rows).intersection(members)) / (len(rows) + len(members))
        for rows, (_, members) in zip(found, queries, strict=True)
    )
    return Outcome(fmean(scores), seconds)


def _target_table(cases: list[Case]) -> None:
    outcomes = [compare(case, case.first_members()) for case in cases]
    rows: list[list[object]] = [
        [case.name, *row, verdict(row[0].f1 >= row[1].f1 - _TARGET_SLACK)]
        for case, row in zip(cases, outcomes, strict=True)
    ]
    if len(cases) == len(_TARGET_GRAPHS):
        means = [fmean(outcome.f1 for outcome in column) for column in zip(*outcomes, strict=True)]
        rows.append(["mean", *(f"{mean:.3f}" for mean in means), verdict(means[0] >= _TARGET_MEAN)])
    title = (
        f"Mean F1 from each community's smallest ids. Target: a mean of {_TARGET_MEAN}, and "
        f"nowhere over {_TARGET_SLACK} below PageRankNibble"
    )
    if rows:
        print_table(title, ["graph", *METHODS, "target"], rows)


def _random_table(title: str, cases: Iterable[Case], count: int) -> None:
    rows = [[case.name, *compare(case, case.random_members(count))] for case in cases]
    if rows:
        print_table(f"{title}: mean F1 of {count:,}", ["graph", *METHODS], rows)


def _refinement_table(settings: Settings) -> None:
    rows = []
    for name, phi in (("dblp", 0.2), ("power", 0.02), ("4elt", 0.03), ("usps", 0.02)):
        if graph := load(name, settings):
            row, seeds = [f"{name}, --phi {phi}"], seed_labels(name, graph, 30)
            for refine, grow in ((False, False), (True, False), (False, True)):
                found = [
                    lclust.cluster(graph, seed, phi=phi, refine=refine, refine_grow=grow)
                    for seed in seeds
                ]
                seconds = median(result.stats.seconds for result in found)
                mean = fmean(result.conductance for result in found)
                row.append(f"{mean:.3g} ({figure(1000 * seconds)} ms)")
            rows.append(row)
    if rows:
        header = ["graph", "sweep", "--refine", "--refine-grow"]
        print_table("Mean conductance from 30 seeds (median time)", header, rows)
