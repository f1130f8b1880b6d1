"""How a long computation tells its caller where it is, and hands parts of itself out."""

from collections.abc import Callable, Sequence
from typing import Any

#: Called with the share done, from 0 to 1, and a few plain words. To cancel, raise from it.
Progress = Callable[[float, str], None]

#: Applies a module-level function to parts made of dataclasses, arrays and plain values, anywhere
#: and in any order, and returns the results in the order of the parts. Each part carries its own
#: seed, so where it runs cannot change the answer.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]


def no_progress(share: float, message: str) -> None:
    """The `Progress` of a caller who is not watching."""


def map_here(function: Callable[[Any], Any], parts: Sequence[Any]) -> list[Any]:
    """The `Mapper` that runs every part in this process."""
    return [function(part) for part in parts]


def between(progress: Progress, start: float, end: float) -> Progress:
    """The `Progress` of one step that takes up the stretch from `start` to `end` of the whole."""
    return lambda share, message: progress(start + (end - start) * share, message)
