"""A seed's companions: the neighbours that move in the same circle as it does.

A vector from the seed alone leaks along its stray edges. From the seed and its companions
together it leaks less, and ranks their community more sharply.
"""

from __future__ import annotations

import numpy as np

from lclust.clustering._triangles import triangles_at_seed
from lclust.clustering.surroundings import region_of
from lclust.graph import Graph

_SHARE_OF_BEST = 0.75
# A larger hub belongs to no one circle, and counting its triangles would cost the square of this.
_MOST_NEIGHBOURS = 1000
_DIGITS = 9


def with_companions(graph: Graph, seed: int, limit: float) -> list[int]:
    """The seed's row, then its companions', the closest first, up to a volume of `limit`.

    A neighbour's closeness is the edge's weight times the cosine of the two closed
    neighbourhoods. A companion has most of the best closeness, and a triangle with the seed.
    """
    if graph.indptr.item(seed + 1) - graph.indptr.item(seed) > _MOST_NEIGHBOURS:
        return [seed]
    with region_of(graph, [seed]) as region:
        rows, weights, shared, lengths = triangles_at_seed(region)
    closeness = weights * (shared + 2) / np.sqrt(lengths + 1)
    # Rounded, so that the weights' unit breaks no tie.
    closeness = (closeness / closeness.max()).round(_DIGITS)
    close = np.flatnonzero((closeness >= _SHARE_OF_BEST) & (shared > 0))
    rows = rows[close[np.argsort(-closeness[close], kind="stable")]]
    volumes = graph.degrees[seed] + graph.degrees[rows].cumsum()
    return [seed, *rows[volumes <= limit * (1 + 1e-12)].tolist()]
