"""The spread of chosen seeds, on samples that had no part in choosing them.

A method's own estimate is too high, since it picked whoever was lucky in its samples.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from solver.problem import Problem
from solver.sampling.collection import Collection
from solver.work import between

#: The standard error that a reported spread aims for, as a share of it.
PRECISION = 0.005


@dataclass(frozen=True, eq=False)
class Measurement:
    curve: np.ndarray  # the spread of the first 1, 2, ... seeds
    share: float  # of the samples that all the seeds cover
    size: int
    total: float  # the spread that covering every sample stands for

    def lower_bound(self, log_risk: float) -> float:
        """Above the true spread with chance at most exp(-log_risk), as in OPIM-C."""
        a, covered = log_risk, self.share * self.size
        least = max(0.0, (sqrt(covered + 2 * a / 9) - sqrt(a / 2)) ** 2 - a / 18)
        return float(self.curve[-1]) - (covered - min(covered, least)) * self.total / self.size


def fresh_sets(problem: Problem, order: np.ndarray, stream: str) -> Collection:
    """A set that meets the first seed counts for every prefix, so it need not be finished."""
    return problem.collection(stream, order[:1], skip_singles=True)


def read(problem: Problem, sets: Collection, order: np.ndarray) -> Measurement:
    hits = np.bincount(sets.sets.first_hits(order, problem.n), minlength=len(order) + 1)
    shares = (sets.stopped + np.cumsum(hits[:-1])) / len(sets)
    alone = sets.alone[problem.rules.already_seeded].sum() + np.cumsum(sets.alone[order])
    return Measurement(alone + shares * sets.total, float(shares[-1]), len(sets), sets.total)


def most_work(problem: Problem) -> int:
    """The people worth visiting to measure a spread: a fraction of a second's work."""
    return 50_000 if callable(problem.diffusion.model) else 20_000_000


def size_for(precision: float, spread: float, share: float, total: float) -> float:
    """How many samples give a standard error of `precision` times the spread."""
    return share * (1 - share) * (total / max(precision * spread, 1e-15 * total, 1e-300)) ** 2


def measure(problem: Problem, order: np.ndarray) -> np.ndarray:
    """The spread of each prefix of `order`."""
    if not len(order):
        return np.empty(0)
    sets, size = fresh_sets(problem, order, "measure"), 256
    progress = between(problem.progress, 1, 1)
    mean_weight = problem.rules.total / problem.n
    while True:
        result = read(problem, sets.grow(size, progress, stratified=True), order)
        # One sample's worth of doubt, so that a share of 0 or 1 is not taken for certain.
        share = (result.share * size + 1) / (size + 2)
        wanted = size_for(
            PRECISION, max(result.curve[-1], share * result.total), share, result.total
        )
        # An abandoned set may have been as large as the first seed's reach; guess a part of it.
        work = 1 + (sets.members + sets.stopped * result.curve[0] / mean_weight / 20) / size
        wanted = min(wanted, most_work(problem) / work)
        if wanted <= 1.2 * size:
            return result.curve
        size = int(min(wanted, 32 * size))
