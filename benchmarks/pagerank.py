"""`ppr` beside NetworKit, push and each solver; `l1` beside ISTA. Times are in milliseconds."""

import statistics
from functools import partial
from typing import Any, NamedTuple

import networkit

import lclust
import lclust.solvers.amg  # Imported here, or each forked contestant would pay for it.
from benchmarks import graphs
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.timing import Contestant, figure, in_turns, roughly


class Workload(NamedTuple):
    graph: str
    alpha: float
    eps: float
    seeds: int = 3

    def cells(self) -> list[str]:
        return [self.graph, f"{self.alpha:g}", f"{self.eps:g}"]


EVERYDAY = [
    Workload("dblp", 0.1, 1e-4, 101),
    Workload("astro-ph", 0.1, 1e-5, 21),
    Workload("astro-ph", 0.01, 1e-5, 21),
    Workload("JohnsHopkins", 0.01, 1e-5, 21),
    Workload("mdual", 0.01, 1e-5, 7),
    Workload("grid", 0.01, 1e-5, 7),
]
SMALL_ALPHA = [
    Workload("4elt", 1e-6, 5e-5),
    Workload("mdual", 1e-6, 1e-5),
    Workload("grid", 1e-4, 1e-5),
    Workload("grid", 1e-6, 1e-5),
    Workload("path", 1e-6, 1e-4),
]
SOCIAL = [Workload(name, 1e-6, 1e-5, 7) for name in ("dblp", "astro-ph", "JohnsHopkins")]
OTHER_KINDS = [
    Workload("wing", 1e-6, 1e-5),
    Workload("wiki-Vote", 1e-6, 1e-5, 7),
    Workload("usps", 1e-6, 1e-4),
    Workload("geometric", 1e-6, 1e-5),
    Workload("tree", 1e-6, 3e-5),
    Workload("3-D grid", 1e-6, 1e-5),
    Workload("weighted grid", 1e-6, 1e-4),
]
L1 = [
    Workload("4elt", 1e-4, 2e-5),
    Workload("4elt", 1e-6, 2e-5),
    Workload("mdual", 1e-4, 1e-5),
    Workload("mdual", 1e-6, 1e-5),
    Workload("mdual", 1e-6, 2e-6),
    Workload("grid", 1e-4, 1e-5),
    Workload("grid", 1e-6, 1e-5),
]
RIVALS: dict[str, dict[str, Any]] = {
    "push": {"method": "push"},
    "reference": {"method": "reference"},
    "cg": {"solver": "cg"},
    "amg": {"solver": "amg"},
    "direct": {"solver": "direct"},
}


def peer_ppr(graph: lclust.Graph, load: Workload, cutoff: float) -> Contestant:
    peer = graphs.for_networkit(graph)
    lazy = load.alpha / (2 - load.alpha)
    return Contestant(
        lambda seed: networkit.scd.ApproximatePageRank(peer, lazy, load.eps).run(seed),
        graphs.seed_rows(load.graph, graph, load.seeds),
        cutoff,
    )


def our_ppr(graph: lclust.Graph, load: Workload, cutoff: float = 60, **options: Any) -> Contestant:
    query = partial(lclust.ppr, graph, alpha=load.alpha, eps=load.eps, **options)
    return Contestant(query, graphs.seed_labels(load.graph, graph, load.seeds), cutoff)


def _loaded(loads: list[Workload], settings: Settings) -> list[tuple[lclust.Graph, Workload]]:
    pairs = [(graphs.load(load.graph, settings), load) for load in loads]
    return [(graph, load) for graph, load in pairs if graph is not None]


def _cutoff(settings: Settings) -> float:
    return 120 if settings.large else 5


def _against_networkit(
    title: str, loads: list[Workload], each: float, mean: float, settings: Settings
) -> None:
    rows, ratios, bounded = [], [], False
    for graph, load in _loaded(loads, settings):
        ours, peer, push = in_turns(
            our_ppr(graph, load),
            peer_ppr(graph, load, _cutoff(settings)),
            our_ppr(graph, load, _cutoff(settings), method="push"),
        )
        ratios.append(peer.seconds / ours.seconds)
        bounded |= peer.cut_off
        rows.append([*load.cells(), ours, push, peer, peer.over(ours), verdict(ratios[-1] >= each)])
    overall = statistics.geometric_mean(ratios)
    summary = ("> " if bounded else "") + figure(overall) + "×"
    rows.append(["geometric mean", *[""] * 5, summary, verdict(overall >= mean)])
    header = ["graph", "α", "ε", "lclust", "push", "NetworKit", "speed-up", "target"]
    print_table(f"{title}: each {each:g}×, mean {mean:g}×", header, rows)


def _against_own_methods(settings: Settings) -> None:
    rows = []
    for graph, load in _loaded(EVERYDAY + SMALL_ALPHA + SOCIAL + OTHER_KINDS, settings):
        load = load._replace(seeds=min(load.seeds, 7))
        cutoff = max(0.05, 3 * roughly(our_ppr(graph, load)).seconds)
        rivals = {name: our_ppr(graph, load, cutoff, **how) for name, how in RIVALS.items()}
        # The two fastest of a trial go on against `auto`.
        names = sorted(rivals, key=lambda name: roughly(rivals[name]))[:2]
        auto, *timings = in_turns(our_ppr(graph, load), *(rivals[name] for name in names))
        best, name = min(zip(timings, names, strict=True))
        seed = graphs.seed_labels(load.graph, graph, 1)
        used = ", ".join(lclust.ppr(graph, seed, alpha=load.alpha, eps=load.eps).stats.solvers)
        ratio = auto.seconds / best.seconds
        bound, name = ("< ", "all cut off") if best.cut_off else ("", name)
        rows.append(
            [*load.cells(), auto, used, best, name, f"{bound}{ratio:.2f}", verdict(ratio <= 1.3)]
        )
    header = ["graph", "α", "ε", "auto", "it used", "best other", "which", "ratio", "target"]
    print_table("`auto` against the best other method or solver: at most 1.3", header, rows)


def _against_ista(settings: Settings) -> None:
    rows = []
    for graph, load in _loaded(L1, settings):
        seeds = graphs.seed_labels(load.graph, graph, load.seeds)
        query = partial(lclust.l1, graph, alpha=load.alpha, rho=load.eps)
        baseline = Contestant(partial(query, method="ista"), seeds, _cutoff(settings))
        ours, ista = in_turns(Contestant(query, seeds), baseline)
        met = verdict(ista.seconds >= 30 * ours.seconds)
        rows.append([*load.cells(), ours, ista, ista.over(ours), met])
    header = ["graph", "α", "ρ", "lclust", "ISTA", "speed-up", "target"]
    print_table("`l1` against ISTA at the default ξ: each 30×", header, rows)


def run(settings: Settings) -> None:
    networkit.setNumberOfThreads(1)
    if not settings.large:
        _against_networkit("Everyday", EVERYDAY, 3, 7, settings)
    _against_networkit("Small α", SMALL_ALPHA, 30, 100, settings)
    if not settings.large:
        _against_own_methods(settings)
    _against_ista(settings)
