"""Choosing seeds with no network at all, from cascades that were seen to happen."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from solver.errors import InputError

if TYPE_CHECKING:
    from solver.seeding import Seeding


def seeds_from_cascades(
    cascades: Iterable[Iterable[Hashable]],
    k: int,
    *,
    people: Iterable[Hashable] | None = None,
    **options: Any,
) -> "Seeding":
    """INF-SAMPLE on observed cascades, each the people reached from one random person.

    `people` is the population from which those first people were drawn. Without it, only those
    who appear in a cascade are counted, and the spread is too low by that much. `options` are
    those of `choose_seeds`.
    """
    from solver import Network, choose_seeds

    traces = as_cascades(cascades)
    if people is None:
        people = dict.fromkeys(person for trace in traces for person in trace)
    strangers = Network.from_indices(people, [], [])
    return choose_seeds(strangers, k, 0, method="inf-sample", cascades=traces, **options)


def as_cascades(cascades: Any) -> list[list[Hashable]]:
    """Lists of people, none of them empty and with nobody in one twice."""
    try:
        rows = list(cascades)
        if any(isinstance(row, str | bytes) for row in rows):
            raise TypeError
        traces = [list(dict.fromkeys(row)) for row in rows]
    except TypeError:
        raise InputError("Give cascades as a list, each of them a list of people.") from None
    if not traces or not all(traces):
        raise InputError("Give at least one cascade, and in each at least the person it began at.")
    return traces
