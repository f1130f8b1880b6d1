"""Uploads that arrive together share one transaction.

A study takes one writer at a time, and each commit waits for the disk. Whoever arrives during a
commit therefore joins the next, so the busier a server is, the less each upload costs it.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Generic, TypeVar

from django.db import connection

try:
    from fcntl import LOCK_EX, flock
except ImportError:
    # Windows, which has only one web process.
    flock = None  # type: ignore[assignment]

Item = TypeVar("Item")
Result = TypeVar("Result")
#: Stores several items, and returns a result for each.
Write = Callable[[Sequence[Item]], Sequence[Result]]


@contextmanager
def turn_among_processes() -> Iterator[None]:
    """SQLite's own wait sleeps and looks again, which leaves the database idle between commits."""
    if flock is None or connection.vendor != "sqlite" or connection.in_atomic_block:
        yield
        return
    lock = os.open(f"{connection.settings_dict['NAME']}-uploads", os.O_CREAT | os.O_RDONLY, 0o600)
    try:
        flock(lock, LOCK_EX)
        yield
    finally:
        os.close(lock)


class _Place(Generic[Item, Result]):
    def __init__(self, item: Item) -> None:
        self.item, self.served = item, False
        self.result: Result | None = None
        #: Released once the item is served, or its thread is to write the next group.
        self.called = threading.Lock()
        self.called.acquire()


class GroupCommit(Generic[Item, Result]):
    """`begin` waits for the lock and gives the way to write. Leaving it commits all or none."""

    def __init__(self, begin: Callable[[], AbstractContextManager[Write[Item, Result]]]) -> None:
        self._begin = begin
        self._guard = threading.Lock()
        self._waiting: list[_Place[Item, Result]] = []
        self._writing = False

    def join(self, item: Item) -> Result:
        """Returns once the item is committed, by this thread or by another."""
        place: _Place[Item, Result] = _Place(item)
        with self._guard:
            self._waiting.append(place)
            busy, self._writing = self._writing, True
        if busy:
            place.called.acquire()
        if not place.served:
            self._serve()
        # After a shared failure each tries alone, so that only the cause of it gets the error.
        return self.alone(item) if place.result is None else place.result

    def alone(self, item: Item) -> Result:
        with self._begin() as write:
            return write([item])[0]

    def _serve(self) -> None:
        places: list[_Place[Item, Result]] = []
        try:
            with self._begin() as write:
                # Only now, so that those who came while another process wrote are taken too.
                places = self._take()
                results = write([place.item for place in places])
            for place, result in zip(places, results, strict=True):
                place.result = result
        except Exception:
            if len(places) <= 1:
                raise
        finally:
            for place in places or self._take():
                place.served = True
                place.called.release()
            with self._guard:
                self._writing = bool(self._waiting)
                if self._waiting:
                    self._waiting[0].called.release()

    def _take(self) -> list[_Place[Item, Result]]:
        with self._guard:
            places, self._waiting = self._waiting, []
        return places
