import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._region import Region

class Process:
    size: int
    volume: float
    best_conductance: float
    def __init__(self, region: Region, random_state: int) -> None: ...
    def restart(self) -> None: ...
    def run(
        self, target: float, total: float, ceiling: float, least: float, most: float, limit: float
    ) -> int: ...
    def rows(self, best: bool) -> NDArray[np.int32]: ...
