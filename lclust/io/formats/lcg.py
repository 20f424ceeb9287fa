"""The binary graph file, which is mapped and not read. docs/lcg.md describes its layout."""

from __future__ import annotations

import json
import math
import mmap
import os
import struct
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import LEADS_BOTH_WAYS, build_graph, unweighted_graph
from lclust.core.errors import InputError, OutputError
from lclust.core.graph import Graph, Source
from lclust.core.identity import check_graph
from lclust.core.labels import (
    EXACT_INTEGERS,
    IntegerLabels,
    Labels,
    ObjectLabels,
    RangeLabels,
    TextLabels,
)
from lclust.core.rules import MAX_NODES, Relabelling, Rules
from lclust.core.workspace import current_workspace
from lclust.io import paging
from lclust.io.atomic import atomic_write
from lclust.io.objects import number_objects
from lclust.io.options import Options, Reading
from lclust.io.text.collecting import Collector
from lclust.io.text.streams import Input

MAGIC = b"\x89LCG\r\n\x1a\n"
_UNDIRECTED_VERSION = 1
_DIRECTED_VERSION = 2
"""The same layout. A reader that knew only version 1 would take the arcs for edges."""
_HEADER = struct.Struct("<8sIIIIQQQQd32s32s")
_CRC_AT = slice(12, 16)
_LABEL_KINDS = (RangeLabels, IntegerLabels, TextLabels)
_ALIGNMENT = 64
_MAX_HISTORY = 1 << 20
_STEP = 1 << 19
"""The items of an array that are hashed, written or rebuilt at a time."""


class _Header(NamedTuple):
    magic: bytes
    version: int
    crc: int
    weighted: int
    label_kind: int
    nodes: int
    entries: int
    text_bytes: int
    history_bytes: int
    volume: float
    fingerprint: bytes
    checksum: bytes

    def sections(self) -> list[tuple[str, int]]:
        """The type and length of each array."""
        labels = (
            [("<i8", 1)],
            [("<i8", self.nodes)],
            [("<i8", self.nodes + 1), ("u1", self.text_bytes)],
        )[self.label_kind]
        rows = [("<i8", self.nodes + 1), ("<i4", self.entries)]
        return [*rows, ("<f8", self.entries * self.weighted), ("<f8", self.nodes), *labels]


@dataclass(frozen=True, slots=True)
class Mapped:
    """What a graph keeps of the file that it maps."""

    memory: mmap.mmap
    body: NDArray[np.uint8]
    checksum: bytes
    notes: tuple[str, ...]
    """The notes from reading the graph that was converted."""

    def verify(self) -> None:
        paging.read_ahead(self.memory)
        if _checksum(_pieces([self.body], "Checking", self)) != self.checksum:
            raise damaged("its checksum does not match")

    def keep_within_bound(self) -> None:
        """Mapped pages that were read count towards a bound on memory."""
        if current_workspace().memory < len(self.memory):
            paging.release(self.memory)


def damaged(reason: str) -> InputError:
    return InputError(f"The binary graph is damaged: {reason}. Convert the graph again.")


