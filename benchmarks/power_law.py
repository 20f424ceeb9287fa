"""A graph like a social network: power-law degrees, with hubs, and planted communities.

    python -m benchmarks.power_law OUTPUT.txt [NODES]

The default size has 4 million nodes, 37 million edges and degrees up to about 48,000.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

NODES = 4_000_000
COMMUNITY_SIZES = (20, 5000)
DEGREE_EXPONENT = 2.5
# Edges drawn for each node. Repeats are dropped, which leaves 30% between the communities.
INNER_DRAWS, OUTER_DRAWS = 8.85, 2.9
_LINES_A_WRITE = 10**6


def edges(nodes: int = NODES, seed: int = 0) -> NDArray[np.int64]:
    """Distinct edges, one a row, in random order. A node's number says nothing of its place.

    This is Chung and Lu's model twice over, within each community and in the whole graph: an
    edge's ends are drawn in proportion to the nodes' weights.
    """
    random = np.random.default_rng(seed)
    weights = 1 + random.pareto(DEGREE_EXPONENT - 1, nodes)
    weights = np.minimum(weights, nodes ** (1 / (DEGREE_EXPONENT - 1)))
    # A node fills slots in proportion to its weight, so a uniform slot is a weighted draw.
    slot_counts = (4 * weights).astype(np.int64)
    slots = np.repeat(np.arange(nodes), slot_counts)
    bounds = np.concatenate([[0], np.cumsum(slot_counts)])[_community_bounds(nodes, random)]

    inner = np.sort(random.integers(len(slots), size=int(INNER_DRAWS * nodes)))
    community = np.searchsorted(bounds, inner, side="right")
    partners = random.integers(bounds[community - 1], bounds[community])
    outer = random.integers(len(slots), size=(2, int(OUTER_DRAWS * nodes)))
    first = slots[np.concatenate([inner, outer[0]])]
    second = slots[np.concatenate([partners, outer[1]])]

    keys = np.sort((np.minimum(first, second) * nodes + np.maximum(first, second))[first != second])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    random.shuffle(keys)
    names: NDArray[np.int64] = random.permutation(nodes)
    return names.take(np.column_stack(np.divmod(keys, nodes)))


def _community_bounds(nodes: int, random: np.random.Generator) -> NDArray[np.int64]:
    """The first node of each community, and the end. Sizes follow a power law of exponent 2."""
    least, most = COMMUNITY_SIZES
    sizes = 1 / random.uniform(1 / most, 1 / least, nodes // least + 1)
    ends = np.cumsum(sizes.astype(np.int64))
    return np.concatenate([[0], ends[ends <= nodes - least], [nodes]])


def adjacency(nodes: int = NODES, seed: int = 0) -> Any:
    ends = edges(nodes, seed).T
    half = sp.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(nodes, nodes))
    return half + half.T


def write(path: Path, nodes: int = NODES, seed: int = 0, *, line: str = "%d %d\n") -> None:
    """Write an edge list, with each edge's two numbers filled into `line`."""
    rows = edges(nodes, seed)
    with path.open("w") as file:
        for start in range(0, len(rows), _LINES_A_WRITE):
            part = rows[start : start + _LINES_A_WRITE]
            file.write(line * len(part) % tuple(part.ravel().tolist()))


if __name__ == "__main__":
    write(Path(sys.argv[1]), *map(int, sys.argv[2:]))
