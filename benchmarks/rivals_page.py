"""The tables and plots of docs/benchmarks/rivals.md, from what benchmarks/rivals.py measured."""

import re
import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks.timing import figure

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks" / "rivals.md"
DEFAULT = "default"
# The powers of 1/α and of the support's size in each paper's bound, without logarithms.
_BOUNDS = {
    "reference": ("0", "2"),
    "reference, approx-chol": ("0", "2"),
    "push": ("1", "1"),
    "ista": ("1", "1"),
    "fista": ("0.5", "none"),
    "aspr": ("0.5", "2"),
    "cdpr": ("0", "3"),
}
# A smaller lead than this factor may be noise.
_CLEAR_WIN = 1.25
_FEWEST_FITTED = 3


class Cost(NamedTuple):
    seconds: float
    work: float
    size: float
    handed_over: bool


class Series(NamedTuple):
    """Queries on one graph. A contestant's costs end where it was cut off."""

    graph: str
    alphas: list[float]
    rhos: list[float]
    costs: dict[str, list[Cost]]

    @property
    def by_alpha(self) -> bool:
        return self.alphas[0] != self.alphas[-1]

    @property
    def sizes(self) -> list[float]:
        return [cost.size for cost in max(self.costs.values(), key=len)]

    @property
    def hardness(self) -> list[float]:
        """What the costs are plotted and fitted against."""
        return [1 / alpha for alpha in self.alphas] if self.by_alpha else self.sizes

    @property
    def title(self) -> str:
        fixed = f"ρ = {_short(self.rhos[0])}" if self.by_alpha else f"α = {_short(self.alphas[0])}"
        return f"{self.graph}, {fixed}"

    @property
    def headings(self) -> list[str]:
        name, values = ("α", self.alphas) if self.by_alpha else ("ρ", self.rhos)
        return [f"{name} = {_short(value)}" for value in values]


class Success(NamedTuple):
    """How one method did at `cluster --phi`."""

    graph: str
    phi: float
    method: str
    seeds: int
    sizes: list[int]
    """Of the clusters that met φ."""
    seconds: list[float]
    cut_off: int


class Measured(NamedTuple):
    by_alpha: list[Series]
    by_size: list[Series]
    exact: list[Series]
    clusters: list[Success]


def tables(measured: Measured) -> dict[str, str]:
    """Markdown, by the name of its place in the page."""
    return {
        "wins": _wins(measured),
        "alpha": "\n\n".join(map(_costs, measured.by_alpha)),
        "alpha slopes": _slopes(measured.by_alpha, 0),
        "size": "\n\n".join(map(_costs, measured.by_size)),
        "size slopes": _slopes(measured.by_size, 1),
        "exact": "\n\n".join(map(_costs, measured.exact)),
        "clusters": _clusters(measured.clusters),
    }


def write(measured: Measured) -> None:
    page = PAGE.read_text(encoding="utf-8")
    for name, text in tables(measured).items():
        # The page leaves the tables of single queries to its plots.
        if place := re.search(f"<!-- {name} -->\n(.*?)\n<!-- end -->", page, flags=re.S):
            page = page[: place.start(1)] + text + page[place.end(1) :]
    PAGE.write_text(page, encoding="utf-8")
    _plot(measured.by_alpha, "1/α").savefig(PAGE.with_name("rivals-alpha.png"), dpi=80)
    _plot(measured.by_size, "nodes in the support").savefig(
        PAGE.with_name("rivals-size.png"), dpi=80
    )


def _short(value: float) -> str:
    return f"{value:g}" if value >= 0.01 else f"{value:.0e}".replace("e-0", "e-")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _costs(series: Series) -> str:
    rows = [["support", *(f"{size:,.0f}" for size in series.sizes)]]
    for name, curve in series.costs.items():
        cells = [
            f"{figure(1000 * cost.seconds)} ({figure(cost.work / 1e6)}){'†' * cost.handed_over}"
            for cost in curve
        ]
        rows.append([name, *cells])
    width = 1 + len(series.headings)
    return _table([series.title, *series.headings], (r + ["–"] * (width - len(r)) for r in rows))


def _slopes(all_series: list[Series], bound: int) -> str:
    def fitted(series: Series, name: str) -> str:
        curve = series.costs[name]
        if len(curve) < _FEWEST_FITTED:
            return "–"
        logarithms = np.log([(cost.seconds, cost.work) for cost in curve])
        time, work = np.polyfit(np.log(series.hardness[: len(curve)]), logarithms, 1)[0]
        return f"{time:z.2f} ({work:z.2f})"

    rows = [
        [name, _BOUNDS.get(name, ("none", "none"))[bound], *(fitted(s, name) for s in all_series)]
        for name in (all_series[0].costs if all_series else ())
    ]
    return _table(["slope", "bound", *(series.graph for series in all_series)], rows)


def _wins(measured: Measured) -> str:
    rows = []
    for series in (*measured.by_alpha, *measured.by_size, *measured.exact):
        title = series.title + ", exact" * (series in measured.exact)
        for name, curve in series.costs.items():
            pairs = zip(series.headings, series.costs[DEFAULT], curve, strict=False)
            leads = {where: ours.seconds / its.seconds for where, ours, its in pairs}
            won = [f"{where}: {lead:.1f}×" for where, lead in leads.items() if lead >= _CLEAR_WIN]
            won += [
                f"{where}: the default was cut off"
                for where in series.headings[len(series.costs[DEFAULT]) : len(curve)]
            ]
            if won:
                rows.append([name, title, "; ".join(won)])
    return _table(["rival", "queries", "times as fast"], sorted(rows)) if rows else "None."


def _clusters(successes: list[Success]) -> str:
    header = ["graph", "φ", "method", "met", "cut off", "median time", "mean time", "median size"]
    rows = [
        [
            each.graph,
            f"{each.phi:g}",
            each.method.replace("active-set", DEFAULT),
            f"{len(each.sizes) / each.seeds:.0%}",
            f"{each.cut_off / each.seeds:.0%}",
            figure(1000 * statistics.median(each.seconds)),
            figure(1000 * statistics.fmean(each.seconds)),
            f"{statistics.median(each.sizes):,.0f}" if each.sizes else "–",
        ]
        for each in successes
    ]
    return _table(header, rows)


def _plot(all_series: list[Series], label: str) -> Figure:
    picture = Figure(figsize=(3.2 * len(all_series), 6.4), layout="constrained")
    panels = picture.subplots(2, len(all_series), sharex="col", sharey="row", squeeze=False)
    for series, (times, works) in zip(all_series, panels.T, strict=True):
        for name, curve in series.costs.items():
            x = series.hardness[: len(curve)]
            style = ".--" if "approx-chol" in name else ".-"
            width = 3 if name == DEFAULT else 1.2
            times.loglog(x, [1000 * cost.seconds for cost in curve], style, lw=width, label=name)
            works.loglog(x, [cost.work for cost in curve], style, lw=width)
        times.set_title(series.title)
        works.set_xlabel(label)
        times.grid(alpha=0.3)
        works.grid(alpha=0.3)
    panels[0, 0].set_ylabel("milliseconds")
    panels[1, 0].set_ylabel("edges visited")
    picture.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return picture
