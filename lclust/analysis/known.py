"""Known communities as sets of rows, and the examples and seeds that are drawn from them."""

from __future__ import annotations

import itertools

import numpy as np

from lclust.core.errors import InputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.labels import Label, known_rows
from lclust.core.wording import counted, option
from lclust.io.formats.truth import Truth


class Known:
    def __init__(self, graph: Graph, truth: Truth, random_seed: int) -> None:
        self._graph, self._truth = graph, truth
        # Unlike Generator's, RandomState's stream is the same in every release of NumPy.
        self._random = np.random.RandomState(int(random_seed))
        self.names = truth.names
        self.notes = list(truth.notes)
        self.communities = [set(known_rows(x, graph.labels, {})) for x in truth.communities]
        self.examples: set[int] = set()
        self._holders: dict[int, list[int]] = {}
        for index, rows in enumerate(self.communities):
            for row in rows:
                self._holders.setdefault(row, []).append(index)

    def holding(self, rows: list[int]) -> list[int]:
        """The communities that hold all of these rows."""
        candidates = self._holders.get(rows[0], [])
        return [index for index in candidates if self.communities[index].issuperset(rows)]

    def draw_examples(self, count: int) -> list[list[Label]]:
        """Communities of two nodes or more, from which no seed is then drawn."""
        able = [index for index, rows in enumerate(self.communities) if len(rows) > 1]
        if count >= len(able):
            raise ParameterError(
                f"{option('examples', count)} leaves nothing to score: the truth has "
                f"{counted(len(able), 'community', 'communities')} of two nodes or more."
            )
        self.examples = set(self._random.permutation(able)[:count].tolist())
        return [self._truth.communities[index] for index in sorted(self.examples)]

    def draw_seeds(self, count: int) -> list[Label]:
        """Different members with edges, from each community in turn so that none dominates."""
        pools = []
        for index in self._random.permutation(len(self.communities)):
            rows = np.array(sorted(self.communities[index]), dtype=np.int32)
            if len(rows) > 1 and index not in self.examples:
                pools.append(self._random.permutation(rows[self._graph.degrees[rows] > 0]).tolist())
        if lone := sum(len(members) == 1 for members in self.communities):
            self.notes.append(f"No seed was drawn from a community of one node ({lone:,} in all).")
        drawn: dict[int, None] = {}
        while len(drawn) < count and (pools := list(filter(None, pools))):
            drawn.update(dict.fromkeys(pool.pop() for pool in pools))
        if not drawn:
            raise InputError(
                "No seed can be drawn: no known community has two nodes of the graph and an edge. "
                f"Check {option('truth_format')}."
            )
        return self._graph.labels.take(np.array(list(itertools.islice(drawn, count))))
