"""Short queries beside a plain push and NetworKit, and whole-graph vectors beside igraph."""

import json
import statistics
import subprocess
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import Any, TextIO

import igraph
import networkit
import numpy as np

import lclust
from benchmarks import graphs
from benchmarks.batches import command, write_seeds
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.plain_push import push_matrix
from benchmarks.timing import each, figure, medians

ALPHA, TOP = 0.2, 32
GRAPHS = ("dblp", "astro-ph", "JohnsHopkins", "4elt")
MATRIX_ROWS, CALLS, BATCH = 8000, 500, 50_000
Graphs = dict[str, lclust.Graph]


def draw(graph: lclust.Graph, count: int) -> tuple[Any, list[Any]]:
    rows = np.random.default_rng(0).choice(np.flatnonzero(graph.degrees), count).astype(np.int32)
    return rows, graph.labels.take(rows)


def peak_share(build: Callable[[], Any]) -> float:
    tracemalloc.start()
    matrix = build()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return float(peak / (matrix.data.nbytes + matrix.indices.nbytes + matrix.indptr.nbytes))


def matrices(loaded: Graphs) -> None:
    table, ratios = [], []
    for name, graph in loaded.items():
        for eps, count in ((1e-3, 5 * MATRIX_ROWS), (1e-4, MATRIX_ROWS)):
            rows, labels = draw(graph, count)
            ours = partial(lclust.ppr_matrix, graph, labels, alpha=ALPHA, eps=eps, top=TOP)
            push, one, two = medians(
                partial(push_matrix, graph, rows, ALPHA, eps, TOP),
                partial(ours, jobs=1),
                partial(ours, jobs=2),
            )
            ratios.append(one / push)
            memory = peak_share(partial(ours, jobs=2))
            checks = [(one / push, one <= 2 * push), (one / two, one >= 1.8 * two)]
            checks.append((memory, memory <= 2))
            times = (figure(1e6 * seconds / count) for seconds in (push, one))
            table.append([name, f"{eps:g}", *times, *(f"{x:.2f} {verdict(y)}" for x, y in checks)])
    mean = statistics.geometric_mean(ratios)
    table.append(["geometric mean", "", "", "", f"{mean:.2f} {verdict(mean <= 1.3)}", "", ""])
    header = [
        "graph",
        "ε",
        "push",
        "lclust",
        "ratio ≤ 2, mean 1.3",
        "2 threads ≥ 1.8",
        "memory ≤ 2",
    ]
    print_table(f"`ppr_matrix`, top {TOP}, α = {ALPHA}: microseconds a row", header, table)


def networkit_ppr(graph: lclust.Graph, eps: float) -> Callable[[int], object]:
    peer = graphs.for_networkit(graph)
    return lambda row: networkit.scd.ApproximatePageRank(peer, ALPHA / (2 - ALPHA), eps).run(row)


def single_calls(loaded: Graphs) -> None:
    table = []
    for name, graph in loaded.items():
        rows, labels = draw(graph, CALLS)
        for eps in (1e-2, 3e-3):
            ours, peer = medians(
                partial(each, partial(lclust.ppr, graph, alpha=ALPHA, eps=eps), labels),
                partial(each, networkit_ppr(graph, eps), rows.tolist()),
                turns=15,
            )
            times = (figure(1e6 * seconds / CALLS) for seconds in (ours, peer))
            table.append([name, f"{eps:g}", *times, f"{ours / peer:.2f}", verdict(ours <= peer)])
    header = ["graph", "ε", "lclust", "NetworKit", "ratio", "target"]
    print_table(f"One `ppr` call, α = {ALPHA}, in microseconds: at most 1", header, table)


def write_top(query: Callable[[int], Any], file: TextIO, row: int) -> None:
    top = sorted(query(row), key=itemgetter(1), reverse=True)[:TOP]
    record = {"seeds": [row], "nodes": [x[0] for x in top], "p": [x[1] for x in top]}
    file.write(json.dumps(record) + "\n")


def command_line(loaded: Graphs, settings: Settings) -> None:
    table = []
    query = ["ppr", "--alpha", str(ALPHA), "--eps", "1e-3", "--top", str(TOP)]
    output = ["--output", str(settings.scratch / "out.jsonl")]
    for name, graph in loaded.items():
        rows, labels = draw(graph, BATCH)
        path, seeds = settings.scratch / "graph.lcg", write_seeds(settings, labels)
        lclust.write_graph(graph, path)
        batch = partial(subprocess.run, check=True, stderr=subprocess.DEVNULL)
        loop, few = networkit_ppr(graph, 1e-3), rows[: BATCH // 10].tolist()
        with open(settings.scratch / "peer.jsonl", "w") as file:
            bare, writing, one, two = medians(
                partial(each, loop, few),
                partial(each, partial(write_top, loop, file), few),
                *(partial(batch, [*command(query, path, seeds, jobs), *output]) for jobs in (1, 2)),
                turns=1,
            )
        rates = (f"{BATCH / seconds:,.0f}" for seconds in (10 * bare, 10 * writing, one, two))
        leads = (10 * peer / ours for peer in (bare, writing) for ours in (one, two))
        table.append([name, *rates, *(f"{lead:.2f} {verdict(lead >= 3)}" for lead in leads)])
    header = ["graph", "NetworKit", "with output", "1 job", "2 jobs"]
    header += [f"{jobs} / {peer} ≥ 3" for peer in header[1:3] for jobs in header[3:5]]
    print_table(f"Seeds a second: lclust {' '.join(query)}, JSON, whole process", header, table)


def whole_graphs(loaded: Graphs) -> None:
    table = []
    for name, graph in loaded.items():
        ends = graphs.adjacency(graph).nonzero()
        peer = igraph.Graph(graph.node_count, np.column_stack(ends)[ends[0] < ends[1]])
        rows = graphs.seed_rows(name, graph, 3)
        labels = graph.labels.take(np.array(rows))
        for alpha in (0.5, 0.15, 0.01):
            ours = partial(lclust.ppr, graph, alpha=alpha, tolerance=1e-8)

            def theirs(row: int, alpha: float = alpha, peer: Any = peer) -> Any:
                return peer.personalized_pagerank(damping=1 - alpha, reset_vertices=[row])

            mine, other = medians(partial(each, ours, labels), partial(each, theirs, rows), turns=3)
            vectors = ours(labels[0]).to_sparse().toarray()[0], theirs(rows[0])
            truth = graphs.pagerank(graph, rows[:1], alpha, 1e-14)[0]
            errors = (f"{np.abs(truth - vector).sum():.0e}" for vector in vectors)
            times = (figure(1000 * seconds / len(rows)) for seconds in (mine, other))
            lead = f"{other / mine:.2f} {verdict(other >= 2 * mine)}"
            table.append([name, alpha, *times, lead, *errors])
    header = ["graph", "α", "lclust", "igraph", "lead ≥ 2", "lclust's error", "igraph's error"]
    print_table("`ppr --tolerance 1e-8`, in milliseconds", header, table)


def run(settings: Settings) -> None:
    networkit.setNumberOfThreads(1)
    warnings.filterwarnings("ignore", ".* empty: ")
    loaded = {name: graph for name in GRAPHS if (graph := graphs.load(name, settings))}
    if loaded:
        matrices(loaded)
        single_calls(loaded)
        command_line(loaded, settings)
        whole_graphs({name: graph for name, graph in loaded.items() if name != "4elt"})
