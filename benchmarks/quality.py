"""The F1 of `cluster` on real graphs: beside NetworKit's methods, and given a size or examples."""

import random as python_random
from collections.abc import Callable, Collection, Iterable
from itertools import islice
from statistics import fmean, geometric_mean
from time import perf_counter
from typing import Any, NamedTuple

import igraph
import networkit as nk
import numpy as np
import scipy.sparse as sp

import lclust
from benchmarks.communities import Case, public_cases, unseen_cases
from benchmarks.graphs import adjacency, for_networkit
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.timing import figure

METHODS = ("lclust", "PageRankNibble", "LocalTightnessExpansion", "CliqueDetect")
PARTITIONS = ("Leiden", "Infomap")
_TARGET_GRAPHS = ("amazon", "dblp", "email-Eu-core")
_TARGET_MEAN, _TARGET_SLACK = 0.62, 0.01
_NIBBLE_ALPHA, _NIBBLE_LEVELS = 0.1, (3e-3, 3e-4, 3e-5)
# Gains in mean F1 over the default.
_KNOWLEDGE_TARGETS = {"--like": 0.12, "true --size": 0.17, "--size within a factor of 2": 0.12}
_EXAMPLES = 10
# Queries are repeated for this many seconds, so that short ones are timed well.
_LEAST_SECONDS = 0.15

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
    unseen = list(unseen_cases(settings))
    if settings.large:
        random_table("Random seeds, the graphs that the default was chosen on", public, 1000)
        knowledge_table(unseen, 2000, unseen=True)
        return
    _unseen_tables(unseen, [case for case in public if case.name in ("amazon", "dblp")])
    knowledge_table(unseen, 300, unseen=True)
    knowledge_table(public, 300, unseen=False)
    _target_table([case for case in public if case.name in _TARGET_GRAPHS])
    random_table("Random seeds, the graphs that the default was chosen on", public, 300)


def compare(case: Case, queries: Queries, cliques: bool = True) -> list[Outcome]:
    """One outcome for each of METHODS. PageRankNibble gets the ε that suits this graph best."""
    graph, peer = case.graph, for_networkit(case.graph)
    nibbles = (nk.scd.PageRankNibble(peer, _NIBBLE_ALPHA, eps) for eps in _NIBBLE_LEVELS)
    return [
        _score(lambda row: lclust.cluster(graph, graph.labels.at(row)).rows, queries),
        max(_score(nibble.expandOneCommunity, queries) for nibble in nibbles),
        _score(nk.scd.LocalTightnessExpansion(peer).expandOneCommunity, queries),
        *([_score(nk.scd.CliqueDetect(peer).expandOneCommunity, queries)] if cliques else []),
    ]


def _score(method: Callable[[int], Collection[Any]], queries: Queries) -> Outcome:
    """Each result is scored against the community that its seed was drawn from."""
    started, passes = perf_counter(), 0
    while not passes or perf_counter() - started < _LEAST_SECONDS:
        found, passes = [method(row) for row, _ in queries], passes + 1
    seconds = (perf_counter() - started) / len(queries) / passes
    scores = (f1(rows, members) for rows, (_, members) in zip(found, queries, strict=True))
    return Outcome(fmean(scores), seconds)


def f1(rows: Collection[Any], members: list[int]) -> float:
    return 2 * len(set(members).intersection(rows)) / (len(rows) + len(members))


def partition(graph: lclust.Graph, method: str) -> list[list[int]]:
    """The parts of one of igraph's `PARTITIONS` of the whole graph."""
    python_random.seed(7)
    upper = sp.triu(adjacency(graph), format="coo")
    peer = igraph.Graph(graph.node_count, np.column_stack([upper.row, upper.col]).tolist())
    if method == "Leiden":
        return list(peer.community_leiden("modularity", upper.data.tolist(), n_iterations=-1))
    return list(peer.community_infomap(upper.data.tolist(), trials=1))


