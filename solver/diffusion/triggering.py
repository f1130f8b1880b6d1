"""The walks for a caller's own triggering distribution, which is Python and so not compiled."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from solver.diffusion.models import Triggering
from solver.errors import InputError
from solver.network import Network


def draw_world(network: Network, model: Triggering, key: int, number: int) -> Callable:
    """One random live-edge graph, drawn only where it is looked at: person -> their triggers."""
    generator = np.random.default_rng([key, number])

    @cache
    def triggers(person: int) -> list[int]:
        influencers = network.influencers(person).tolist()
        if not influencers:
            return []
        index = {network.labels[other]: other for other in influencers}
        label = network.labels[person]
        drawn = model(label, list(index), generator)
        if not isinstance(drawn, Iterable) or not (chosen := set(drawn)) <= index.keys():
            raise InputError(
                "A triggering distribution must return a list of the person's own influencers, "
                f"but for {label!r} it returned {drawn!r}."
            )
        return sorted(index[name] for name in chosen)

    return triggers


def reverse_set(triggers: Callable, root: int) -> list[int]:
    return _closure([root], triggers)


def cascade(network: Network, triggers: Callable, seeds: list[int]) -> list[int]:
    starts, people, _ = network.outgoing

    def won(person: int) -> list[int]:
        others = people[starts[person] : starts[person + 1]].tolist()
        return [other for other in others if person in triggers(other)]

    return _closure(seeds, won)


def _closure(first: list[int], step: Callable[[int], list[int]]) -> list[int]:
    found, seen = list(first), set(first)
    for person in found:
        new = [other for other in step(person) if other not in seen]
        seen.update(new)
        found.extend(new)
    return found
