"""Work in threads behaves as a plain loop would, and can be stopped."""

import threading
import time

import pytest

from demolib.threads import in_threads


@pytest.fixture(autouse=True, params=[1, 2])
def threads(request, monkeypatch):
    monkeypatch.setattr("demolib.threads.THREADS", request.param)


def test_results_keep_their_order():
    def slowest_first(k):
        time.sleep(0.05 * (k == 0))
        return k

    assert list(in_threads(slowest_first, range(9))) == list(range(9))


def test_the_first_error_is_the_one_raised():
    def fail(k):
        time.sleep(0.05 * (k == 0))
        raise ValueError(f"piece {k}")

    with pytest.raises(ValueError, match="piece 0"):
        list(in_threads(fail, range(9)))


def test_an_interrupt_drops_the_rest_and_leaves_no_thread():
    begun, before = [], set(threading.enumerate())

    def work(k):
        begun.append(k)
        time.sleep(0.05)

    with pytest.raises(KeyboardInterrupt):
        for _ in in_threads(work, range(1_000)):
            raise KeyboardInterrupt
    assert len(begun) < 1_000 and set(threading.enumerate()) <= before
