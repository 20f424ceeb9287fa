"""Many seeds' clusters, merged into distinct communities as they arrive."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core.results import Cut

CONFIRMATIONS = 3
"""A community stands by itself once this many queries have led to it."""
# Clusters are near-duplicates if they share this much of their union.
_JACCARD = 1 / 2
# A community adds nothing if so few others hold this share of its nodes.
_HOLDERS, _HELD = 3, 0.9


class SeedCluster(NamedTuple):
    """All that merging needs of one query's result."""

    rows: NDArray[np.int32]
    seed_count: int
    """The seeds come first in `rows`."""
    cut: Cut
    is_chance: bool

    @property
    def seeds(self) -> list[int]:
        return list(self.rows[: self.seed_count].tolist())


class Family:
    """Near-duplicate clusters. One of them, the most typical so far, stands for all."""

    def __init__(self, first: SeedCluster) -> None:
        self.typical, self.queries, self.seeds = first, 1, first.seeds
        self._rows = np.sort(first.rows)
        self._counts: NDArray[Any] = np.ones(len(first.rows))
        """For each of `_rows`, the number of the clusters that hold it."""

    def add(self, cluster: SeedCluster) -> None:
        self._rows, places = np.unique(np.append(self._rows, cluster.rows), return_inverse=True)
        self._counts = np.bincount(places, np.append(self._counts, np.ones(len(cluster.rows))))
        self.queries += 1
        self.seeds += cluster.seeds
        self.typical = max(self.typical, cluster, key=self._agreement)

    def _agreement(self, cluster: SeedCluster) -> float:
        """Its F1 against all of the family's clusters together."""
        shared = self._counts[self._rows.searchsorted(cluster.rows)].sum()
        return float(shared / (self.queries * len(cluster.rows) + self._counts.sum()))

    def majority(self) -> NDArray[np.int32]:
        """The rows that at least half of its clusters hold, those of the typical one first."""
        held, typical = self._rows[2 * self._counts >= self.queries], self.typical.rows
        return np.append(typical[np.isin(typical, held)], np.setdiff1d(held, typical))

    def loyalty(self, is_seed: NDArray[np.bool]) -> float:
        """Of the seeds in it or leading to it, the share that led to it."""
        rows = self.typical.rows
        return len(set(self.seeds)) / len({*self.seeds, *rows[is_seed[rows]].tolist()})


class Merger:
    def __init__(self, node_count: int) -> None:
        self.families: list[Family] = []
        self._is_seed = np.zeros(node_count, dtype=bool)
        self.is_settled = np.zeros(node_count, dtype=bool)
        """The nodes of the confirmed communities to which most of their seeds led."""
        self._founders = _SetIndex()

    def add(self, clusters: Iterable[SeedCluster]) -> None:
        """Each cluster joins the family whose first cluster is most like it, or founds one."""
        grown: dict[int, Family] = {}
        for cluster in clusters:
            self._is_seed[cluster.seeds] = True
            rows = cluster.rows.tolist()
            likeness = {
                at: shared / (len(rows) + self._founders.sizes[at] - shared)
                for at, shared in self._founders.overlaps(rows).items()
            }
            best = max(likeness, key=likeness.__getitem__, default=None)
            if best is None or likeness[best] < _JACCARD:
                self._founders.add(rows)
                self.families.append(Family(cluster))
            else:
                self.families[best].add(cluster)
                grown[best] = self.families[best]
        for family in grown.values():
            if family.queries >= CONFIRMATIONS and 2 * family.loyalty(self._is_seed) >= 1:
                self.is_settled[family.typical.rows] = True

    def distinct(self, hold_seeds: bool) -> list[Family]:
        """The confirmed families that add something to those with more loyal seeds.

        With `hold_seeds`, any other stays too if its seeds would be left out. The seeds of a
        family that goes are handed to the first community that holds them.
        """
        ranked = sorted(self.families, key=lambda x: (-x.loyalty(self._is_seed), -x.queries))
        kept: list[Family] = []
        others, index = [], _SetIndex()
        for family in ranked:
            rows = family.typical.rows.tolist()
            is_sound = family.queries >= CONFIRMATIONS and not family.typical.is_chance
            if is_sound and not index.holds_most_of(rows):
                kept.append(family)
                index.add(rows)
            else:
                others.append(family)
        for family in others:
            if hold_seeds and not all(map(index.holders, family.seeds)):
                kept.append(family)
                index.add(family.typical.rows.tolist())
                continue
            for seed in filter(index.holders, family.seeds):
                kept[index.holders(seed)[0]].seeds.append(seed)
        return kept


class _SetIndex:
    """Sets of rows, numbered as they are added, and for each row the sets that hold it."""

    def __init__(self) -> None:
        self.sizes: list[int] = []
        self._holders: dict[int, tuple[int, ...]] = {}

    def add(self, rows: list[int]) -> None:
        number = (len(self.sizes),)
        self.sizes.append(len(rows))
        for row in rows:
            self._holders[row] = self.holders(row) + number

    def holders(self, row: int) -> tuple[int, ...]:
        return self._holders.get(row, ())

    def overlaps(self, rows: list[int]) -> Counter[int]:
        return Counter(chain.from_iterable(map(self.holders, rows)))

    def holds_most_of(self, rows: list[int]) -> bool:
        """Whether these rows are little but a part of one set, or the union of a few."""
        left = rows
        for _ in range(_HOLDERS):
            for best, _ in self.overlaps(left).most_common(1):
                left = [row for row in left if best not in self.holders(row)]
        return len(rows) - len(left) >= _HELD * len(rows)
