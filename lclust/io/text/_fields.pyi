import re

import numpy as np
from numpy.typing import NDArray

SHEET_ERROR: re.Pattern[bytes]

class UnclosedQuote(Exception): ...

class Splitter:
    def __init__(
        self, delimiter: int, quote: int, comments: bytes, marked_labels: bool, keep_empty: bool
    ) -> None: ...
    def split(
        self, text: bytes, line: int, final: bool
    ) -> tuple[
        bytes,
        NDArray[np.int32],
        NDArray[np.int32],
        NDArray[np.int64],
        list[tuple[int, bytes]],
        int,
        int,
    ]: ...
