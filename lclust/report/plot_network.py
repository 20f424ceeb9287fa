"""A cluster and its boundary as dots and lines. A large one is thinned, and the legend says so."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from lclust.clustering.surroundings import Surroundings, surroundings
from lclust.core.graph import Graph
from lclust.core.labels import Label
from lclust.core.results import ClusterResult
from lclust.core.wording import counted
from lclust.report.cells import figure
from lclust.report.plot_curves import BLUE, GREY, ORANGE
from lclust.report.plot_layout import layout
from lclust.report.plot_text import Lettering

_MOST_NAMED = 40
_MOST_NAMED_SEEDS = 5
_MOST_DOTS = 30_000
_MOST_LINES = 20_000
_MOST_AS_VECTORS = 3000
# A longer cut edge sets the cluster apart from its neighbours.
_CUT_LENGTH = 1.7


def draw_network(axes: Axes, graph: Graph, result: ClusterResult, viewer_has_fonts: bool) -> None:
    whole = surroundings(graph, result.rows)
    size, near = result.size, _closest_neighbours(whole, most=max(60, result.size))
    crossing = near.higher >= size
    points = layout(len(near.rows), near.lower, near.higher, np.where(crossing, _CUT_LENGTH, 1.0))
    lines = np.column_stack([near.lower, near.higher])
    cut_count = int(np.count_nonzero(whole.higher >= size))
    area = float(np.clip(5000 / len(points), 1.5, 90))
    rasterized = len(points) + len(lines) > _MOST_AS_VECTORS

    def dots(places: NDArray[np.float64], total: int, noun: str, colour: str) -> None:
        places = places[_sample(len(places), _MOST_DOTS)]
        label = _share(len(places), total, noun)
        axes.scatter(
            places[:, 0],
            places[:, 1],
            area,
            colour,
            linewidths=0,
            label=label,
            rasterized=rasterized,
        )

    def strokes(ends: NDArray[np.int32], total: int, noun: str, colour: str) -> None:
        ends = ends[_sample(len(ends), _MOST_LINES)]
        faint = float(np.clip(9 / np.sqrt(len(ends) + 1), 0.12, 0.6))
        drawn = LineCollection(list(points[ends]), colors=colour, alpha=faint, linewidths=0.8)
        drawn.set(label=_share(len(ends), total, noun), rasterized=rasterized, zorder=0)
        axes.add_collection(drawn)

    dots(points[size:], len(whole.rows) - size, "neighbour", GREY)
    strokes(lines[crossing], cut_count, "cut edge", ORANGE)
    dots(points[:size], size, "member", BLUE)
    strokes(lines[~crossing], len(whole.lower) - cut_count, "inner edge", BLUE)
    seeds = points[: len(result.seeds)]
    star = float(np.clip(1500 / len(seeds), 20, 260))
    axes.scatter(
        seeds[:, 0], seeds[:, 1], star, "#f0e442", marker="*", edgecolors="black", label="seed"
    )

    named = result.nodes if size <= _MOST_NAMED else result.nodes[: len(result.seeds)]
    if size <= _MOST_NAMED or len(named) <= _MOST_NAMED_SEEDS:
        _name(axes, named, points, Lettering.for_labels(named, viewer_has_fonts))
    axes.set_title(f"The cluster: volume {figure(result.volume)}, cut {figure(result.cut)}")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.set_axis_off()
    legend = axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.02), ncols=3, columnspacing=1)
    for handle in filter(None, legend.legend_handles):
        handle.set(alpha=1, **({"sizes": [50]} if hasattr(handle, "set_sizes") else {}))


def _closest_neighbours(whole: Surroundings, most: int) -> Surroundings:
    """Leave out all but the outside nodes with the most weight into the cluster."""
    attachment = np.bincount(whole.higher, whole.weights, minlength=len(whole.rows))[whole.size :]
    kept = np.ones(len(whole.rows), dtype=bool)
    shuffled = np.random.RandomState(0).permutation(len(attachment))
    kept[whole.size + shuffled[np.argsort(-attachment[shuffled], kind="stable")[most:]]] = False
    number = np.cumsum(kept, dtype=np.int32) - 1
    edges = kept[whole.higher]
    higher = number[whole.higher[edges]]
    return Surroundings(
        whole.size, whole.rows[kept], whole.lower[edges], higher, whole.weights[edges]
    )


def _sample(count: int, most: int) -> NDArray[np.int64]:
    return np.sort(np.random.RandomState(0).permutation(count)[:most])


def _share(drawn: int, total: int, noun: str) -> str:
    return counted(total, noun) if drawn == total else f"{drawn:,} of {counted(total, noun)}"


def _name(axes: Axes, labels: list[Label], points: NDArray[np.float64], font: Lettering) -> None:
    for label, (x, y) in zip(labels, points, strict=False):
        text = axes.annotate(
            font.show(label), (x, y), (0, 7), textcoords="offset points", ha="center", fontsize=8
        )
        backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.6}
        text.set(family=font.families, in_layout=False, bbox=backing)
