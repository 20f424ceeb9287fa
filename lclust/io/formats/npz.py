"""A sparse matrix as `scipy.sparse.save_npz` writes it."""

from __future__ import annotations

from scipy.sparse import load_npz

from lclust.io.extras import parsing
from lclust.io.objects import from_matrix
from lclust.io.options import Options, Reading
from lclust.io.text.streams import Input


def read_npz(source: Input, options: Options) -> Reading:
    file = source.seekable()
    with parsing("a matrix of scipy.sparse.save_npz"):
        matrix = load_npz(file)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return Reading(from_matrix(matrix, None, options.rules))
