"""Independent pieces of work, side by side. NumPy lets other threads run while it computes."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

THREADS = min(os.cpu_count() or 1, 2)  # they take turns at the Python between NumPy's calls


def in_threads(work: Callable[[Piece], Result], pieces: Iterable[Piece]) -> Iterator[Result]:
    """Like `map`, in the same order. An error or interrupt drops the pieces not yet begun."""
    if THREADS == 1:
        yield from map(work, pieces)
    else:
        with ThreadPoolExecutor(THREADS) as pool:
            yield from pool.map(work, pieces)
