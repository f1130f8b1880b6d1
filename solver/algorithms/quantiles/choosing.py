"""MultiCritMdelta, SimpleGreedy and ProbInf-Heu: seeds for the δ-quantile of reach.

The quantile is not submodular. The first two guess it (λ), and ask greedy for seeds whose mean
reach, counted only up to λ, is δλ.
"""

from math import ceil, inf, log, log2
from typing import Any, NamedTuple

import numpy as np

from solver.algorithms import effort
from solver.algorithms.quantiles import reach
from solver.algorithms.quantiles.costs import ROUNDING, Purse
from solver.algorithms.quantiles.measuring import DELTA, runs_a_guess, surely_reached
from solver.algorithms.quantiles.worlds import draw_worlds
from solver.problem import Choice, Problem
from solver.threads import in_threads, split
from solver.wording import gettext_noop
from solver.work import between

_MODEST_CELLS = 4_000_000
_NOBODY = np.empty(0, dtype=np.int32)


class _Guess(NamedTuple):
    """A λ that proved feasible, with its seeds and their F_λ."""

    cap: int
    order: np.ndarray
    value: float
    divisors: np.ndarray


def multicrit(
    problem: Problem, *, delta: float = DELTA, relax: bool = False, **prices: Any
) -> Choice:
    """Algorithm 2: the largest feasible λ, by bisection."""
    search = _Search(problem, Purse.of(problem.network, problem.k, **prices), delta, relax)
    best, high, step = search.first_guess(), problem.n + 1, 0
    while high - best.cap > 1:
        middle = (best.cap + high) // 2
        search.progress(
            step / ceil(log2(problem.n)),
            gettext_noop("Trying for {middle:,} people").format(middle=middle),
        )
        if guess := search.attempt(middle):
            best = guess
        else:
            high = middle
        step += 1
    return search.conclude(best)


def simple_greedy(
    problem: Problem, *, delta: float = DELTA, relax: bool = False, **prices: Any
) -> Choice:
    """Algorithm 1: the best F_λ over every λ, leaving out only those that cannot win."""
    search = _Search(problem, Purse.of(problem.network, problem.k, **prices), delta, relax, cells=0)
    top = int(min(problem.n, search.best_possible_mean() / delta * ROUNDING))
    effort.require_time(
        problem,
        2 * top * search.alone.size,
        gettext_noop("Trying {top:,} numbers of people in turn").format(top=top),
        gettext_noop("Use the method multicrit, or fix a small number of samples (--samples)."),
    )
    best, cap = search.first_guess(), top
    # F_λ is at most λ, and passes δλ by at most one seed's reach: no smaller λ can win.
    one_seed = float(search.alone.mean(axis=0).max())
    while min(cap, delta * cap + one_seed) > best.value:
        search.progress(
            (top - cap) / (top - best.value),
            gettext_noop("Trying for {cap:,} people").format(cap=cap),
        )
        caps = range(cap, max(cap - 2 * problem.threads, 0), -1)
        for guess in in_threads(search.attempt, caps, problem.threads):
            if guess and guess.value > best.value:
                best = guess
        cap = caps[-1] - 1
    return search.conclude(best)


def probinf(problem: Problem, *, delta: float = DELTA, **prices: Any) -> Choice:
    """Section 5's heuristic. On shared samples, Algorithm 3's bisection is an order statistic."""
    purse = Purse.of(problem.network, problem.k, **prices)
    search, most = _Search(problem, purse, delta, relax=False), purse.most_seeds(1)
    effort.require_time(
        problem,
        2 * most * search.alone.size,
        gettext_noop("Choosing {most:,} seeds this way").format(most=most),
    )
    rank = search.count - ceil(delta * search.count / ROUNDING)
    tries = []
    for divisors in purse.divisors:
        reached, totals = search.outcome(_NOBODY)
        order: list[int] = []
        while len(order) < most:
            search.progress(
                len(order) / most,
                gettext_noop("Choosing seed {seed:,}").format(seed=len(order) + 1),
            )
            fits = purse.costs <= purse.budget * ROUNDING - purse.costs[order].sum()
            fits[order] = False
            if not fits.any():
                break
            gains = search.gains(reached)
            mean_gain = gains.mean(axis=0)
            gains += totals[:, None]
            gains.partition(rank, axis=0)
            sure_gain = gains[rank] - np.partition(totals, rank)[rank]
            # The quantile often does not move at all, so the mean settles a draw.
            ranking = np.lexsort((-mean_gain / divisors, -sure_gain / divisors, ~fits))
            order.append(int(ranking[0]))
            reach.add_seed(search.worlds, order[-1], reached, totals)
        tries.append((np.partition(totals, rank)[rank], totals.sum(), order))
    return search.choice(
        np.array(max(tries)[2]), {"guarantee": gettext_noop("None: this is a heuristic.")}
    )


