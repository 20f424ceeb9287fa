"""The sweep curve in a few lines of text: conductance against size, both on log scales."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lclust.core.results import ClusterResult
from lclust.core.wording import counted
from lclust.report.cells import figure
from lclust.report.page import Page

_HEIGHT = 5
_WIDEST = 66


def draw_curve(page: Page, result: ClusterResult) -> None:
    screen, curve, size = page.screen, result.curve, (result.unrefined or result).size
    if curve is None or len(curve.conductance) < 2:
        return
    first, last = curve.first_size, curve.first_size + len(curve.conductance) - 1
    width = max(10, min(_WIDEST, screen.width - 12))
    # Prefix k spans [k, k + 1) on the axis, and a column shows the lowest prefix that it meets.
    edges = np.geomspace(first, last + 1, width + 1)
    starts = np.minimum(edges[:-1].astype(int), last) - first
    values = np.minimum(np.minimum.reduceat(curve.conductance, starts), 1.0)
    place = min(max(size, first), last) - first
    columns = np.flatnonzero(starts == starts[starts <= place][-1])
    marked = int(columns[len(columns) // 2])

    blocks, pointer, axis = (" ▁▂▃▄▅▆▇█", "▲", "┤") if screen.unicode else (" ...::::#", "^", "|")
    eighths = _heights(values, 8 * _HEIGHT)
    ticks = {_HEIGHT - 1: f"{values.max():.2g}", 0: f"{values.min():.2g}"}
    margin = max(map(len, ticks.values()))
    lines = []
    for row in reversed(range(_HEIGHT)):
        bars = [blocks[part] for part in np.clip(eighths - 8 * row, 0, 8)]
        bars[marked] = screen.paint(bars[marked], "green" if bars[marked] != " " else None)
        edge = axis if row in ticks else axis.replace("┤", "│")
        lines.append(f"{ticks.get(row, ''):>{margin}} {edge}{''.join(bars)}".rstrip())

    caption = f"cut at {counted(size, 'node')}"
    if marked + 2 + len(caption) <= width or marked <= len(caption):
        mark = " " * marked + screen.paint(f"{pointer} {caption}", "green")
    else:
        mark = " " * (marked - len(caption) - 1) + screen.paint(f"{caption} {pointer}", "green")
    page.heading(f"Sweep: conductance by size, from {figure(first)} to {last:,} nodes (log scales)")
    page.block("\n".join([*lines, " " * (margin + 2) + mark, ""]))


def _heights(values: NDArray[np.float64], most: int) -> NDArray[np.int64]:
    """From 1 for the least positive value to `most` for the greatest, and 0 for 0."""
    heights = np.zeros(len(values), dtype=np.int64)
    logs = np.log(values[values > 0])
    if len(logs):
        share = (logs - logs.min()) / np.ptp(logs) if np.ptp(logs) else np.ones(len(logs))
        heights[values > 0] = 1 + np.rint(share * (most - 1))
    return heights
