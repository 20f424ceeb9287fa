"""A query's answer in each `--format`, as a head and then one piece of text for each query."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np

from lclust.core.graph import Graph
from lclust.core.labels import Label
from lclust.core.results import ClusterResult, PprResult
from lclust.core.wording import counted
from lclust.report.cells import delimited, figure, node_lines, seed_line, visible, words
from lclust.report.records import Result, as_record, as_rows, json_line

if TYPE_CHECKING:
    from lclust.batch.tally import Tally
    from lclust.report.page import Screen


class Formatter(Protocol):
    def head(self) -> str: ...

    def result(self, result: Result) -> str: ...

    def failure(self, seeds: list[Label], error: str) -> str: ...


class JsonLines:
    def head(self) -> str:
        return ""

    def result(self, result: Result) -> str:
        return json_line(as_record(result))

    def failure(self, seeds: list[Label], error: str) -> str:
        return json_line({"seeds": seeds, "error": error})


@dataclass(frozen=True)
class Delimited:
    columns: Sequence[str]
    delimiter: str

    def head(self) -> str:
        return delimited([self.columns], self.delimiter)

    def result(self, result: Result) -> str:
        return as_rows(result, self.delimiter)

    def failure(self, seeds: list[Label], error: str) -> str:
        empty = [None] * (len(self.columns) - 2)
        return delimited([[seed_line(seeds), *empty, error]], self.delimiter)


@dataclass(frozen=True)
class Nodes:
    """A label a line, or in a batch a query a line. Either reads back as a seeds file."""

    batch: bool

    def head(self) -> str:
        return ""

    def result(self, result: Result) -> str:
        if self.batch:
            return words(result.nodes) + "\n"
        return node_lines(result.nodes)

    def failure(self, seeds: list[Label], error: str) -> str:
        return "\n"


class RowPerQuery:
    """A batch's table. Its widths are fixed beforehand, so that rows can stream."""

    def __init__(self, graph: Graph, clusters: bool, screen: Screen) -> None:
        from lclust.report.page import Columns

        spread = np.linspace(0, graph.node_count - 1, min(graph.node_count, 1000), dtype=np.int32)
        longest = max(len(visible(label)) for label in graph.labels.take(spread))
        volume = max(len(figure(graph.volume)), 9)
        widths = {
            "seed": min(max(longest, 4), 24),
            "size": max(len(figure(graph.node_count)), 4),
            "volume": volume,
            "cut": volume,
            "conductance": 11,
            **({"met": 3} if clusters else {"support volume": 14}),
        }
        if graph.directed:  # It has no sweep.
            widths = {"seed": widths["seed"], "eps": 9, "mass": 9, "support volume": 14}
        left = [name == "seed" for name in widths]
        self._columns = Columns(list(widths), list(widths.values()), left, screen)

    def head(self) -> str:
        return self._columns.head()

    def result(self, result: Result) -> str:
        if isinstance(result, PprResult) and result.directed:
            row = [seed_line(result.seeds), result.eps, result.mass, result.support_volume]
            return self._columns.row(list(map(figure, row)))
        cut = result if isinstance(result, ClusterResult) else result.sweep
        figures = [None] * 4 if cut is None else [cut.size, cut.volume, cut.cut, cut.conductance]
        last = result.met if isinstance(result, ClusterResult) else result.support_volume
        return self._columns.row(list(map(figure, [seed_line(result.seeds), *figures, last])))

    def failure(self, seeds: list[Label], error: str) -> str:
        message = self._columns.screen.paint(f"error: {visible(error)}", "red")
        return self._columns.row([visible(seed_line(seeds)), message])


def batch_summary(tally: Tally) -> str:
    parts = []
    if tally.met or tally.missed:
        parts += [f"{tally.met:,} met the target", f"{tally.missed:,} missed it"]
    else:
        parts.append(f"{tally.queries - tally.failed:,} answered")
    if tally.failed:
        parts.append(f"{tally.failed:,} failed")
    text = f"{counted(tally.queries, 'query', 'queries')}: {', '.join(parts)}."
    if tally.cuts:
        text += f" Mean conductance {figure(tally.conductance_sum / tally.cuts)}."
    return text
