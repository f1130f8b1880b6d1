"""Reverse sampling to a budget of steps (Borgs, Brautbar, Chayes and Lucier 2014).

Both budgets carry the factor k that the first version of the paper left out. A step is one
person or one tie that a plain search would look at, however few our sampler really does.
"""

import time
from collections.abc import Callable
from math import ceil, inf, log
from typing import Any

import numpy as np

from solver.algorithms import effort
from solver.compiling import kernel
from solver.errors import InputError
from solver.problem import Choice, Problem
from solver.randomness import stream_key
from solver.sampling.greedy import greedy
from solver.sampling.sets import Sets
from solver.wording import gettext_noop
from solver.work import Progress, between, no_progress

C = 48 * 6**3
#: The chance that one run, without amplification, misses its guarantee.
FAILURE = 2 / 5
_FIRST_STEPS = 1024
# A run that is stopped from outside gets this many times the default effort, and ends by itself
# there, since every set stays in memory.
_PATIENCE = 16


def borgs(problem: Problem, *, amplify: bool = False, failure: float | None = None) -> Choice:
    """Algorithm 1, and with `amplify` or `failure` the repetitions of section 3.1."""
    pilot, log_n = effort.Pilot.of(problem), log(max(problem.n, 2))
    ell, repeats = 1.0, 1
    if amplify or failure is not None:
        failure = effort.failure_chance(problem, failure)
        ell = max(1.0, log(1 / failure) / log_n)
        repeats = ceil(ell * log_n - 1e-9)
    if problem.samples:
        sets, steps = _fixed(problem, pilot)
        details = {"steps": steps, "guarantee": effort.FIXED_EFFORT}
        return Choice(greedy(sets, problem.n, problem.k).order, sets.size, details)
    scale = ell * _unit(problem)
    epsilon = problem.epsilon or max(
        effort.EPSILON, (scale / (pilot.modest * pilot.steps)) ** (1 / 3)
    )
    budget = scale / epsilon / epsilon / epsilon
    pilot.require(repeats * budget / pilot.steps, kept=min(repeats, 2) * budget / pilot.steps)
    best, drawn = Sets.of([]), 0
    for repeat in range(repeats):
        progress = between(problem.progress, 0.9 * repeat / repeats, 0.9 * (repeat + 1) / repeats)
        sets = _Hypergraph(problem, pilot, f"borgs/{repeat}").build(budget, progress)
        drawn += sets.size
        # A run fails by drawing too few sets, so the one with the most is the one to trust.
        best = max(best, sets, key=lambda each: each.size)
    problem.progress(0.9, gettext_noop("Choosing seeds"))
    details = {
        "epsilon": epsilon,
        "steps": ceil(budget),
        "repeats": repeats,
        "samples_kept": best.size,
        "guarantee": effort.guarantee(effort.GREEDY_SHARE - epsilon, failure or FAILURE),
    }
    return Choice(greedy(best, problem.n, problem.k).order, drawn, details)


def sublinear(problem: Problem, *, beta: float | None = None) -> Choice:
    """Algorithm 2."""
    pilot = effort.Pilot.of(problem)
    if problem.samples:
        return _flexible_choice(problem, *_fixed(problem, pilot), fixed=True)
    full = C * _unit(problem)
    budget = beta * full if beta else min(full, pilot.modest * pilot.steps)
    pilot.require(
        budget / pilot.steps,
        advice=gettext_noop("Use a smaller beta, or fix the number of samples (--samples)."),
    )
    sets = _Hypergraph(problem, pilot, "borgs/0").build(budget, between(problem.progress, 0, 0.9))
    return _flexible_choice(problem, sets, ceil(budget))


class _Stopped(Exception):
    pass


