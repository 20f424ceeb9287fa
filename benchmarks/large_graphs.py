"""Large graphs: reading on one core and on two, converting in bounded memory, and cold queries.

With --large, a billion edges are converted from a pipe and queried. That needs 25 GB of disk.
"""

from __future__ import annotations

import filecmp
import gzip
import multiprocessing
import os
import shutil
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from benchmarks import power_law
from benchmarks.harness import Settings, print_table, verdict
from benchmarks.loading import ratio_row

FIRST_LABEL = 10**7
STREAMED_NODES = 5 * 10**7
# Undoes what lclust does on opening a file, to show what the system's read-ahead would cost.
WITH_READ_AHEAD = """
import lclust.cli, lclust.io.paging
lclust.io.paging.page_on_demand = lambda *_: None
lclust.cli.main()
"""


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    bytes_read: int
    """From the disk, as the system counts them."""
    temporary_bytes: int


def command(
    *arguments: object, cores: int = 2, pipe: Iterable[bytes] = (), read_ahead: bool = False
) -> Usage:
    """Run one whole command. Its peak memory is never less than this process's."""
    start, done, temporary = time.perf_counter(), threading.Event(), [0]
    program = ["-c", WITH_READ_AHEAD] if read_ahead else ["-m", "lclust"]
    allowed = ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))
    process = subprocess.Popen(
        ["taskset", "-c", allowed, sys.executable, *program, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )

    def feed(file: IO[bytes]) -> None:
        with file:
            file.writelines(pipe)

    def watch_disk() -> None:
        while not done.wait(0.5):
            with suppress(OSError):
                files = [path.stat() for path in Path(f"/proc/{process.pid}/fd").iterdir()]
                unnamed = {file.st_ino: 512 * file.st_blocks for file in files if not file.st_nlink}
                temporary.append(sum(unnamed.values()))

    threading.Thread(target=feed, args=[process.stdin]).start()
    threading.Thread(target=watch_disk).start()
    _, process.returncode, used = os.wait4(process.pid, 0)
    done.set()
    if process.returncode:
        raise RuntimeError(f"lclust {arguments} failed.")
    seconds, cpu = time.perf_counter() - start, used.ru_utime + used.ru_stime
    return Usage(seconds, cpu, 1024 * used.ru_maxrss, 512 * used.ru_inblock, max(temporary))


def cold(name: str, path: Path, *options: object, read_ahead: bool = False) -> Usage:
    """A command on a file that is not in the system's cache."""
    with path.open("rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    return command(name, path, *options, read_ahead=read_ahead)


def median(runs: Iterable[Usage]) -> Usage:
    return Usage(*map(statistics.median, zip(*runs, strict=True)))


def core_rows(path: Path, seed: str = "5", repeats: int = 5) -> list[list[object]]:
    query = ("cluster", path, "--seed", seed, "--phi", 0.5)
    runs = [[command(*query, cores=cores) for cores in (1, 2)] for _ in range(repeats)]
    one, two = map(median, zip(*runs, strict=True))
    name = f"`cluster` on {path.name}"
    return [
        ratio_row(f"{name}: one core against two", one.seconds, two.seconds, least=1.5),
        [f"{name}: peak memory on two", f"{two.peak_bytes / 1e6:.0f} MB", "", ""],
    ]


def convert_rows(text: Path, binary: Path, repeats: int = 3) -> list[list[object]]:
    other = binary.with_name("bounded.lcg")
    runs = [
        [command("convert", text, binary), command("convert", text, other, "--memory", "200M")]
        for _ in range(repeats)
    ]
    free, bounded = map(median, zip(*runs, strict=True))
    same = filecmp.cmp(binary, other, shallow=False)
    other.unlink()
    peaks = f"{bounded.peak_bytes / 1e6:.0f} MB / {free.peak_bytes / 1e6:.0f} MB"
    name = "`convert --memory 200M` against no bound"
    return [
        ratio_row(name, bounded.seconds, free.seconds, most=2),
        [f"{name}: peak memory", peaks, "under 300 MB", verdict(bounded.peak_bytes < 300e6)],
        [f"{name}: the files", "the same" if same else "differ", "the same", verdict(same)],
    ]


def cold_rows(path: Path, repeats: int = 9) -> list[list[object]]:
    first = [cold("ppr", path, "--seed", seed, "--eps", 1e-4) for seed in range(1, 10)]
    share = max(run.bytes_read for run in first) / path.stat().st_size
    name = "A cold `ppr --eps 1e-4`: the most of the file that one of nine seeds reads"
    rows: list[list[object]] = [[name, f"{share:.1%}", "at most 5%", verdict(share <= 0.05)]]
    for line in (
        "ppr --seed 5 --eps 1e-4",
        "ppr --sample 300 --eps 1e-4",
        "ppr --sample 300 --eps 1e-4 --jobs 1",
        "ppr --seed 5 --eps 1e-7",
        "info",
    ):
        verb, *options = line.split()
        runs = [
            [cold(verb, path, *options, read_ahead=ahead) for ahead in (False, True)]
            for _ in range(repeats)
        ]
        own, usual = map(median, zip(*runs, strict=True))
        name = f"A cold `{line}`, against read-ahead"
        rows.append(ratio_row(name, own.seconds, usual.seconds, most=1.2))
    return rows


def streamed_edges(count: int, nodes: int) -> Iterator[bytes]:
    """Lines of 8-digit labels: 70% of the edges within groups of 200, and the rest to hubs."""
    random, part = np.random.default_rng(0), 10**5
    quads = np.frombuffer("".join(f"{number:04}" for number in range(10**4)).encode(), "<u4")
    lines = np.empty((part, 2), [("high", "<u4"), ("low", "<u4"), ("end", "S1")])
    lines["end"] = [b" ", b"\n"]
    inner = part * 7 // 10
    for _ in range(count // part):
        ends = np.repeat(random.integers(nodes, size=(part, 1)), 2, axis=1)
        ends[:inner, 1] += random.integers(200, size=inner) - ends[:inner, 0] % 200
        ends[inner:, 1] = np.square(random.random(part - inner)) * nodes
        # A prime factor scatters each group over the labels.
        high, low = np.divmod((ends * 7_368_787 % nodes + FIRST_LABEL).astype(np.uint32), 10**4)
        lines["high"], lines["low"] = quads.take(high), quads.take(low)
        yield lines.tobytes()


def billion_rows(folder: Path) -> Iterator[list[object]]:
    def row(name: str, used: Usage) -> list[object]:
        sizes = (used.peak_bytes, used.bytes_read, used.temporary_bytes)
        times = (f"{used.seconds:.2f} s", f"{used.cpu_seconds:.2f} s")
        return [name, *times, *(f"{size / 1e6:,.0f} MB" for size in sizes)]

    path, edges = folder / "billion.lcg", streamed_edges(10**9, STREAMED_NODES)
    used = command("convert", "-", path, "--memory", "1G", pipe=edges)
    yield row(f"`convert - --memory 1G`, to {path.stat().st_size / 1e9:.2f} GB", used)
    for line in ("ppr --eps 1e-4", "ppr", "cluster --phi 0.4"):
        verb, *options = line.split()
        seeds = range(FIRST_LABEL + 1, FIRST_LABEL + 6)
        yield row(f"`{line}`, cold", median(cold(verb, path, "--seed", s, *options) for s in seeds))
    yield row("`info`, cold", cold("info", path))
    batch = ("ppr", path, "--sample", 10_000, "--eps", 1e-4, "--top", 20, "--format", "json")
    yield row("`ppr --sample 10000 --eps 1e-4`, cached", command(*batch))


def run(settings: Settings) -> None:
    if sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2:
        print("Skipped: the suite of large graphs needs Linux and two cores.")
        return
    if settings.large:
        header = ["command", "time", "CPU time", "peak memory", "read from disk", "temporary files"]
        print_table("A billion edges", header, list(billion_rows(settings.scratch)))
        return
    text, packed, binary = (settings.scratch / f"hubs.{end}" for end in ("txt", "txt.gz", "lcg"))
    # In a process of its own, since commands inherit the peak memory of this one.
    named = settings.scratch / "named-hubs.txt"
    for path, line in ((text, "%d %d\n"), (named, "user%d user%d\n")):
        writer = multiprocessing.Process(target=power_law.write, args=[path], kwargs={"line": line})
        writer.start()
        writer.join()
    with text.open("rb") as source, gzip.open(packed, "wb", compresslevel=6) as target:
        shutil.copyfileobj(source, target)
    rows = core_rows(text) + core_rows(packed) + core_rows(named, "user5")
    rows += convert_rows(text, binary) + cold_rows(binary)
    print_table("A graph with hubs", ["what", "measured", "target", ""], rows)
