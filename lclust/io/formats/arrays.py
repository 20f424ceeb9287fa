"""Arrays as NumPy, SciPy and MATLAB save them. No pickle is ever loaded."""

from __future__ import annotations

import io
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse, load_npz

from lclust.core.errors import InputError
from lclust.core.wording import option, shown
from lclust.io.extras import parsing
from lclust.io.objects import from_matrix
from lclust.io.options import Options, Reading
from lclust.io.tables.columns import listed
from lclust.io.tables.frames import Edges, labels_as_in_text
from lclust.io.text.streams import Input

_CSR_PARTS = ("data", "indices", "indptr", "shape")
_CSR_PREFIXES = ("adj_", "adj_matrix.")
"""As the benchmarks of graph learning name the parts of their adjacency matrix."""
_USUAL_MATRICES = ("A", "Problem.A", "network", "adj", "W")


def read_npy(source: Input, options: Options) -> Reading:
    with parsing("a NumPy array"):
        return _read_array(np.load(source.seekable(), allow_pickle=False), None, options)


def read_npz(source: Input, options: Options) -> Reading:
    with parsing("arrays of numpy.savez or scipy.sparse.save_npz"):
        arrays = np.load(source.seekable(), allow_pickle=False)
        if "format" in arrays:
            return _read_matrix(load_npz(source.seekable()), 0, options)
        for prefix in _CSR_PREFIXES:
            if f"{prefix}indptr" in arrays:
                return _read_matrix(_csr(arrays, prefix), 0, options)
        names = [name for name in ("edge_index", "edges") if name in arrays] or list(arrays)
        if len(names) > 1:
            raise InputError(
                f"It holds no sparse matrix, `edge_index` or `edges`, only {listed(arrays)}. Save "
                "the graph with scipy.sparse.save_npz."
            )
        return _read_array(arrays[names[0]], arrays.get("edge_weight"), options)


def _csr(arrays: Any, prefix: str) -> Any:
    *parts, shape = (arrays[prefix + part] for part in _CSR_PARTS)
    return csr_array(tuple(parts), shape=tuple(shape))


def _read_array(array: Any, weights: Any, options: Options) -> Reading:
    """Edges in rows or in columns, or an adjacency matrix."""
    height, width = array.shape if array.ndim == 2 else (0, 0)
    if min(height, width) > 3 or (height == width == 3 and not array.diagonal().any()):
        return _read_matrix(array, 0, options)
    in_rows = width == 2 or (width == 3 and height != 2)
    columns = array.T if in_rows else array
    if not (in_rows or height in (2, 3)) or (array.dtype.kind == "f" and (columns[:2] % 1).any()):
        raise InputError(
            f"The array of shape {array.shape} and type {array.dtype} holds no edges. They are "
            "2 × m or m × 2 whole numbers, or m × 3 with weights."
        )
    layout = f"one edge a {'row' if in_rows else 'column'}"
    notes = [f"Read the square array as {layout}."] * (height == width)
    edges = Edges(columns[0], columns[1], columns[2] if len(columns) > 2 else weights, notes)
    return Reading(edges.graph(options.rules, labels_as_in_text(notes)), {"layout": layout})


def _read_matrix(matrix: Any, first: int, options: Options) -> Reading:
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return Reading(from_matrix(matrix, None, options.rules, first))


def read_mat(source: Input, options: Options) -> Reading:
    """The matrix that `weight` names, or else the one that is most like a graph's."""
    # SciPy's parser crashes on some damaged files, so another process runs it.
    child = subprocess.run(
        [sys.executable, "-P", "-m", __name__],
        input=source.seekable().read(),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    if child.returncode:
        reason = child.stderr.strip().rpartition(b"\n")[2] or "SciPy's parser crashed"
        raise InputError(f"It is damaged, or cannot be read as a MATLAB file: {shown(reason)}.")
    with parsing("a MATLAB file"):
        arrays = np.load(io.BytesIO(child.stdout), allow_pickle=False)
        parts = (key.partition(" ") for key in arrays)
        found = {
            name: _csr(arrays, f"{name} ") if part else arrays[name]
            for name, _, part in parts
            if part in ("", "shape")
        }
        square = [name for name, own in found.items() if own.shape[0] == own.shape[1]]
        names = list(found) if options.rules.bipartite or not square else square
        names = [name for name in names if issparse(found[name])] or names
        likely = [name for name in _USUAL_MATRICES if name in names][:1] or names
        if options.weight is not None and (len(found) > 1 or not options.rules.distance):
            likely = [name for name in found if name == options.weight]
        if len(likely) != 1:
            advice = f" Name the graph's with {option(options.weight_keyword)}." if found else ""
            raise InputError(f"Its matrices are: {listed(found)}.{advice}")
        graph = _read_matrix(found[likely[0]], 1, options).graph
    if len(names) > 1 and options.weight is None:
        note = f"Read {shown(likely[0])}, of {listed(names)}; {option('weight')} picks another."
        graph = replace(graph, notes=(note, *graph.notes))
    return Reading(graph, {"matrix": likely[0]})


def _matrices(variables: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """Each dense matrix, and each sparse one's parts. SuiteSparse keeps its own within a struct."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _matrices(value, f"{prefix}{name}.")
        elif issparse(value):
            value.check_format(full_check=True)
            rows = value.tocsr()
            yield from ((f"{prefix}{name} {part}", getattr(rows, part)) for part in _CSR_PARTS)
        elif getattr(value, "ndim", 0) == 2 and value.dtype.kind in "biufc" and name[:2] != "__":
            yield prefix + name, value


if __name__ == "__main__":  # A MATLAB file on standard input, to an .npz on standard output.
    from scipy.io import loadmat

    loaded = loadmat(io.BytesIO(sys.stdin.buffer.read()), simplify_cells=True)
    np.savez(saved := io.BytesIO(), **dict(_matrices(loaded, "")))
    sys.stdout.buffer.write(saved.getbuffer())
