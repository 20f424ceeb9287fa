"""Time contestants over several seeds, in turns, and cut off those that are slow."""

import math
import multiprocessing
import statistics
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection
from time import perf_counter
from typing import Any, NamedTuple

_LEAST_ROUNDS = 3
# A contestant with a query longer than this many seconds keeps the times of its trial.
_SLOW = 2.0


class Timing(NamedTuple):
    seconds: float
    cut_off: bool
    """Then `seconds` is a lower bound."""

    def __str__(self) -> str:
        return ("> " if self.cut_off else "") + figure(1000 * self.seconds)

    def over(self, other: "Timing") -> str:
        return ("> " if self.cut_off else "") + figure(self.seconds / other.seconds) + "×"


class Contestant(NamedTuple):
    query: Callable[[Any], object]
    seeds: Sequence[Any]
    cutoff: float = 60


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def in_turns(*contestants: Contestant, seconds: float = 1.5, turn: float = 0.03) -> list[Timing]:
    """For each, the median over the seeds of each seed's mean wall time.

    They take turns for `seconds`. A turn is a pass over the seeds, or as many as fit into `turn`.
    Short turns and means let the machine's slow spells weigh on all alike. Best times would
    flatter short queries, which fit into its quiet moments.
    """
    times = [_trial(contestant) for contestant in contestants]
    passes: dict[int, list[list[float]]] = {
        place: [] for place, trial in enumerate(times) if max(trial) < _SLOW
    }
    for place in passes:
        _one_pass(contestants[place])
    rounds, end = 0, perf_counter() + seconds
    while passes and (rounds < _LEAST_ROUNDS or perf_counter() < end):
        rounds += 1
        for place, made in passes.items():
            end_of_turn = perf_counter() + turn
            made.append(_one_pass(contestants[place]))
            while perf_counter() + sum(made[-1]) < end_of_turn:
                made.append(_one_pass(contestants[place]))
    for place, made in passes.items():
        times[place] = [statistics.fmean(seed) for seed in zip(*made, strict=True)]
    return [_median(trial, one.cutoff) for trial, one in zip(times, contestants, strict=True)]


def roughly(contestant: Contestant) -> Timing:
    """From one cold pass over the seeds."""
    return _median(_trial(contestant), contestant.cutoff)


def _median(times: list[float], cutoff: float) -> Timing:
    median = statistics.median(times)
    return Timing(cutoff, True) if math.isinf(median) else Timing(median, False)


def _one_pass(contestant: Contestant) -> list[float]:
    return [_time(contestant.query, seed) for seed in contestant.seeds]


def _time(query: Callable[[Any], object], seed: Any) -> float:
    before = perf_counter()
    query(seed)
    return perf_counter() - before


def _trial(contestant: Contestant) -> list[float]:
    """Each seed's time, infinite if it is cut off. It stops once half of them are.

    Queries run in a forked process, since a peer's compiled loop cannot be interrupted.
    """
    query, seeds, cutoff = contestant
    times: list[float] = []
    while len(times) < len(seeds) and times.count(math.inf) <= len(seeds) // 2:
        receiver, sender = multiprocessing.Pipe(duplex=False)
        child = multiprocessing.get_context("fork").Process(
            target=_serve, args=(query, seeds[len(times) :], sender)
        )
        child.start()
        sender.close()
        while len(times) < len(seeds):
            times.append(receiver.recv() if receiver.poll(cutoff) else math.inf)
            if times[-1] == math.inf:
                break
        child.kill()
        child.join()
    return times + [math.inf] * (len(seeds) - len(times))


def _serve(query: Callable[[Any], object], seeds: Sequence[Any], sender: Connection) -> None:
    for seed in seeds:
        sender.send(_time(query, seed))


def medians(*jobs: Callable[[], object], turns: int = 5) -> list[float]:
    """Each job's median seconds. They take turns, after one that is not counted."""
    times = []
    for _ in range(turns + 1):
        for job in jobs:
            started = perf_counter()
            job()
            times.append(perf_counter() - started)
    return [statistics.median(times[len(jobs) + at :: len(jobs)]) for at in range(len(jobs))]


def each(query: Callable[[Any], object], seeds: list[Any]) -> None:
    for seed in seeds:
        query(seed)
