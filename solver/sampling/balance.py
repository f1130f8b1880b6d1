"""Seeds for several values of p at once, none of which is known to be the true one."""

from collections.abc import Sequence

import numpy as np

from solver.constraints import Rules
from solver.sampling.greedy import greedy
from solver.sampling.sets import Sets
from solver.threads import in_threads

#: Sets, what covering each is worth, and what those already seeded reach whatever is chosen.
Sample = tuple[Sets, np.ndarray, float]

_TURNS, _STRIDE = 10, 1.5


def worst_share(
    samples: Sequence[Sample], n: int, k: int, rules: Rules, threads: int = 1
) -> np.ndarray:
    """The k people whose lowest share of the best reach, over the samples, is highest.

    Greedy maximises a weighted mean of the shares, and the weight moves to whichever sample does
    worst. Of all the choices made on the way, the one with the highest worst share is returned.
    """
    longer = [
        greedy(sets, n, 2 * k + 10, rules=rules, set_weights=worth, threads=threads).order
        for sets, worth, _ in samples
    ]
    # Whoever is near the top for no p cannot be a good compromise, and most people are not.
    people = np.unique(np.concatenate(longer))
    few = in_threads(lambda sample: _among(people, n, *sample), samples, threads)
    sites = None if rules.sites is None else rules.sites[people]
    rules = Rules(rules.eligible[people], rules.already_seeded[:0], sites, rules.quotas)
    choices = [people.searchsorted(order[:k]) for order in longer]

    def reach(order: np.ndarray) -> np.ndarray:
        hits = (sets.first_hits(order, len(people)) < len(order) for sets, _, _ in few)
        return np.array(
            [worth[hit].sum() + sure for (_, worth, sure), hit in zip(few, hits, strict=True)]
        )

    reaches = [reach(order) for order in choices]
    best = np.maximum(np.max(reaches, 0), 1e-12)
    joined, weights = Sets.joined([sets for sets, _, _ in few]), np.ones(len(few))
    for turn in range(_TURNS):
        worths = [worth * scale for (_, worth, _), scale in zip(few, weights / best, strict=True)]
        cover = greedy(joined, len(people), k, rules=rules, set_weights=np.concatenate(worths))
        choices.append(cover.order)
        reaches.append(reach(cover.order))
        behind = (reaches[-1] / best).max() - reaches[-1] / best
        if behind.max() < 1e-3:
            break
        weights *= np.exp(_STRIDE / (1 + turn) * behind / behind.max())
    return people[choices[int((np.array(reaches) / best).min(1).argmax())]].astype(np.int32)


def _among(people: np.ndarray, n: int, sets: Sets, worth: np.ndarray, sure: float) -> Sample:
    """The sets that hold any of `people`, with only those members, numbered by their place."""
    place = np.full(n, -1, np.int32)
    place[people] = np.arange(len(people))
    members = place[sets.members]
    at = np.flatnonzero(members >= 0)
    holders, sizes = np.unique(sets.starts.searchsorted(at, "right") - 1, return_counts=True)
    return Sets(np.concatenate(([0], np.cumsum(sizes))), members[at]), worth[holders], sure
