import threading

import pytest

from lclust.core import parallel


@pytest.fixture(params=[1, 4], autouse=True)
def cores(request, monkeypatch):
    monkeypatch.setattr(parallel, "available_cores", lambda: request.param)
    before = threading.active_count()
    yield request.param
    assert threading.active_count() <= before and parallel.thread_count() == request.param


def test_results_come_in_order_from_several_threads(cores):
    meeting, threads = threading.Barrier(min(cores, 2), timeout=30), set()

    def square(number):
        threads.add(threading.get_ident())
        if number in (20, 21):
            meeting.wait()
        return number**2

    assert list(parallel.ordered_map(square, range(100))) == [n**2 for n in range(100)]
    assert (len(threads) > 1) == (cores > 1)


@pytest.mark.parametrize(("bad_item", "error"), [(30, ZeroDivisionError), (99, KeyError)])
def test_the_first_error_in_order_is_raised_after_all_results_before_it(bad_item, error):
    def items():
        yield from range(32)
        raise KeyError

    found = []
    with pytest.raises(error):
        found.extend(parallel.ordered_map(lambda n: 1 / (bad_item - n), items()))
    assert len(found) == min(bad_item, 32)


def test_reading_ahead_gives_every_piece_and_then_its_error():
    pieces = [b"%d" % number for number in range(30)]
    assert list(parallel.read_ahead([b"after the end", b"", *pieces[::-1]].pop)) == pieces
    found = []
    with pytest.raises(IndexError):
        found.extend(parallel.read_ahead(pieces[::-1].pop))
    assert found == pieces
