"""The connected sets that are left as a set's nodes are peeled off, the least attached first."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import RTOL
from lclust.clustering._peeling import peeled_sets
from lclust.clustering._sweep import set_figures
from lclust.clustering.bounds import Bounds
from lclust.clustering.sweep import Candidate
from lclust.diffusion import Diffusion


class PeeledSets(NamedTuple):
    """Nested sets by rising size. Set i is at the places `order[: sizes[i]]` of `rows`."""

    rows: NDArray[np.int32]
    order: NDArray[np.int32]
    sizes: NDArray[np.float64]
    volume: NDArray[np.float64]
    cut: NDArray[np.float64]
    conductance: NDArray[np.float64]
    seed_edges: NDArray[np.float64]
    """The weight of the seeds' edges that stay inside the set."""

    @classmethod
    def of(
        cls, diffusion: Diffusion, rows: NDArray[np.int32], seeds: int, bounds: Bounds
    ) -> PeeledSets:
        """Those within the bounds. The first `seeds` of `rows` are never peeled."""
        order, table = peeled_sets(diffusion.region, rows, seeds, diffusion.graph.volume)
        sizes, volume, limit = table[0], table[1], bounds.volume * (1 + RTOL)
        if seeds < bounds.min_size or len(rows) > bounds.max_size or volume[-1] > limit:
            allowed = (sizes >= bounds.min_size) & (sizes <= bounds.max_size) & (volume <= limit)
            table = np.ascontiguousarray(table[:, allowed])
        return cls(rows, order, *table)

    def part(self, sets: slice) -> PeeledSets:
        return PeeledSets(self.rows, self.order, *(column[sets] for column in self[2:]))

    def candidate(self, diffusion: Diffusion, index: int) -> Candidate:
        """One of the sets, with its members in the order of `rows`."""
        rows = self.rows[np.sort(self.order[: int(self.sizes[index])])]
        sums = self.volume[index], self.cut[index]
        return Candidate(rows, set_figures(diffusion.region, diffusion.graph.volume, rows, *sums))
