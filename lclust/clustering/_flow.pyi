import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._region import Region

def source_side(
    region: Region, supply: NDArray[np.float64], absorption: float
) -> tuple[NDArray[np.int32], int]: ...
