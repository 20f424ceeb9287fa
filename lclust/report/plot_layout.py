"""Positions in the plane whose distances follow those in a graph."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

_MOST_FOR_ALL_PAIRS = 600
_PIVOTS = 16
_STRESS_ROUNDS = 120


def layout(
    count: int, lower: NDArray[np.int32], higher: NDArray[np.int32], lengths: NDArray[np.float64]
) -> NDArray[np.float64]:
    """One point for each of `count` nodes, given each edge's ends and its ideal length.

    Brandes and Pich's pivot MDS costs a few searches of the graph. On a small graph, stress
    majorization (Gansner, Koren and North) then untangles it.
    """
    matrix = coo_array((lengths, (lower, higher)), shape=(count, count)).tocsr()
    matrix = matrix + matrix.T
    points = _project(_from_pivots(matrix))
    # Nodes that are alike to every pivot would coincide.
    points += np.random.RandomState(0).normal(scale=0.15, size=points.shape)
    if count <= _MOST_FOR_ALL_PAIRS:
        points = _relax(points, _distances(matrix, np.arange(count)))
    return points


def _distances(matrix: Any, sources: NDArray[np.int64] | int) -> NDArray[np.float64]:
    """Separate pieces stand a little further apart than any two joined nodes."""
    found: NDArray[np.float64] = dijkstra(matrix, indices=sources)
    apart = np.isinf(found)
    found[apart] = found[~apart].max() + 2
    return found


def _from_pivots(matrix: Any) -> NDArray[np.float64]:
    """The distances from a few nodes, each as far as can be from those before it."""
    found = [_distances(matrix, 0)]
    nearest = found[0]
    for _ in range(_PIVOTS - 1):
        found.append(_distances(matrix, int(nearest.argmax())))
        nearest = np.minimum(nearest, found[-1])
    return np.array(found)


def _project(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    centred = distances**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, axes = np.linalg.eigh(centred @ centred.T)
    spread = np.maximum(values[:-3:-1], 1e-9 * values[-1] + 1e-300)
    points: NDArray[np.float64] = centred.T @ axes[:, :-3:-1] / spread**0.25
    points *= distances.max() / (np.ptp(points, axis=0).max() or 1)
    return points


def _relax(points: NDArray[np.float64], ideal: NDArray[np.float64]) -> NDArray[np.float64]:
    np.fill_diagonal(ideal, np.inf)
    pull = ideal**-2
    inverse = np.linalg.inv(np.diag(pull.sum(axis=1)) - pull + 1)
    places = points[:, 0] + 1j * points[:, 1]
    for _ in range(_STRESS_ROUNDS):
        push = 1 / (ideal * np.maximum(np.abs(places[:, None] - places), 1e-9))
        points = inverse @ (push.sum(axis=1, keepdims=True) * points - push @ points)
        places = points[:, 0] + 1j * points[:, 1]
    return points
