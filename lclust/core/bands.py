"""Blocks of edges to sorted CSR rows, by a distribution sort that works in memory or on disk.

The rows are cut into bands of about equally many entries. Each edge is dealt to the bands of its
ends, and each band is then sorted, merged and moved down within the same arrays. Blocks and bands
are independent, so threads share them out, and only those in hand need to be in memory. The sort
is stable, so the result depends neither on the threads nor on the sizes of blocks and bands.
"""

from __future__ import annotations

import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core import _csr
from lclust.core.parallel import ordered_map, thread_count
from lclust.core.workspace import allocate, current_workspace, shortened

_BLOCK_EDGES = 1 << 18
_MOST_BLOCK_EDGES = 1 << 22
"""On disk, larger blocks make for fewer and longer writes."""
_BAND_ENTRIES = 1 << 17
"""A band of this size is sorted within the processor's cache."""
_MOST_BANDS = 1 << 9
"""Dealing to more bands than this misses the cache."""
_BAND_ROW_BITS = 16
_GROUP_BITS = 14
"""Bands are planned from the counts of 2^14 groups of rows, if those are fine enough."""
_LEAST_BUFFERS = 16 << 20
"""The bytes that are used under a smaller bound, which would make the writes too short."""


class Block(NamedTuple):
    """Some edges. Building may overwrite `ends`."""

    ends: NDArray[np.int32]
    """One row of two ends for each edge."""
    weights: NDArray[np.float64] | None

    def parts(self, size: int) -> Iterator[tuple[slice, Block]]:
        """The block in parts, each of which is in memory."""
        for start in range(0, len(self.ends), size):
            part = slice(start, start + size)
            yield part, Block(self.ends[part], None if self.weights is None else self.weights[part])


class SpilledBlocks(list[Block]):
    """Blocks on disk. A `for` loop gets them in parts, and what it changes in `ends` is saved."""

    def __iter__(self) -> Iterator[Block]:
        for stored in self[:]:
            for part, block in stored.parts(_BLOCK_EDGES):
                before = block.ends.copy()
                yield block
                if not np.array_equal(before, block.ends):
                    stored.ends[part] = block.ends


class Rows(NamedTuple):
    """Consecutive rows in CSR form, with what was counted in making them."""

    first: int
    starts: NDArray[np.int64]
    neighbours: NDArray[np.int32]
    weights: NDArray[np.float64] | None
    counts: dict[str, int]

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + len(self.starts) - 1)