def _by_partition(case: Case, method: str, count: int) -> Outcome:
    """Each seed's part is its cluster. The time is that of the whole partition."""
    started = perf_counter()
    part_of = {row: part for part in partition(case.graph, method) for row in part}
    seconds = perf_counter() - started
    return Outcome(fmean(f1(part_of[row], x) for row, x in case.random_members(count)), seconds)


def _unseen_tables(unseen: list[Case], others: list[Case]) -> None:
    """The speed is also taken on `others`."""
    found = {x.name: compare(x, x.random_members(100), cliques=False) for x in unseen + others}
    if unseen:
        for case in unseen:
            found[case.name] += [_by_partition(case, name, 100) for name in PARTITIONS]
        outcomes = [found[case.name] for case in unseen]
        means = [f"{fmean(x.f1 for x in column):.3f}" for column in zip(*outcomes, strict=True)]
        rows: list[list[object]] = [[case.name, *found[case.name]] for case in unseen]
        title = "Random seeds, graphs that the default was not chosen on: mean F1 of 100"
        print_table(title, ["graph", *METHODS[:3], *PARTITIONS], [*rows, ["mean", *means]])
    if ratios := {name: ours.seconds / peer.seconds for name, (ours, _, peer, *_) in found.items()}:
        mean = geometric_mean(ratios.values())
        rows = [[name, f"{figure(ratio)}×", ""] for name, ratio in ratios.items()]
        title = (
            "The default's mean time over LocalTightnessExpansion's. Target: a mean of at most 1"
        )
        last = ["geometric mean", f"{figure(mean)}×", verdict(mean <= 1)]
        print_table(title, ["graph", "time", "target"], [*rows, last])


def knowledge_table(cases: list[Case], count: int, unseen: bool, title: str = "") -> None:
    if not cases:
        return
    table = np.array([_with_knowledge(case, count) for case in cases])
    means = table.mean(axis=0)
    names = [*(case.name for case in cases), "mean"]
    rows = [
        [x, *(f"{score:.3f}" for score in row)]
        for x, row in zip(names, [*table, means], strict=True)
    ]
    gains = zip(means[1:] - means[0], _KNOWLEDGE_TARGETS.values(), strict=True)
    cells = [
        f"{x:.3f} (target {to}: {verdict(x >= to)})" if unseen else f"{x:.3f}" for x, to in gains
    ]
    which = "was not" if unseen else "was"
    title = title or f"Given more, on graphs that the default {which} chosen on"
    title += f": mean F1 of {count:,}"
    print_table(title, ["graph", "no option", *_KNOWLEDGE_TARGETS], [*rows, ["gain", "", *cells]])


def _with_knowledge(case: Case, count: int) -> list[float]:
    """Each query has its own examples, none of which holds its seed, and its own wrong guess."""
    graph, random = case.graph, np.random.RandomState(8)
    labelled = [graph.labels.take(np.array(members)) for members in case.communities]
    scores = []
    for row, members in case.random_members(count):
        others = (at for at in random.permutation(len(labelled)) if row not in case.communities[at])
        given: list[dict[str, Any]] = [
            {},
            {"like": [labelled[at] for at in islice(others, _EXAMPLES)]},
            {"size": len(members)},
            {"size": round(len(members) * 2 ** random.uniform(-1, 1))},
        ]
        results = (lclust.cluster(graph, graph.labels.at(row), **options) for options in given)
        scores.append([f1(result.rows.tolist(), members) for result in results])
    return [fmean(column) for column in zip(*scores, strict=True)]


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


def random_table(title: str, cases: Iterable[Case], count: int) -> None:
    rows = [
        [
            case.name,
            *compare(case, case.random_members(count)),
            *(_by_partition(case, name, count) for name in PARTITIONS),
        ]
        for case in cases
    ]
    if rows:
        print_table(f"{title}: mean F1 of {count:,}", ["graph", *METHODS, *PARTITIONS], rows)
