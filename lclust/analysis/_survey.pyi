import numpy as np
from numpy.typing import NDArray

def component_sizes(
    indptr: NDArray[np.int64],
    indices: NDArray[np.int32],
    weights: NDArray[np.float64] | None,
    degrees: NDArray[np.float64],
    directed: bool,
) -> NDArray[np.int32]: ...
