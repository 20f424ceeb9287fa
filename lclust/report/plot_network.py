"""A cluster and its boundary as dots and lines. A large one is thinned, and the legend says so."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from lclust.clustering.surroundings import Surroundings, surroundings
from lclust.core.graph import Graph
from lclust.core.labels import Label
from lclust.core.results import ClusterResult
from lclust.core.wording import counted
from lclust.report.cells import figure
from lclust.report.plot_curves import BLUE, GREY, ORANGE
from lclust.report.plot_text import Lettering

_MOST_NAMED = 40
_MOST_NAMED_SEEDS = 5
_MOST_DOTS = 30_000
_MOST_LINES = 20_000
_MOST_AS_VECTORS = 3000
# A longer cut edge sets the cluster apart from its neighbours.
_CUT_LENGTH = 1.7
_MOST_FOR_ALL_PAIRS = 600
_PIVOTS = 16
_STRESS_ROUNDS = 120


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


def layout(
    count: int, lower: NDArray[np.int32], higher: NDArray[np.int32], lengths: NDArray[np.float64]
) -> NDArray[np.float64]:
    """One point for each of `count` nodes, given each edge's ends and its ideal length.

    Brandes and Pich's pivot MDS costs a few searches of the graph. On a small graph, stress
    majorization (Gansner, Koren and North) then untangles it.
    """
    matrix = coo_array((lengths, (lower, higher)), shape=(count, count)).tocsr()
    matrix = matrix + matrix.T
    points = _project(_from_pivots(matrix))
    # Nodes that are alike to every pivot would coincide.
    points += np.random.RandomState(0).normal(scale=0.15, size=points.shape)
    if count <= _MOST_FOR_ALL_PAIRS:
        points = _relax(points, _distances(matrix, np.arange(count)))
    return points


def _distances(matrix: Any, sources: NDArray[np.int64] | int) -> NDArray[np.float64]:
    """Shortest distances. Unconnected nodes are set a little further apart than any others."""
    found: NDArray[np.float64] = dijkstra(matrix, indices=sources)
    apart = np.isinf(found)
    found[apart] = found[~apart].max() + 2
    return found


def _from_pivots(matrix: Any) -> NDArray[np.float64]:
    """The distances from a few nodes, each as far as can be from those before it."""
    found = [_distances(matrix, 0)]
    nearest = found[0]
    for _ in range(_PIVOTS - 1):
        found.append(_distances(matrix, int(nearest.argmax())))
        nearest = np.minimum(nearest, found[-1])
    return np.array(found)


def _project(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    centred = distances**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, axes = np.linalg.eigh(centred @ centred.T)
    spread = np.maximum(values[:-3:-1], 1e-9 * values[-1] + 1e-300)
    points: NDArray[np.float64] = centred.T @ axes[:, :-3:-1] / spread**0.25
    points *= distances.max() / (np.ptp(points, axis=0).max() or 1)
    return points


def _relax(points: NDArray[np.float64], ideal: NDArray[np.float64]) -> NDArray[np.float64]:
    np.fill_diagonal(ideal, np.inf)
    pull = ideal**-2
    inverse = np.linalg.inv(np.diag(pull.sum(axis=1)) - pull + 1)
    places = points[:, 0] + 1j * points[:, 1]
    for _ in range(_STRESS_ROUNDS):
        push = 1 / (ideal * np.maximum(np.abs(places[:, None] - places), 1e-9))
        points = inverse @ (push.sum(axis=1, keepdims=True) * points - push @ points)
        places = points[:, 0] + 1j * points[:, 1]
    return points
