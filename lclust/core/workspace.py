"""Where a graph is built: in memory, or beyond a bound in temporary files."""

from __future__ import annotations

import math
import mmap
import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lclust.core.errors import OutputError

_LEAST_MAPPED_BYTES = 1 << 22


@dataclass(frozen=True, slots=True)
class Workspace:
    """`with workspace.entered():` applies it to every graph that is read within."""

    memory: float = math.inf
    """The bytes that edges may take in memory."""
    folder: str | None = None
    """The place for temporary files."""
    report: Callable[[str, int, int, str], None] = lambda phase, done, total, unit: None
    """Told the name of a phase, and how many of its "edges" or "bytes" are done."""

    @contextmanager
    def entered(self) -> Iterator[None]:
        token = _CURRENT.set(self)
        try:
            yield
        finally:
            _CURRENT.reset(token)

    def holds(self, edges: int, weighted: bool) -> bool:
        """Whether so many edges fit in memory twice over: as they were read, and as CSR entries."""
        return edges * (48 if weighted else 24) <= self.memory


_CURRENT = ContextVar("workspace", default=Workspace())  # noqa: B039


def current_workspace() -> Workspace:
    return _CURRENT.get()


def allocate(shape: tuple[int, ...], dtype: DTypeLike, on_disk: bool) -> NDArray[Any]:
    """An array that is not filled in. One on disk can do only what `FileArray` can.

    One in memory takes it page by page as it is filled, and gives it back when it is freed.
    NumPy's own would take huge pages, and the C library might keep them.
    """
    if on_disk:
        return cast("NDArray[Any]", FileArray(shape, dtype))
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size < _LEAST_MAPPED_BYTES:
        return np.empty(shape, dtype)
    try:
        return np.ndarray(shape, dtype, mmap.mmap(-1, size, access=mmap.ACCESS_COPY))
    except OSError:
        raise MemoryError from None


def shortened(array: NDArray[Any], length: int) -> NDArray[Any]:
    """The start of an array. The rest is given back, so the array itself must not be used again."""
    pages: Any = array
    while isinstance(pages, np.ndarray):
        pages = pages.base
    if not isinstance(pages, mmap.mmap):
        array.resize((length, *array.shape[1:]), refcheck=False)
        return array
    kept = array[:length]
    start = kept.nbytes + -kept.nbytes % mmap.PAGESIZE
    if sys.platform != "win32" and start < len(pages):
        pages.madvise(mmap.MADV_DONTNEED, start)
    return kept


class FileArray:
    """An array in a temporary file, which the system deletes however the process ends.

    Slices are copied in and out, from any thread. A mapping would count towards the process's
    memory, and would end it with SIGBUS on a full disk.
    """

    def __init__(self, shape: tuple[int, ...], dtype: DTypeLike) -> None:
        import tempfile

        self.shape, self.dtype = shape, np.dtype(dtype)
        self._item_bytes = self.dtype.itemsize * math.prod(shape[1:])
        self._folder, self._lock = (
            current_workspace().folder or tempfile.gettempdir(),
            threading.Lock(),
        )
        try:
            self._file = tempfile.TemporaryFile(dir=self._folder, buffering=0)  # noqa: SIM115
        except OSError as error:
            raise self._failure(error) from None
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self.shape[0]

    @property
    def nbytes(self) -> int:
        return len(self) * self._item_bytes

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, slice) or key.step is not None:
            return np.memmap(self._file, self.dtype, "r", shape=self.shape)[key]
        start, stop, _ = key.indices(len(self))
        values = np.empty((max(stop - start, 0), *self.shape[1:]), self.dtype)
        self._transfer(self._file.readinto, start, values)
        return values

    def __setitem__(self, key: slice, values: NDArray[Any]) -> None:
        self._transfer(self._file.write, key.start, np.ascontiguousarray(values, self.dtype))

    def resize(self, shape: tuple[int, ...], refcheck: bool) -> None:
        """Shrink, as `ndarray.resize` does."""
        self.shape = shape
        self._file.truncate(self.nbytes)

    def _transfer(self, move: Callable[[Any], Any], start: int, values: NDArray[Any]) -> None:
        rest = values.reshape(-1).view(np.uint8).data
        try:
            with self._lock:
                self._file.seek(start * self._item_bytes)
                while rest:
                    if not (moved := move(rest)):
                        raise OSError("it is cut short")
                    rest = rest[moved:]
        except OSError as error:
            raise self._failure(error) from None

    def _failure(self, error: OSError) -> OutputError:
        return OutputError(
            f"Cannot keep the edges in a temporary file in {self._folder}: "
            f"{error.strerror or error}. Free some space there, or write to another disk."
        )
