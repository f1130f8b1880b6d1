"""The spread of chosen seeds, on samples that had no part in choosing them.

A method's own estimate is too high, since it picked whoever was lucky in its samples.
"""

from math import sqrt
from typing import Self

import numpy as np

from solver.diffusion.forward import simulate
from solver.network import Network
from solver.problem import Problem
from solver.work import Progress, between

#: The standard error that a reported spread aims for, as a share of it.
PRECISION = 0.005
# Fewer cascades than this say too little about their own error.
_FEWEST_RUNS = 24


class Measurement:
    def __init__(self, problem: Problem, order: np.ndarray, stream: str) -> None:
        # A set that meets the first seed counts for every prefix, so it need not be finished.
        self.sets = problem.collection(stream, order[:1], skip_singles=True)
        alone = self.sets.alone
        self._known = alone[problem.rules.already_seeded].sum() + np.cumsum(alone[order])
        self._problem = problem
        self._order, self._hits = order, np.zeros(len(order), dtype=np.int64)

    def extend(self, size: int, progress: Progress) -> Self:
        self._hits += self.sets.tally(self._order, size, progress)
        return self

    @property
    def covered(self) -> int:
        return self.sets.stopped + int(self._hits.sum())

    @property
    def curve(self) -> np.ndarray:
        """The spread of the first 1, 2, ... seeds."""
        return self._known + self.sets.estimate(1) * (self.sets.stopped + np.cumsum(self._hits))

    @property
    def share(self) -> float:
        """Of the sets that are covered, with one set's doubt so that it is never 0 or 1."""
        return (self.covered + 1) / (len(self.sets) + 2)

    def sharpened(self, precision: float) -> np.ndarray:
        """The curve, scaled to the mean of some cascades if the sets fell short of `precision`.

        Where cascades are large a set is dear and says only yes or no, while one cascade is much
        like the next.
        """
        problem, curve = self._problem, self.curve
        error = self.sets.total * sqrt(self.share * (1 - self.share) / len(self.sets))
        if not curve[-1] or error <= 1.5 * precision * curve[-1] or not cascades_are_cheap(problem):
            return curve
        reached = curve[-1] / problem.rules.total * problem.n
        runs, most = _FEWEST_RUNS, most_work(problem) / max(reached, problem.k)
        while True:
            result = simulate(
                problem.diffusion,
                np.concatenate((problem.rules.already_seeded, self._order)),
                runs=runs,
                weights=problem.rules.weights,
                seed=problem.seed,
                stream="measure by cascades",
                threads=problem.threads,
                progress=between(problem.progress, 1, 1),
            )
            own_error = result.sizes.std(ddof=1) / sqrt(runs)
            # A few cascades can all miss a rare large one, and look precise for it.
            agrees = abs(result.mean - curve[-1]) <= 4 * (error + own_error)
            if (agrees and own_error <= precision * result.mean) or 4 * runs > most:
                return curve * (result.mean / curve[-1]) if agrees and own_error < error else curve
            runs *= 4

    def lower_bound(self, log_risk: float) -> float:
        """Above the true spread with chance at most exp(-log_risk), as in OPIM-C."""
        a = log_risk
        least = (sqrt(self.covered + 2 * a / 9) - sqrt(a / 2)) ** 2 - a / 18
        return float(self._known[-1] + self.sets.estimate(min(max(least, 0), self.covered)))


def cascades_are_cheap(problem: Problem) -> bool:
    """Whether walking forwards needs no table as large as the network."""
    return problem.diffusion.kind.independent and not isinstance(problem.diffusion.p, str)


def share_walked(network: Network, person: int) -> float:
    """Roughly how much of a huge set is walked before it meets `person`."""
    return float(
        np.clip(network.arc_count / network.n / (network.out_degrees[person] + 1), 0.1, 0.5)
    )


def most_work(problem: Problem) -> int:
    """The people worth visiting to measure a spread: a fraction of a second's work."""
    return 30_000 if callable(problem.diffusion.model) else 8_000_000


def size_for(precision: float, spread: float, share: float, total: float) -> float:
    """How many samples give a standard error of `precision` times the spread.

    `share` of them are covered, and covering all of them would stand for a spread of `total`.
    """
    if not total:
        return 0.0
    return share * (1 - share) / max(precision * spread / total, 1e-15) ** 2


def measure(problem: Problem, order: np.ndarray) -> np.ndarray:
    """The spread of each prefix of `order`."""
    if not len(order):
        return np.empty(0)
    result, size = Measurement(problem, order, "measure"), 256
    sets, mean_weight = result.sets, problem.rules.total / problem.n
    walked = share_walked(problem.network, order[0])
    while True:
        curve = result.extend(size, between(problem.progress, 1, 1)).curve
        share = result.share
        wanted = size_for(PRECISION, max(curve[-1], share * sets.total), share, sets.total)
        unseen = sets.stopped * walked * curve[0] / mean_weight
        wanted = min(wanted, 3 * most_work(problem) / (1 + (sets.members + unseen) / size))
        if wanted <= 1.2 * size:
            return result.sharpened(PRECISION)
        size = int(min(wanted, 32 * size))
