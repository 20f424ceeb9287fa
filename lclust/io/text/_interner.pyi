import numpy as np
from numpy.typing import NDArray

UNKNOWN: int

def small_integers(
    text: bytes, spans: NDArray[np.int32]
) -> tuple[NDArray[np.int32], bool, int]: ...

class Interner:
    count: int
    text_bytes: int
    snapshot: Interner | None
    def encode(
        self,
        text: bytes,
        spans: NDArray[np.int32],
        codes: NDArray[np.int32] | None = None,
    ) -> NDArray[np.int32]: ...
    def labels(self) -> tuple[NDArray[np.int64], NDArray[np.uint8]]: ...

class SmallIntegers:
    def __init__(self, greatest: int) -> None: ...
    def add(self, codes: NDArray[np.int32]) -> None: ...
    def members(self) -> NDArray[np.int64]: ...
    def renumber(
        self, codes: NDArray[np.int32], by_rank: NDArray[np.int32] | None, by_id: NDArray[np.int32]
    ) -> None: ...
