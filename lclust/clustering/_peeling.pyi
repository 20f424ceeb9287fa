import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._region import Region

def peeled_sets(
    region: Region, rows: NDArray[np.int32], seeds: int, total: float
) -> tuple[NDArray[np.int32], NDArray[np.float64]]: ...
def with_attached(region: Region, rows: NDArray[np.int32], least: float) -> NDArray[np.int32]: ...
