"""The baseline for short queries: compiled first-in, first-out push, with no certificate."""

from typing import Any

import numba
import numpy as np
import scipy.sparse as sp

import lclust


def _push_rows(
    indptr: Any, indices: Any, degrees: Any, seeds: Any, alpha: float, eps: float, top: int
) -> Any:
    n = len(degrees)
    p, r = np.zeros(n), np.zeros(n)
    queue, touched = np.empty(n + 1, np.int32), np.empty(n, np.int32)
    seen, support = np.zeros(n, np.bool_), np.empty(n, np.int32)
    columns, values = np.empty(top * len(seeds), np.int32), np.empty(top * len(seeds))
    offsets = np.zeros(len(seeds) + 1, np.int32)
    for row, seed in enumerate(seeds):
        r[seed], seen[seed], touched[0], queue[0] = 1.0, True, seed, seed
        head, tail, reached, size = 0, 1, 1, 0
        while head != tail:
            u, head = queue[head], (head + 1 if head < n else 0)
            if p[u] == 0:
                support[size], size = u, size + 1
            p[u] += alpha * r[u]
            sent, r[u] = (1 - alpha) * r[u] / max(degrees[u], 1.0), 0.0
            for e in range(indptr[u], indptr[u + 1]):
                v = indices[e]
                if not seen[v]:
                    seen[v], touched[reached], reached = True, v, reached + 1
                before, r[v] = r[v], r[v] + sent
                if before < eps * max(degrees[v], 1.0) <= r[v]:
                    queue[tail], tail = v, (tail + 1 if tail < n else 0)
        kept = support[:size]
        if size > top:
            kept = kept[np.argsort(p[kept])[-top:]]
        for at, u in enumerate(kept, offsets[row]):
            columns[at], values[at] = u, p[u]
        offsets[row + 1] = offsets[row] + len(kept)
        for v in touched[:reached]:
            p[v], r[v], seen[v] = 0.0, 0.0, False
    return values[: offsets[-1]], columns[: offsets[-1]], offsets


_compiled = numba.njit(_push_rows)


def push_matrix(graph: lclust.Graph, rows: Any, alpha: float, eps: float, top: int) -> Any:
    """For an unweighted graph. Mass at a dead end of a directed one is dropped."""
    arrays = _compiled(graph.indptr, graph.indices, graph.degrees, rows, alpha, eps, top)
    return sp.csr_array(arrays, shape=(len(rows), graph.node_count))
