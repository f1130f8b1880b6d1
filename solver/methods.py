"""The published methods of choosing seeds, behind `solver.choose_seeds(method=...)`."""

from collections.abc import Hashable, Iterable
from typing import Any

from solver.algorithms.catalogue import METHODS
from solver.algorithms.observed import as_cascades
from solver.network import Network
from solver.seeding import Seeding, choose_seeds

__all__ = ["METHODS", "seeds_from_cascades"]


def seeds_from_cascades(
    cascades: Iterable[Iterable[Hashable]],
    k: int,
    *,
    people: Iterable[Hashable] | None = None,
    **options: Any,
) -> Seeding:
    """INF-SAMPLE on observed cascades, each the people reached from one random person.

    `people` is the population from which those first people were drawn. Without it, only those
    who appear in a cascade are counted, and the spread is too low by that much. `options` are
    those of `choose_seeds`.
    """
    traces = as_cascades(cascades)
    if people is None:
        people = dict.fromkeys(person for trace in traces for person in trace)
    strangers = Network.from_indices(people, [], [])
    return choose_seeds(strangers, k, 0, method="inf-sample", cascades=traces, **options)
