"""Time one contestant over several seeds, and cut it off if it is slow."""

import math
import multiprocessing
import statistics
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection
from time import perf_counter
from typing import Any, NamedTuple

# A contestant makes up to this many passes over the seeds, while it has used under a second.
_PASSES = 5


class Timing(NamedTuple):
    seconds: float
    cut_off: bool
    """Then `seconds` is a lower bound."""

    def __str__(self) -> str:
        return ("> " if self.cut_off else "") + figure(1000 * self.seconds)

    def over(self, other: "Timing") -> str:
        return ("> " if self.cut_off else "") + figure(self.seconds / other.seconds) + "×"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def median_time(query: Callable[[Any], object], seeds: Sequence[Any], cutoff: float) -> Timing:
    """The median over the seeds of each one's best wall time.

    Queries run in a forked process, since a peer's compiled loop cannot be interrupted.
    """
    best = [math.inf] * len(seeds)
    pending = list(range(len(seeds)))
    while pending and len(seeds) - len(pending) - sum(map(math.isfinite, best)) <= len(seeds) // 2:
        receiver, sender = multiprocessing.Pipe(duplex=False)
        child = multiprocessing.get_context("fork").Process(
            target=_serve, args=(query, {index: seeds[index] for index in pending}, sender)
        )
        child.start()
        sender.close()
        while receiver.poll(cutoff) and (message := receiver.recv()):
            index, seconds = message
            best[index] = min(best[index], seconds)
        child.kill()
        child.join()
        # The first seed without a time is the one that was cut off.
        pending = [index for index in pending if math.isinf(best[index])][1:]
    median = statistics.median(best)
    return Timing(cutoff, True) if math.isinf(median) else Timing(median, False)


def _serve(query: Callable[[Any], object], seeds: dict[int, Any], sender: Connection) -> None:
    started = perf_counter()
    for _ in range(_PASSES):
        for index, seed in seeds.items():
            before = perf_counter()
            query(seed)
            sender.send((index, perf_counter() - before))
        if perf_counter() - started > 1:
            break
    sender.send(None)
