"""How much memory this process may use, and how a mapped file is paged into it."""

from __future__ import annotations

import mmap
import os
import re
import sys
import threading
import time
import weakref
from contextlib import suppress
from pathlib import Path
from typing import IO

_ASSUMED_MEMORY = 4 << 30
_CGROUPS = Path("/sys/fs/cgroup")
_PROC = Path("/proc")

_LEAST_WATCHED_BYTES = 4 << 20
_PROBES = 16
_FAULTED_SHARE = 0.05
"""Once so much of a file has come a page at a time, reading ahead is the cheaper way to go on."""
_WATCH_SECONDS = 0.01
_FETCHED_AT_ONCE = 16 << 20
_watched: weakref.WeakSet[mmap.mmap] = weakref.WeakSet()


def usable_memory() -> int:
    """The bytes that this process may still take: of the machine, its container and its limits."""
    if sys.platform == "win32":
        import ctypes

        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX, which starts with its own size
        known = ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return int(status[2]) if known else _ASSUMED_MEMORY
    import resource

    physical = os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE
    limits = [_kilobytes(_PROC / "meminfo", "MemAvailable") or physical, *_container_limits()]
    for kind, field in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            limits.append(limit - _kilobytes(_PROC / "self/status", field))
    return max(min(limits), 0)


def _kilobytes(path: Path, field: str) -> int:
    """A field such as `VmSize: 12 kB` in bytes, or 0 where there is none."""
    with suppress(OSError):
        if found := re.search(rf"^{field}:\s*(\d+) kB", path.read_text(errors="replace"), re.M):
            return 1024 * int(found[1])
    return 0


def _container_limits() -> list[int]:
    """Those of the process's control groups and their ancestors, in versions 1 and 2."""
    groups, limits = ["/"], []
    with suppress(OSError):
        groups += re.findall(r"^\d+:(?:memory)?:(/.*)", (_PROC / "self/cgroup").read_text(), re.M)
    for group in groups:
        for folder in (own := Path(group[1:]), *own.parents):
            version_1 = _CGROUPS / "memory" / folder / "memory.limit_in_bytes"
            for path in (
                version_1,
                _CGROUPS / folder / "memory.max",
                _CGROUPS / folder / "memory.high",
            ):
                with suppress(OSError, ValueError):
                    limits.append(int(path.read_text()))
    return limits


def page_on_demand(memory: mmap.mmap, file: IO[bytes]) -> None:
    """Read only the touched pages of a file that is not yet cached, until many have been touched.

    The system's read-ahead would fetch much of the file for one local query, but a batch or a pass
    over the whole graph needs it. A thread that counts page faults tells them apart, whichever
    code is reading. A file that is larger than memory never gets read-ahead back, since the pages
    read ahead would only evict each other.
    """
    if sys.platform != "linux" or len(memory) < _LEAST_WATCHED_BYTES:
        return
    before = _page_faults()
    memory.madvise(mmap.MADV_RANDOM)
    memory[:: len(memory) // _PROBES]
    if _page_faults() == before:
        read_ahead(memory)
    elif len(memory) < usable_memory():
        _watched.add(memory)
        limit = before + _FAULTED_SHARE * len(memory) / mmap.PAGESIZE
        arguments = (weakref.ref(memory), os.dup(file.fileno()), limit)
        threading.Thread(target=_watch, args=arguments, daemon=True).start()


def read_ahead(memory: mmap.mmap) -> None:
    """Undo `page_on_demand`."""
    _watched.discard(memory)
    if sys.platform == "linux":
        memory.madvise(mmap.MADV_NORMAL)


def release(memory: mmap.mmap) -> None:
    """Take a mapped file's pages out of this process's memory. They stay in the system's cache."""
    if sys.platform != "win32":
        memory.madvise(mmap.MADV_DONTNEED)


def _watch(reference: weakref.ref[mmap.mmap], descriptor: int, limit: float) -> None:
    with suppress(OSError), open(descriptor, "rb") as file, open(os.devnull, "wb") as nowhere:
        while reference() in _watched and _page_faults() < limit:
            time.sleep(_WATCH_SECONDS)
        if (memory := reference()) is None:
            return
        read_ahead(memory)
        # Fetching the rest in order, beside the queries, makes up for the slow start.
        for start in range(0, len(memory), _FETCHED_AT_ONCE):
            os.sendfile(nowhere.fileno(), file.fileno(), start, _FETCHED_AT_ONCE)


def _page_faults() -> int:
    """Those of this process that had to wait for a disk."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_majflt


def read_all_ahead() -> None:
    """Undo `page_on_demand` for every file that fits in memory, since a batch is about to run."""
    for memory in list(_watched):
        read_ahead(memory)


if sys.platform == "linux":
    # Workers would not inherit the watching threads.
    os.register_at_fork(before=read_all_ahead)
