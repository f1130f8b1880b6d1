"""Running kernels side by side.

numba's own parallel layers are unsafe after a fork or from several threads, and a web worker
is both. The kernels release the GIL instead, and share one plain pool.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import count, pairwise
from typing import Any, TypeVar

from solver.checks import whole_number

Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    """The number asked for, or one for each core that this process may use."""
    if threads is not None:
        return whole_number(threads, "The number of threads")
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def split(start: int, end: int, parts: int) -> list[tuple[int, int]]:
    """Cut a range into at most `parts` nearly equal ranges, none of them empty."""
    parts = max(1, min(parts, end - start))
    return list(pairwise(start + (end - start) * part // parts for part in range(parts + 1)))


def in_threads(
    function: Callable[[Any], Result], parts: Sequence[Any], threads: int
) -> list[Result]:
    """`function` of each part, in order. The calling thread works too, so it never just queues."""
    results: list[Any] = [None] * len(parts)
    tickets = count()

    def work() -> None:
        while (index := next(tickets)) < len(parts):
            results[index] = function(parts[index])

    helpers = [_pool(os.getpid()).submit(work) for _ in range(min(threads, len(parts)) - 1)]
    try:
        work()
    finally:
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    return results


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since a forked child inherits the pool but not its threads."""
    return ThreadPoolExecutor(max(4, os.cpu_count() or 1), thread_name_prefix="solver")
