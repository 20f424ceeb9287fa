"""The undirected, weighted graph in CSR form, with its labels."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclust.labels import Labels, RangeLabels


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An undirected graph with positive weights. Queries never change it.

    Each edge stands in the rows of both its ends. Rows are sorted, without repeats or loops.
    The arrays may be mapped from a file, so compiled code checks each offset and neighbour.
    """

    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    weights: NDArray[np.float64] | None
    """None when every weight is 1."""
    degrees: NDArray[np.float64]
    """Each row's weights, summed to within one rounding."""
    volume: float
    labels: Labels
    notes: tuple[str, ...] = ()
    """What was dropped, merged or guessed in reading."""
    _scratch: list[Any] = field(default_factory=list, init=False)
    """Idle scratch spaces. A query takes one and returns it, so threads never share one."""

    @property
    def node_count(self) -> int:
        return len(self.degrees)

    @property
    def edge_count(self) -> int:
        return len(self.indices) // 2

    @classmethod
    def from_scipy(cls, matrix: Any) -> Graph:
        """The graph of a symmetric adjacency matrix. Nodes are named from 0."""
        rows = matrix.tocsr().astype(np.float64)
        rows.sum_duplicates()
        degrees = np.asarray(rows.sum(axis=1)).ravel()
        return cls(
            rows.indptr.astype(np.int64),
            rows.indices.astype(np.int32),
            None if np.all(rows.data == 1) else rows.data,
            degrees,
            float(degrees.sum()),
            RangeLabels(len(degrees)),
        )
