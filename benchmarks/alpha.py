"""Time against α for each method, as a table and a plot."""

from pathlib import Path

import networkit
from matplotlib.figure import Figure

import lclust
from benchmarks import graphs
from benchmarks.harness import Settings, print_table
from benchmarks.pagerank import RIVALS, Workload, our_ppr, peer_ppr
from benchmarks.timing import Contestant, Timing, in_turns

ALPHAS = (1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8)
EPS = 3e-5
PLOT = Path("build/time-against-alpha.png")
_CUTOFF = 3
_CONTESTANTS = ("auto", *RIVALS, "NetworKit")


def _contestant(name: str, graph: lclust.Graph, load: Workload) -> Contestant:
    if name == "NetworKit":
        return peer_ppr(graph, load, _CUTOFF)
    return our_ppr(graph, load, _CUTOFF, **RIVALS.get(name, {}))


def _curves(graph_name: str, graph: lclust.Graph) -> dict[str, list[Timing]]:
    """Each contestant's times, up to the first that is cut off."""
    curves: dict[str, list[Timing]] = {name: [] for name in _CONTESTANTS}
    for alpha in ALPHAS:
        load = Workload(graph_name, alpha, EPS, seeds=1)
        left = [name for name, curve in curves.items() if not (curve and curve[-1].cut_off)]
        timings = in_turns(*(_contestant(name, graph, load) for name in left))
        for name, timing in zip(left, timings, strict=True):
            curves[name].append(timing)
    return curves


def run(settings: Settings) -> None:
    if settings.large:
        return
    networkit.setNumberOfThreads(1)
    loaded = [(name, g) for name in ("grid", "astro-ph") if (g := graphs.load(name, settings))]
    picture = Figure(figsize=(4.6 * len(loaded) + 1.2, 3.8), layout="constrained")
    panels = picture.subplots(1, len(loaded), sharey=True, squeeze=False)[0]
    for (name, graph), panel in zip(loaded, panels, strict=True):
        rows = []
        for contestant, timings in _curves(name, graph).items():
            rows.append([contestant, *timings, *[""] * (len(ALPHAS) - len(timings))])
            times = [1000 * timing.seconds for timing in timings if not timing.cut_off]
            width = 3 if contestant == "auto" else 1.2
            panel.loglog(ALPHAS[: len(times)], times, ".-", label=contestant, linewidth=width)
        print_table(f"{name}, ε = {EPS:g}", ["α", *(f"{alpha:g}" for alpha in ALPHAS)], rows)
        panel.set(title=f"{name}, ε = {EPS:g}", xlabel="α")
        panel.invert_xaxis()
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("milliseconds")
    picture.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    PLOT.parent.mkdir(exist_ok=True)
    picture.savefig(PLOT, dpi=110)
    print(f"\nThe plot is in {PLOT}.")
