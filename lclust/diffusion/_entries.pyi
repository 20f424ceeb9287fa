import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._certificate import Measurement
from lclust.diffusion._region import Region

class ErrorBounds:
    def __init__(
        self, region: Region, found: Measurement, skipped: int, max_degree: float, shrink: float
    ) -> None: ...
    def sure_ranks(self, leaders: NDArray[np.int32], count: int, tie: float) -> int: ...
    def doubts(self, leaders: NDArray[np.int32], tie: float) -> tuple[float, float, bool]: ...

def entries(
    region: Region, most: int, skipped: int
) -> tuple[NDArray[np.int32], NDArray[np.float64], NDArray[np.float64]]: ...