def anytime(
    problem: Problem, *, seconds: float | None = None, stop: Callable[[], bool] | None = None
) -> Choice:
    """Section 4.1: Algorithm 2's answer each time the steps double, and the last when stopped.

    It is stopped by `seconds`, by `stop`, by Ctrl-C, or by its own budget.
    """
    began = time.monotonic()
    pilot = effort.Pilot.of(problem)
    if problem.samples:
        pilot.require(problem.samples)
    sets = problem.samples or pilot.modest * (1 if seconds is None else _PATIENCE)
    budget = min(C * _unit(problem), sets * pilot.steps)
    graph, steps = _Hypergraph(problem, pilot, "borgs/0"), _FIRST_STEPS

    def watch(share: float, message: str) -> None:
        passed = time.monotonic() - began
        if seconds is not None and passed >= seconds:
            raise _Stopped("time")
        if stop is not None and stop():
            raise _Stopped("request")
        done = max(steps * (1 + share) / budget, passed / (seconds or inf))
        problem.progress(
            0.9 * min(done, 1),
            gettext_noop("Improving on the seeds from {steps:,} steps").format(steps=steps),
        )

    choice, reason = _flexible_choice(problem, graph.build(steps, no_progress), steps), "budget"
    try:
        while 2 * steps <= budget:
            watch(0, "")
            try:
                more = graph.build(2 * steps, watch)
            except _NoRoom:
                raise _Stopped("memory") from None
            choice, steps = _flexible_choice(problem, more, 2 * steps), 2 * steps
    except _Stopped as stopped:
        reason = str(stopped)
    except KeyboardInterrupt:
        reason = "request"
    choice.details["stopped_by"] = reason
    return choice


def _unit(problem: Problem) -> float:
    """144 k (m + n) ln n, of which both budgets are multiples."""
    return 144 * problem.k * (problem.network.arc_count + problem.n) * log(max(problem.n, 2))


def _fixed(problem: Problem, pilot: effort.Pilot) -> tuple[Sets, int]:
    assert problem.samples
    pilot.require(problem.samples)
    pool = problem.collection("borgs/0").grow(problem.samples, between(problem.progress, 0, 0.9))
    return pool.sets, _spend(*pool.sets, problem.network.in_degrees, inf)[1]


def _flexible_choice(problem: Problem, sets: Sets, steps: int, *, fixed: bool = False) -> Choice:
    """Lines 3 to 10 of Algorithm 2.

    Few sets for many steps means large sets, and then a random member is likely to be a good seed.
    """
    cover = greedy(sets, problem.n, problem.k)
    order = cover.order.copy()
    drawn = np.random.default_rng(stream_key(problem.seed, "borgs/member")).choice(sets.members)
    sure_of_best = problem.k == 1 and cover.covered > 2 * C * log(max(problem.n, 2))
    if not sure_of_best and drawn not in order[:-1]:
        order[-1] = drawn
    beta = steps / (C * _unit(problem))
    details: dict[str, Any] = {"beta": beta, "steps": steps}
    details["guarantee"] = (
        effort.FIXED_EFFORT if fixed else effort.guarantee(min(beta, 1 / 4), FAILURE)
    )
    return Choice(order, sets.size, details)


class _NoRoom(InputError):
    pass


class _Hypergraph:
    """BuildHypergraph, which can be resumed with a larger budget."""

    def __init__(self, problem: Problem, pilot: effort.Pilot, stream: str) -> None:
        self._pool, self._pilot = problem.collection(stream), pilot
        self._degrees = problem.network.in_degrees

    def build(self, budget: float, progress: Progress) -> Sets:
        """The sets up to and including the one that spends the last step."""
        pool, pilot = self._pool, self._pilot
        while True:
            count, spent = _spend(*pool.sets, self._degrees, float(budget))
            if spent >= budget:
                return pool.sets.part(0, count)
            each = spent / count if count > 1000 else pilot.steps
            size = count + 1.02 * (budget - spent) / each + 16
            try:
                pilot.require(size)
            except InputError as error:
                raise _NoRoom(error) from None
            pool.grow(size, between(progress, spent / budget, 1))


@kernel
def _spend(
    starts: np.ndarray, members: np.ndarray, degrees: np.ndarray, budget: float
) -> tuple[int, int]:
    """How many sets it takes to spend the budget, and their steps."""
    steps = 0
    for index in range(len(starts) - 1):
        for place in range(starts[index], starts[index + 1]):
            steps += 1 + degrees[members[place]]
        if steps >= budget:
            return index + 1, steps
    return len(starts) - 1, steps
