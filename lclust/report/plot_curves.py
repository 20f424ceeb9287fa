"""Conductance against size: of one sweep, and of a whole graph's profile."""

from __future__ import annotations

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import NDArray

from lclust.analysis.ncp import Profile
from lclust.core.results import ClusterResult, Cut, SweepCurve
from lclust.core.wording import counted
from lclust.report.cells import figure

BLUE, ORANGE, GREY, GREEN = "#0072b2", "#d55e00", "#8c8c8c", "#009e73"
_COLUMNS = 1500


class Picture(Figure):
    """A figure that notebooks display, as they do a plain one only after pyplot was used."""

    def _repr_png_(self) -> bytes:
        data = io.BytesIO()
        self.savefig(data, format="png")
        return data.getvalue()


def draw_sweep(axes: Axes, result: ClusterResult, curve: SweepCurve) -> None:
    sizes = curve.first_size + np.arange(len(curve.conductance))
    marks = [result, result.unrefined or result, *result.alternatives]
    shown = np.append(
        curve.conductance, [result.phi or result.conductance, *(cut.conductance for cut in marks)]
    )
    floor = _log_axes(axes, np.append(sizes, [cut.size for cut in marks]), shown)
    kept = _extremes(curve.conductance)
    axes.plot(sizes[kept], np.maximum(curve.conductance[kept], floor), color=BLUE, linewidth=1.4)

    def mark(cuts: list[Cut] | list[ClusterResult], name: str, colour: str, marker: str) -> None:
        places = [cut.size for cut in cuts], [max(cut.conductance, floor) for cut in cuts]
        axes.scatter(*places, s=55, color=colour, marker=marker, label=name, zorder=3)

    if result.alternatives:
        mark(result.alternatives, "alternatives", GREY, "v")
    if result.unrefined:
        mark([result.unrefined], f"sweep's cut: {_summary(result.unrefined)}", BLUE, "s")
    mark(
        [result], f"{'refined' if result.unrefined else 'cluster'}: {_summary(result)}", ORANGE, "o"
    )
    if result.phi is not None:
        axes.axhline(result.phi, color=GREEN, linestyle="--", label=f"target {result.phi:g}")
    axes.set_title("Sweep: the conductance of each prefix")
    axes.legend(loc="upper left", bbox_to_anchor=(0, -0.11), ncols=2, borderaxespad=0)


def draw_profile(axes: Axes, profile: Profile) -> None:
    sizes = np.array([point.size for point in profile.points])
    values = np.array([point.conductance for point in profile.points])
    medians = np.array([point.median for point in profile.points])
    _log_axes(axes, sizes, np.append(values, medians))
    axes.plot(sizes, values, color=BLUE, marker=".", label="the best set of this size")
    typical = "what the median seed reaches by this size"
    axes.plot(sizes, medians, color=ORANGE, linestyle="--", label=typical)
    axes.set_title(f"Network community profile, from {counted(profile.queries, 'seed')}")
    axes.legend(loc="upper left", bbox_to_anchor=(0, -0.12), ncols=2, borderaxespad=0)


def _summary(cut: Cut | ClusterResult) -> str:
    return f"{counted(cut.size, 'node')}, φ = {figure(cut.conductance)}"


def _log_axes(axes: Axes, sizes: NDArray[np.int64], values: NDArray[np.float64]) -> float:
    """Set up both axes, and return the height at which a conductance of 0 is drawn."""
    positive = values[values > 0]
    low, high = (positive.min(), positive.max()) if len(positive) else (1, 1)
    floor = float(low / max(2, (high / low) ** 0.2))
    margin = max(1.12, (high / low) ** 0.05)
    axes.set(xscale="log", yscale="log", xlabel="size (nodes)", ylabel="conductance φ")
    axes.set_xlim(sizes.min() / 1.15, max(sizes.max(), 2 * sizes.min()) * 1.15)
    axes.set_ylim(
        min(low if len(positive) == len(values) else floor, high / 2) / margin, high * margin
    )
    _plain_ticks(axes.xaxis, least=1)
    _plain_ticks(axes.yaxis, least=0 if len(positive) == len(values) else 1.3 * floor)
    if len(positive) < len(values):
        ticks = axes.get_yticks()
        axes.set_yticks([floor, *ticks], ["0", *map(figure, ticks)])
        axes.minorticks_off()
    axes.grid(color="#e6e6e6", linewidth=0.7)
    axes.set_axisbelow(True)
    return floor


def _plain_ticks(axis: Axis, least: float) -> None:
    """Label the ticks with ordinary numbers, not matplotlib's typeset powers of ten."""
    low, high = axis.get_view_interval()
    steps = (1,) if high > 1500 * low else (1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 5, 7)
    ticks = np.array(LogLocator(subs=steps, numticks=12).tick_values(low, high))
    whole = ticks == np.rint(ticks) if least == 1 else True
    axis.set_ticks(ticks[(ticks >= max(low, least)) & (ticks <= high) & whole])
    axis.set_major_formatter(FuncFormatter(lambda value, _: figure(float(value))))
    axis.set_minor_formatter(NullFormatter())


def _extremes(values: NDArray[np.float64]) -> NDArray[np.int64]:
    """The lowest and highest point in each sliver of the log axis: all that can be seen."""
    edges = np.unique(np.geomspace(1, len(values) + 1, _COLUMNS).round().astype(int)) - 1
    slivers = zip(edges, np.split(values, edges[1:-1]), strict=False)
    return np.unique([(start + part.argmin(), start + part.argmax()) for start, part in slivers])
