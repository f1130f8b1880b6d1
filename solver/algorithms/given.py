"""The seeds of a method that measures seeds rather than chooses them."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from solver.auto.stopping import auto
from solver.errors import InputError
from solver.problem import Problem
from solver.wording import gettext_noop
from solver.work import between


def seeds_to_measure(problem: Problem, seeds: Iterable[Hashable] | None) -> np.ndarray:
    """The caller's seeds, or else those of the default method."""
    if seeds is None:
        progress = between(problem.progress, 0, 0.2)
        return auto(replace(problem, epsilon=None, samples=None, progress=progress)).order
    order = problem.network.index_of(seeds)
    people, counts = np.unique(order, return_counts=True)
    if len(people) < len(order):
        twice = problem.network.labels[people[counts.argmax()]]
        raise InputError(
            gettext_noop("Person {twice!r} is among the seeds more than once.").format(twice=twice)
        )
    if len(order) != problem.k:
        raise InputError(
            gettext_noop("k is {k:,}, but the list of seeds holds {listed:,}.").format(
                k=problem.k, listed=len(order)
            )
        )
    return order