class Bands:
    """A graph's rows while they are built. Call `deal`, then `rewrite` once or more."""

    def __init__(
        self, blocks: list[Block], nodes: int, *, weighted: bool, mirrored: bool, drops_zeros: bool
    ) -> None:
        """Plan the bands. With `mirrored`, an edge stands in the rows of both its ends."""
        self._workspace, self._nodes, self._sides = current_workspace(), nodes, 1 + mirrored
        self._types = [np.uint16, np.int32, np.float64][: 2 + weighted]
        """Those of an entry's row (its low bits), neighbour and weight."""
        self._edges = sum(len(block.ends) for block in blocks[:])
        self._on_disk = not self._workspace.holds(self._edges, weighted)
        band = max(_BAND_ENTRIES, self._sides * self._edges // _MOST_BANDS)
        self._block_edges, self._sorted_at_once = _BLOCK_EDGES, 8 * band
        if self._on_disk:
            # The entries that fit a thread's share. It has several blocks or bands in hand.
            share = max(self._workspace.memory, _LEAST_BUFFERS) / thread_count()
            room = int(share) // sum(np.dtype(kind).itemsize for kind in self._types)
            self._block_edges, band = min(room // 16, _MOST_BLOCK_EDGES), min(band, room // 32)
            self._sorted_at_once = 2 * band

        # Count the entries of groups of 2^shift rows, and of smaller ones if some are crowded. One
        # hub may have an entry for each node, so a group that has fewer is not worth dividing.
        shift = min(max(nodes.bit_length() - _GROUP_BITS, 0), _BAND_ROW_BITS)
        while True:
            groups = np.arange(((nodes - 1) >> shift) + 1, dtype=np.int32)
            dealer = _csr.Dealer(groups, shift, nodes, mirrored, drops_zeros)
            sizes = self._count(blocks, dealer, len(groups))
            if shift == 0 or sizes.max() <= max(self._sorted_at_once // 2, nodes // 4):
                break
            shift = max(shift - 5, 0)
        # A band opens at every `band` entries, and wherever the low bits of the rows start again.
        starts, wraps = sizes.cumsum() - sizes, groups >> (_BAND_ROW_BITS - shift)
        opens = np.diff(starts // band + wraps, prepend=-1) > 0
        bands = opens.cumsum(dtype=np.int32) - 1
        self._dealer = _csr.Dealer(bands, shift, nodes, mirrored, drops_zeros)
        self._first_rows: list[int] = [*(np.flatnonzero(opens) << shift).tolist(), nodes]
        self._starts: list[int] = [*starts[opens].tolist(), int(sizes.sum())]

    @property
    def entries(self) -> int:
        return self._starts[-1]

    def _count(self, blocks: list[Block], dealer: _csr.Dealer, bins: int) -> NDArray[np.int64]:
        """The number of entries in each of the dealer's bins."""
        by_thread: dict[int, NDArray[np.int64]] = defaultdict(lambda: np.zeros(bins, np.int64))

        def count(block: Block) -> tuple[int, ...]:
            return len(block.ends), *dealer.count(*block, by_thread[threading.get_ident()])

        self.counts: Counter[str] = Counter()
        """The edges that were read, and those that were dropped or merged, by cause."""
        parts = (block for stored in blocks[:] for _, block in stored.parts(self._block_edges))
        for edges, loops, zeros in ordered_map(count, parts):
            self.counts.update(read=edges, loops=loops, zeros=zeros)
            self._workspace.report("Counting", self.counts["read"], self._edges, "edges")
        return sum(by_thread.values(), np.zeros(bins, np.int64))

    def deal(self, blocks: list[Block]) -> None:
        """Put each entry in its band. `blocks` is emptied, to free its room on the way."""
        on_disk = self._on_disk
        stores = self._stores = [allocate((self.entries,), kind, on_disk) for kind in self._types]
        if not on_disk:
            stores[1] = _in_huge_pages(self.entries)
        self.indices, self.weights = stores[1], stores[2] if len(stores) > 2 else None
        self.indptr = np.zeros(self._nodes + 1, dtype=np.int64)
        cursors = np.array(self._starts[:-1], dtype=np.int64)

        def drained() -> Iterator[Block]:
            while blocks:
                yield from (block for _, block in blocks.pop(0).parts(self._block_edges))

        def reserve(block: Block) -> tuple[Block, NDArray[np.int64], NDArray[np.int64]]:
            """Where the block's run of entries starts in each band, and how long it is."""
            starts = cursors.copy()
            self._dealer.count(*block, cursors)
            return block, starts, cursors - starts

        def place(job: tuple[Block, NDArray[np.int64], Any]) -> int:
            block, starts, sizes = job
            if not on_disk:
                self._dealer.deal(*block, starts, *stores)
                return len(block.ends)
            buffers = [np.empty(sizes.sum(), kind) for kind in self._types]
            offsets = sizes.cumsum() - sizes
            runs = np.column_stack([starts, offsets, sizes])[sizes > 0].tolist()
            self._dealer.deal(*block, offsets, *buffers)
            for store, buffer in zip(stores, buffers, strict=True):
                for start, offset, size in runs:
                    store[start : start + size] = buffer[offset : offset + size]
            return len(block.ends)

        if on_disk or thread_count() > 1:
            placed: Iterator[int] = ordered_map(place, map(reserve, drained()))
        else:  # Each block goes on from the last one's cursors, so none need be counted again.
            placed = (place((block, cursors, None)) for block in drained())
        for done in accumulate(placed):
            self._workspace.report("Distributing", done, self._edges, "edges")

    def merged(self, band: int, rule: _csr.Merge) -> Rows:
        """A dealt band's rows, sorted and without repeats.

        A row may have any number of repeats, so a large band is merged a part at a time.
        """
        first, last = self._first_rows[band : band + 2]
        start, end = self._starts[band : band + 2]
        starts, counts = np.zeros(last - first + 1, dtype=np.int64), Counter[str]()
        held: list[Any] = [np.empty(0, kind) for kind in self._types]
        while start < end:
            stop = min(start + max(self._sorted_at_once, len(held[0])), end)
            added = [store[start:stop] for store in self._stores]
            held = list(map(np.append, held, added)) if len(held[0]) else added
            counts.update(_csr.merge(first, starts, self._nodes, rule, stop == end, *held))
            held, start = [array[: starts[-1]] for array in held], stop
        return Rows(first, starts, held[1], held[2] if len(held) > 2 else None, dict(counts))

    def written(self, band: int) -> Rows:
        """A band's rows, as the last `rewrite` left them."""
        first, last = self._first_rows[band : band + 2]
        part = slice(*self._starts[band : band + 2])
        starts = np.append(0, self.indptr[first + 1 : last + 1] - part.start)
        weights = None if self.weights is None else self.weights[part]
        return Rows(first, starts, self.indices[part], weights, {})

    def rewrite(self, phase: str, rows_of: Callable[[int], Rows]) -> None:
        """Replace each band by `rows_of(band)`, which has no more entries, and close the gaps."""
        starts, counts = [0], Counter[str]()
        for band, rows in enumerate(ordered_map(rows_of, range(len(self._starts) - 1)), 1):
            part = slice(starts[-1], starts[-1] + len(rows.neighbours))
            self.indptr[1:][rows.span] = rows.starts[1:] + part.start
            self.indices[part] = rows.neighbours
            if self.weights is not None:
                self.weights[part] = rows.weights
            starts.append(part.stop)
            counts.update(rows.counts)
            done, total = (at // self._sides for at in (self._starts[band], self.entries))
            self._workspace.report(phase, done, total, "edges")
        del rows  # It may be a view of the arrays that are shortened.
        self._starts, self._stores = starts, []
        self.counts.update({name: count // self._sides for name, count in counts.items()})
        self.indices = shortened(self.indices, self.entries)
        self.weights = None if self.weights is None else shortened(self.weights, self.entries)


def _in_huge_pages(entries: int) -> NDArray[np.int32]:
    """An array in NumPy's memory, which queries read faster. Threads share out its page faults."""
    array, step = np.empty(entries, np.int32), 1 << 20
    parts = (array[start : start + step : 1 << 9] for start in range(0, entries, step))
    list(ordered_map(lambda part: np.copyto(part, 0), parts))
    return array
