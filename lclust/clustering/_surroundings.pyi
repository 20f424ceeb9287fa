import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._region import Region

def edges_at_seeds(
    region: Region,
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32], NDArray[np.float64]]: ...
def measure_pieces(
    region: Region,
) -> tuple[NDArray[np.int32], list[tuple[int, int, float, float]]]: ...
