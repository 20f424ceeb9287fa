"""Files of known communities."""

from dataclasses import dataclass
from typing import Any

from lclust.graph import Graph
from lclust.io.seeds import read_seeds
from lclust.labels import Label

TRUTH_FORMATS = ("communities", "pairs")


@dataclass(frozen=True, slots=True)
class Truth:
    """Known communities, with the members that the graph has."""

    communities: list[list[Label]]
    names: list[str]
    notes: list[str]


def read_truth(
    source: Any, graph: Graph, *, truth_format: str | None = None, encoding: str | None = None
) -> Truth:
    rows = list(read_seeds(source, graph, encoding=encoding))
    if truth_format != "pairs" and sum(len(row) == 2 for row in rows) < 0.5 * len(rows):
        return Truth(rows, [str(at + 1) for at in range(len(rows))], [])
    groups: dict[str, list[Label]] = {}
    for node, *group in rows:
        groups.setdefault(" ".join(map(str, group)), []).append(node)
    return Truth(list(groups.values()), list(groups), [])
