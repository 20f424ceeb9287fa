"""`ppr` on directed graphs: whole vectors beside igraph, short ones beside a plain push."""

import statistics
from functools import partial
from typing import Any

import igraph
import numpy as np

import lclust
from benchmarks import graphs, power_law
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.plain_push import push_matrix
from benchmarks.ranking import share_right
from benchmarks.timing import each, figure, medians

ALPHA, TOP, ROWS = 0.15, 32, 2000


def measure(graph: lclust.Graph, seed_count: int) -> list[str]:
    """Seeds have an outgoing edge, since a dead end's answer takes no work."""
    rows = np.random.default_rng(0).choice(np.flatnonzero(graph.degrees), ROWS).astype(np.int32)
    labels, few = graph.labels.take(rows), rows[:seed_count].tolist()
    peer = igraph.Graph(graph.node_count, np.column_stack(graphs.adjacency(graph).nonzero()), True)

    def theirs(row: int) -> Any:
        return peer.personalized_pagerank(damping=1 - ALPHA, reset_vertices=[row])

    query = partial(lclust.ppr, graph, alpha=ALPHA)
    whole, other = medians(
        partial(each, partial(query, tolerance=1e-8), labels[:seed_count]),
        partial(each, theirs, few),
        turns=min(seed_count, 5),
    )
    short, push = medians(
        partial(lclust.ppr_matrix, graph, labels, alpha=ALPHA, eps=1e-4, top=TOP, jobs=1),
        partial(push_matrix, graph, rows, ALPHA, 1e-4, TOP),
    )
    truths = graphs.pagerank(graph, rows[: max(seed_count, 5)].tolist(), ALPHA, 1e-6)
    share = statistics.fmean(
        share_right(query(label).rows, truth) for label, truth in zip(labels, truths, strict=False)
    )
    return [
        *(figure(1e3 * seconds / seed_count) for seconds in (whole, other)),
        f"{whole / other:.2f} {verdict(whole <= other)}",
        *(figure(1e6 * seconds / ROWS) for seconds in (short, push)),
        f"{short / push:.2f} {verdict(short <= 1.5 * push)}",
        f"{share:.3f} {verdict(share >= 0.98)}",
    ]


def run(settings: Settings) -> None:
    table = []
    for name in () if settings.large else ("wiki-Vote", "email-Eu-core"):
        if path := settings.public(f"{name}.txt"):
            table.append([name, *measure(lclust.read_graph(path, directed=True), 50)])
    if settings.large:
        # Each edge gets a direction at random.
        edges = np.random.default_rng(0).permuted(power_law.edges(10**6), axis=1)
        table.append(["hubs", *measure(lclust.Graph.from_edges(edges, directed=True), 1)])
    header = ["graph", "ms at tolerance 1e-8", "igraph", "ratio ≤ 1"]
    header += ["µs at ε = 1e-4", "plain push", "ratio ≤ 1.5", "default's top 20 ≥ 0.98"]
    print_table(f"Directed `ppr` at α = {ALPHA}", header, table)