def write_graph(graph: Graph, path: str | os.PathLike[str]) -> None:
    """Save a graph as an .lcg file, which `read_graph` maps into memory without reading it.

    Parameters
    ----------
    graph : Graph
        Labels that are not all integers are saved as text.
    path : str or path
        A file that is already there is replaced only once the new one is whole.

    Raises
    ------
    OutputError
        If the file cannot be written, or two labels have the same text.
    InputError
        If the graph is mapped from a file that fails its checksum.

    Examples
    --------
    >>> import lclust, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_graph(Graph.from_edges([(1, 2), (2, 3)]), f"{folder}/path.lcg")
    ...     lclust.read_graph(f"{folder}/path.lcg")
    <Graph of 3 nodes and 2 edges>
    """
    check_graph(graph, allow_directed=True)
    if sys.byteorder != "little":
        raise OutputError("Binary graphs need a little-endian machine.")
    mapped: Mapped | None = graph._cache.mapped
    if mapped:
        mapped.verify()  # A fresh checksum must not vouch for old damage.
    if isinstance(graph.labels, ObjectLabels):
        graph = _with_text_labels(graph)
    weights = np.empty(0) if graph.weights is None else graph.weights
    arrays: list[NDArray[Any]] = [graph.indptr, graph.indices, weights, graph.degrees]
    arrays += graph.labels.arrays()
    body = [part for array in arrays for part in (array, _padding(array.nbytes))]
    history = json.dumps(
        {
            "format": graph.source.format,
            "notes": mapped.notes if mapped else graph.notes,
            "max_degree": graph._max_degree,
        }
    ).encode()
    history += b" " * len(_padding(_HEADER.size + len(history)))
    current_workspace().report("Computing the fingerprint", 0, 0, "bytes")
    header = _Header(
        MAGIC,
        _DIRECTED_VERSION if graph.directed else _UNDIRECTED_VERSION,
        0,
        graph.weights is not None,
        _LABEL_KINDS.index(type(graph.labels)),
        graph.node_count,
        len(graph.indices),
        len(graph.labels.text) if isinstance(graph.labels, TextLabels) else 0,
        len(history),
        graph.volume,
        bytes.fromhex(graph.fingerprint()),
        _checksum(_pieces(body, "Computing the checksum", mapped)),
    )
    front = bytearray(_HEADER.pack(*header) + history)
    front[_CRC_AT] = zlib.crc32(front).to_bytes(4, "little")
    with atomic_write(path) as file:
        file.write(front)
        for piece in _pieces(body, "Writing", mapped):
            file.write(piece)


def read_lcg(source: Input, options: Options) -> Reading:
    rules = options.rules
    graph = _mapped_graph(source.seekable(), source.path, rules)
    if rules.relabel:
        graph._cache.mapped.verify()
        # It is no longer the file's graph, so Dask's workers must not map the file in its place.
        graph = replace(_rebuilt(graph, rules), source=replace(graph.source, path=None))
    if rules.directed and not graph.directed:
        mapped, notes = graph._cache.mapped, (*graph.notes, LEADS_BOTH_WAYS)
        graph = replace(graph, directed=True, notes=notes, source=replace(graph.source, path=None))
        graph._cache.mapped = mapped
    return Reading(graph)


def _mapped_graph(file: IO[bytes], path: str | None, rules: Rules) -> Graph:
    """Map a file. Only the header is checked here: queries check what they touch."""
    if sys.byteorder != "little":
        raise InputError("Binary graphs need a little-endian machine.")
    header, history = _read_header(file)
    starts = [_HEADER.size + header.history_bytes]
    for kind, length in header.sections():
        size = np.dtype(kind).itemsize * length
        starts.append(starts[-1] + size + -size % _ALIGNMENT)
    size = os.fstat(file.fileno()).st_size
    if size != starts[-1]:
        fault = "it is cut short" if size < starts[-1] else "it is too long"
        raise damaged(f"{fault}, with {size:,} bytes in place of {starts[-1]:,}")
    memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    paging.page_on_demand(memory, file)
    indptr, indices, weights, degrees, *label_arrays = (
        np.frombuffer(memory, kind, length, start)
        for (kind, length), start in zip(header.sections(), starts, strict=False)
    )
    if indptr[0] != 0 or indptr[-1] != header.entries:
        raise damaged("its rows do not span its edges")
    labels = _labels(header, label_arrays)
    source = Source(
        path, "lcg", (("version", str(header.version)), ("converted from", history["format"]))
    )
    directed = header.version == _DIRECTED_VERSION
    if header.weighted and rules.unweighted:
        graph = replace(
            unweighted_graph(indptr, indices, labels, ()), source=source, directed=directed
        )
    else:
        kept = weights if header.weighted else None
        graph = Graph(indptr, indices, kept, degrees, header.volume, labels, (), source, directed)
        graph._cache.fingerprint = header.fingerprint.hex()
        graph._cache.max_degree = history.get("max_degree")
    body = np.frombuffer(memory, np.uint8, offset=starts[0])
    graph._cache.mapped = Mapped(memory, body, header.checksum, tuple(history["notes"]))
    return graph


