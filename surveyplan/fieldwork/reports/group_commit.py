"""Uploads that arrive together share one transaction.

A study takes one writer at a time, and each commit waits for the disk. Whoever arrives during a
commit therefore joins the next, so the busier a server is, the less each upload costs it.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass
class _Place(Generic[Item, Result]):
    item: Item
    result: Result | None = None
    served: bool = False


class GroupCommit(Generic[Item, Result]):
    """`write` stores several items, all or none, and returns a result for each."""

    def __init__(self, write: Callable[[Sequence[Item]], Sequence[Result]]) -> None:
        self._write = write
        self._turn = threading.Condition()
        self._waiting: list[_Place[Item, Result]] = []
        self._writing = False

    def join(self, item: Item) -> Result:
        """Returns once the item is committed, by this thread or by another."""
        place: _Place[Item, Result] = _Place(item)
        with self._turn:
            self._waiting.append(place)
            self._turn.wait_for(lambda: place.served or not self._writing)
            places = [] if place.served else self._waiting
            if places:
                self._waiting, self._writing = [], True
        if places:
            self._serve(places)
        # After a shared failure each tries alone, so that only the cause of it gets the error.
        return self._write([item])[0] if place.result is None else place.result

    def _serve(self, places: list[_Place[Item, Result]]) -> None:
        try:
            results = self._write([place.item for place in places])
            for place, result in zip(places, results, strict=True):
                place.result = result
        except Exception:
            if len(places) == 1:
                raise
        finally:
            with self._turn:
                for place in places:
                    place.served = True
                self._writing = False
                self._turn.notify_all()
