import numpy as np
from numpy.typing import NDArray

def sort_labels(
    offsets: NDArray[np.int64], text: NDArray[np.uint8]
) -> tuple[NDArray[np.int64], NDArray[np.uint8], NDArray[np.int32]]: ...
