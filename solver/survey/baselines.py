"""Other ways to choose seeds, for comparison."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from solver.network import Network
from solver.survey.answers import ANSWERED, NO_ANSWER, Answers
from solver.survey.coins import People
from solver.survey.design import check_seed_count
from solver.survey.ways import Interview


def random_seeds(n: int, k: int, *, seed: int = 0, excluded: ArrayLike = ()) -> People:
    """`k` of the `n` people, drawn at random."""
    candidates = np.flatnonzero(~np.isin(np.arange(n), excluded))
    check_seed_count(k, len(candidates))
    return np.random.default_rng(seed).choice(candidates, k, replace=False)


def one_hop_seeds(
    contacts: Callable[[int], ArrayLike],
    n: int,
    k: int,
    *,
    seed: int = 0,
    excluded: ArrayLike = (),
    shuffle: bool = True,
) -> People:
    """Ask people at random for one random contact each, until `k` different people are named.

    `contacts` gives a person's list: `network.influencers`, or `answers.contacts`. If the lists
    run out, the remaining seeds are drawn at random. Without `shuffle`, lists are taken in order,
    for a caller who has drawn the order already.
    """
    free = ~np.isin(np.arange(n), excluded)
    check_seed_count(k, int(free.sum()))
    random = np.random.default_rng(seed)
    seeds: list[int] = []
    for person in random.permutation(n) if shuffle else range(n):
        listed = np.asarray(contacts(person), np.int64)
        listed = listed[listed >= 0]
        if len(listed) and free[contact := random.choice(listed)]:
            free[contact] = False
            seeds.append(contact)
            if len(seeds) == k:
                break
    rest = random.choice(np.flatnonzero(free), k - len(seeds), replace=False)
    return np.concatenate([np.array(seeds, np.int64), rest])


def most_named_seeds(interview: Interview, order: People, interviews: int, k: int) -> People:
    """The `k` named most often in a random sample. `order` is everyone as drawn."""
    answers = Answers(len(order))
    _sample(interview, order, interviews, answers)
    times_named = np.bincount(answers.named()[1], minlength=answers.n)
    # Ties go to those drawn last, so that the sample itself is not favoured.
    return order[np.argsort(times_named[order], kind="stable")][::-1][:k]


def change_sample(interview: Interview, order: People, interviews: int, directed: bool) -> Network:
    """The ties seen by the sampler of CHANGE (Wilder et al. 2018), between places in `order`.

    It interviews half at random, then one random contact of each. Lists are in random order, so
    that is the first who is free. Interviews that are left over go to more people at random.
    """
    answers = Answers(len(order))
    sample, taken = _sample(interview, order, (interviews + 1) // 2, answers), answers.states.copy()
    leads: list[int] = []
    for person in sample:
        listed = answers.contacts(person)
        if len(free := listed[taken[listed] == NO_ANSWER]):
            leads.append(free[0])
            taken[free[0]] = ANSWERED
    interview(np.array(leads[: interviews // 2], np.int64), answers)
    _sample(interview, order, interviews, answers)
    respondents, contacts = np.argsort(order)[np.array(answers.named())]
    return Network.from_indices(range(answers.n), contacts, respondents, directed=directed)


def _sample(interview: Interview, order: People, interviews: int, answers: Answers) -> People:
    """Go down `order` until there are so many answers, and return the respondents."""
    while left := interviews - int(answers.answered.sum()):
        if not len(people := order[answers.states[order] == NO_ANSWER][:left]):
            break
        interview(people, answers)
    return order[answers.answered[order]]
