import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._region import Region

def triangles_at_seed(
    region: Region,
) -> tuple[NDArray[np.int32], NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]: ...
