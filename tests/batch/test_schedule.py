import itertools
import random

import pytest

from lclust.batch import schedule
from lclust.batch.schedule import Feed
from lclust.batch.work import Finished


class UnrulyPool:
    """Finishes chunks in any order, in part, and at any speed."""

    chunk_seconds = 1.0

    def __init__(self, slots, chance):
        self.slots, self.window, self.chance = slots, 8 * slots, chance
        self.running = {}
        self.answered = []

    def submit(self, key, chunk):
        self.running[key] = list(chunk)
        assert len(self.running) <= self.slots

    def pick(self):
        return self.chance.choice(list(self.running))

    def collect(self, timeout):
        if timeout is not None and self.chance.random() < 0.5:
            return []
        chunk = self.running.pop(key := self.pick())
        front = chunk if self.chance.random() < 0.7 else chunk[: self.chance.randint(1, len(chunk))]
        self.answered += front
        return [(key, Finished(front, 10 ** self.chance.uniform(-3, 1)))]


@pytest.mark.parametrize("seed", range(40))
def test_each_seed_is_answered_once_and_in_order(seed):
    chance = random.Random(seed)
    pool, count = UnrulyPool(chance.randint(1, 6), chance), chance.choice([0, 1, 7, 3000])
    runs = schedule.in_order(pool, Feed(range(count)))
    assert list(itertools.chain.from_iterable(runs)) == list(range(count))
    assert sorted(pool.answered) == list(range(count))


def test_a_slow_first_seed_bounds_what_is_read_ahead():
    pool = UnrulyPool(3, random.Random(0))
    pool.pick = lambda: max(pool.running)
    endless = itertools.count()
    assert next(schedule.in_order(pool, Feed(endless))) == [0]
    assert 3 < next(endless) <= pool.window * schedule._LARGEST_CHUNK