def _read_header(file: IO[bytes]) -> tuple[_Header, dict[str, Any]]:
    front = bytearray(file.read(_HEADER.size))
    if not front or not MAGIC.startswith(front[: len(MAGIC)]):
        raise damaged("it does not start as an .lcg file does")
    if len(front) < _HEADER.size:
        raise damaged("it is cut short within its header")
    header = _Header(*_HEADER.unpack(front))
    if header.version > _DIRECTED_VERSION:
        raise InputError(
            f"The binary graph has format version {header.version}, newer than this lclust reads "
            f"({_DIRECTED_VERSION}). Upgrade lclust, or convert the graph again."
        )
    front += file.read(min(header.history_bytes, _MAX_HISTORY))
    if len(front) < _HEADER.size + header.history_bytes <= _MAX_HISTORY:
        raise damaged("it is cut short within its header")
    front[_CRC_AT] = bytes(4)
    if zlib.crc32(front) != header.crc:
        raise damaged("its header's checksum does not match")
    try:
        history = json.loads(front[_HEADER.size :])
        sound = (
            all(type(text) is str for text in [history["format"], *history["notes"]])
            and header.version > 0
            and header.weighted in (0, 1)
            and header.label_kind < len(_LABEL_KINDS)
            and 2 <= header.nodes <= MAX_NODES
            and (header.entries % 2 == 0 or header.version == _DIRECTED_VERSION)
            and len(front) % _ALIGNMENT == 0 < header.entries
            and 0 < history.get("max_degree", header.volume) <= header.volume < math.inf
        )
    except (ValueError, TypeError, KeyError, RecursionError):
        sound = False
    if not sound:
        raise damaged("its header makes no sense")
    return header, history


def _labels(header: _Header, arrays: list[NDArray[Any]]) -> Labels:
    kind = _LABEL_KINDS[header.label_kind]
    if kind is TextLabels:
        return TextLabels(*arrays)
    if abs(int(arrays[0][0])) >= EXACT_INTEGERS:
        raise damaged("its first label is out of range")
    if kind is IntegerLabels:
        return IntegerLabels(arrays[0])
    return RangeLabels(header.nodes, int(arrays[0][0]))


def _with_text_labels(graph: Graph) -> Graph:
    try:
        labels, rows = number_objects([str(label) for label in graph.nodes])
    except InputError as error:
        raise OutputError(f"An .lcg file holds labels as text. {error}") from None
    if np.array_equal(rows, np.arange(graph.node_count)):
        return replace(graph, labels=labels)
    return _rebuilt(graph, Rules(relabel=lambda _: Relabelling(labels, rows, [])))


def _rebuilt(graph: Graph, rules: Rules) -> Graph:
    """The graph that these rules make of another graph's edges."""
    collector = Collector()
    for start in range(0, len(graph.indices), _STEP):
        part = slice(start, start + _STEP)
        heads = graph.indices[part]
        if heads.min() < 0 or heads.max() >= graph.node_count:
            raise damaged("a neighbour is out of range")
        first, last = graph.indptr.searchsorted([start, start + len(heads) - 1], "right") - 1
        lengths = np.diff(graph.indptr[first : last + 2].clip(start, part.stop))
        if lengths.min(initial=0) < 0 or lengths.sum() != len(heads):
            raise damaged("a row's offset is out of range")
        tails = np.arange(first, last + 1, dtype=np.int32).repeat(lengths)
        once = graph.directed | (tails < heads)
        ends = np.column_stack([tails[once], heads[once]])
        collector.add(ends, None if graph.weights is None else graph.weights[part][once])
        if graph._cache.mapped:
            graph._cache.mapped.keep_within_bound()
    rules = replace(rules, directed=graph.directed)
    return build_graph(collector.finish(), graph.labels, rules, graph.notes)


def _padding(size: int) -> NDArray[np.uint8]:
    return np.zeros(-size % _ALIGNMENT, dtype=np.uint8)


def _pieces(arrays: list[NDArray[Any]], phase: str, mapped: Mapped | None) -> Iterator[memoryview]:
    """The arrays' bytes, a little at a time, since they may be on disk or in the `mapped` file."""
    done, total = 0, sum(array.nbytes for array in arrays)
    for array in arrays:
        for start in range(0, len(array), _STEP):
            piece = array[start : start + _STEP]
            yield piece.data
            done += piece.nbytes
            current_workspace().report(phase, done, total, "bytes")
            if mapped:
                mapped.keep_within_bound()


def _checksum(pieces: Iterator[memoryview]) -> bytes:
    import hashlib

    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.digest()
