"""A batch's messages name options as its caller does, wherever they are written."""

import pytest

from lclust.batch import local
from lclust.batch.many import run_many
from lclust.batch.schedule import LiveFeed
from lclust.core.wording import option, spelling
from tests.batch import tasks

pytestmark = pytest.mark.parametrize(
    ("flags", "spelled"), [(True, "--max-volume"), (False, "`max_volume`")]
)


@pytest.mark.parametrize(("jobs", "start"), [(1, "fork"), (2, "fork"), (2, "spawn")])
def test_on_this_machine(karate, monkeypatch, jobs, start, flags, spelled):
    monkeypatch.setattr(local, "START_METHOD", start)
    with spelling(flags=flags):
        assert list(run_many(karate, tasks.Advice(), [1], jobs=jobs)) == [spelled]


def test_on_dask(dask, karate, flags, spelled):
    with spelling(flags=flags):
        assert list(run_many(karate, tasks.Advice(), [1], scheduler=dask.address)) == [spelled]


def test_in_the_thread_that_reads_a_pipe(flags, spelled):
    with spelling(flags=flags):
        assert LiveFeed(map(option, ["max_volume"])).take(1, wait=True) == [spelled]
