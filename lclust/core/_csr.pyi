from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

class Merge(IntEnum):
    GREATEST = 0
    LEAST = 1
    SUM = 2

class Dealer:
    def __init__(
        self, bins: NDArray[np.int32], shift: int, nodes: int, mirrored: bool, drops_zeros: bool
    ) -> None: ...
    def count(
        self,
        ends: NDArray[np.int32],
        weights: NDArray[np.float64] | None,
        counts: NDArray[np.int64],
    ) -> tuple[int, int]: ...
    def deal(
        self,
        ends: NDArray[np.int32],
        weights: NDArray[np.float64] | None,
        cursors: NDArray[np.int64],
        rows: NDArray[np.uint16],
        neighbours: NDArray[np.int32],
        values: NDArray[np.float64] | None = None,
    ) -> None: ...

def merge(
    first_row: int,
    starts: NDArray[np.int64],
    nodes: int,
    rule: Merge,
    final: bool,
    rows: NDArray[np.uint16],
    neighbours: NDArray[np.int32],
    weights: NDArray[np.float64] | None = None,
) -> dict[str, int]: ...
def local_scales(
    starts: NDArray[np.int64], distances: NDArray[np.float64], scales: NDArray[np.float64]
) -> None: ...
def row_sums(indptr: NDArray[np.int64], weights: NDArray[np.float64]) -> NDArray[np.float64]: ...
