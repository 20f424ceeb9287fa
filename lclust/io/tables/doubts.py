"""Signs that the columns which were guessed to be the ends are something else."""

from __future__ import annotations

from collections.abc import Sequence, Set

import numpy as np

from lclust.core.graph import Graph
from lclust.core.wording import option

_NEARLY_ALL = 0.9
_BITS = frozenset(["0", "1", "0.0", "1.0", "0,0", "1,0", "false", "true"])


def is_table_of_bits(columns: Sequence[Set[str]], ends: Sequence[int]) -> bool:
    """Whether an end is one of several columns of 0 and 1, given each column's distinct cells."""
    cells = [{cell.lower() for cell in column if cell} for column in columns]
    bits = [at for at, column in enumerate(cells) if column <= _BITS]
    varied = sum(len(columns[at]) > 1 for at in bits)
    return len(bits) >= 3 and varied >= 2 and any(end in bits for end in ends)


def shape_notes(graph: Graph, rows: int, columns: int) -> list[str]:
    """A warning for a graph that nobody would cluster, made from a table of this size."""
    advice = f"If other columns hold the ends, name them with {option('columns')}."
    advice = advice if columns > 2 else "Is it a list of nodes?"
    if graph.node_count == 2 and rows > 3 and columns > 2:
        return [f"All {rows:,} rows name the same two nodes. {advice}"]
    # A name beside its own id gives a matching.
    wanted = max(2 * _NEARLY_ALL * graph.edge_count, 4)
    if graph.node_count < wanted:
        return []
    is_leaf = np.diff(graph.indptr) == 1
    paired = np.count_nonzero(is_leaf[graph.indices[graph.indptr[:-1][is_leaf]]])
    if paired < wanted:
        return []
    which = "Every" if paired == 2 * graph.edge_count else "Nearly every"
    return [f"{which} component is a single edge. {advice}"]
