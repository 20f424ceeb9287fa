import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._region import Region

def principal_submatrix(
    region: Region, members: NDArray[np.intp]
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float64]]: ...