def _worlds_needed(problem: Problem, cells: int) -> float:
    """M of Theorem 4.1. By default, as many as fit in `cells`, or the experiments' 100 ln n."""
    if problem.samples:
        return problem.samples
    n, eta = max(problem.n, 2), problem.epsilon or effort.EPSILON
    theorem = 3 * (log(n) + log(log2(n))) / eta / eta
    return theorem if problem.epsilon else min(theorem, max(100 * log(n), cells / n))


class _Search:
    """The sampled worlds of one run, and what the three methods ask of them."""

    def __init__(
        self, problem: Problem, purse: Purse, delta: float, relax: bool, cells: int = _MODEST_CELLS
    ) -> None:
        self.problem, self.purse, self.delta, self.relax = problem, purse, delta, relax
        self.progress = between(problem.progress, 0.3, 0.8)
        self.count = ceil(min(_worlds_needed(problem, cells), 1e30))
        self.worlds = draw_worlds(problem, self.count, between(problem.progress, 0, 0.3))
        self.alone = self.gains(self.outcome(_NOBODY)[0])

    def outcome(self, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which groups these seeds reach, and how many people in each world."""
        reached = np.zeros(len(self.worlds.sizes), dtype=bool)
        totals = np.zeros(self.count, dtype=np.int64)
        for person in order.tolist():
            reach.add_seed(self.worlds, person, reached, totals)
        return reached, totals

    def gains(self, reached: np.ndarray) -> np.ndarray:
        gains, threads = np.empty((self.count, self.problem.n), np.int32), self.problem.threads
        in_threads(
            lambda part: reach.all_gains(self.worlds, reached, *part, gains),
            split(0, self.count, threads),
            threads,
        )
        return gains

    def overspend(self, cap: int) -> float:
        return max(1.0, log(self.count * cap)) if self.relax else 1.0

    def greedy(
        self, cap: int, goal: float, divisors: np.ndarray, start: np.ndarray, factor: float = 1.0
    ) -> tuple[np.ndarray, float]:
        purse = self.purse
        budget, most = purse.budget * factor, int(purse.k * factor)
        return reach.capped_greedy(
            self.worlds, self.alone, cap, goal, start, purse.costs, divisors, budget, most
        )

    def attempt(self, cap: int) -> _Guess | None:
        goal = self.delta * cap
        for divisors in self.purse.divisors:
            order, value = self.greedy(cap, goal, divisors, _NOBODY, self.overspend(cap))
            if value * ROUNDING >= goal:
                return _Guess(cap, order, value, divisors)
        return None

    def first_guess(self) -> _Guess:
        guess = self.attempt(1)
        assert guess, "any seed reaches one person"
        return guess

    def best_possible_mean(self) -> float:
        """No seeds within the limits reach more on average, by submodularity."""
        n = self.problem.n
        order, mean = self.greedy(n, inf, self.purse.divisors[0], _NOBODY)
        gains = np.sort(self.gains(self.outcome(order)[0]).mean(axis=0))[::-1]
        return mean + float(gains[: self.purse.most_seeds(self.overspend(n))].sum())

    def conclude(self, guess: _Guess) -> Choice:
        """Spend what the guess left over: more seeds can only raise the quantile."""
        order = guess.order
        for cap in (guess.cap, self.problem.n):
            order, _ = self.greedy(cap, inf, guess.divisors, order)
        if not self.purse.priced and len(order) < self.problem.k:
            others = np.setdiff1d(np.arange(self.problem.n), order)
            order = np.concatenate((order, others[: self.problem.k - len(order)]))
        words = gettext_noop(
            "In the sampled networks, these seeds reach {least:,} people or more with "
            "probability {half:g} or more."
        )
        if self.relax and not self.purse.priced:
            words = gettext_noop(
                "In the sampled networks, these seeds reach {least:,} people or more with "
                "probability {half:g} or more. No {k:,} seeds reach more than {most:,} with "
                "probability {delta:g}."
            )
        guarantee = words.format(
            least=ceil(self.delta * guess.cap / 2),
            half=self.delta / 2,
            k=self.problem.k,
            most=guess.cap,
            delta=self.delta,
        )
        return self.choice(order, {"lambda": guess.cap, "guarantee": guarantee})

    def choice(self, order: np.ndarray, details: dict[str, Any]) -> Choice:
        problem = self.problem
        runs = runs_a_guess(problem.n, effort.EPSILON, effort.failure_chance(problem, None))
        at_least, _ = surely_reached(
            problem, order, self.delta, runs, between(problem.progress, 0.8, 1)
        )
        details |= {"delta": self.delta, "at_least": at_least}
        if self.purse.priced:
            details |= {"cost": float(self.purse.costs[order].sum()), "budget": self.purse.budget}
        return Choice(order, self.count, details)
