"""TIM and TIM+ (Tang, Xiao and Shi 2014): bound the best spread from below, then sample."""

from math import ceil, log, log2
from typing import Any

import numpy as np

from solver.algorithms import effort
from solver.problem import Choice, Problem
from solver.sampling.greedy import greedy
from solver.sampling.sets import Sets
from solver.wording import gettext_noop
from solver.work import between


def tim_plus(problem: Problem, *, failure: float | None = None) -> Choice:
    return tim(problem, failure=failure, refine=True)


def tim(problem: Problem, *, failure: float | None = None, refine: bool = False) -> Choice:
    pilot = effort.Pilot.of(problem)
    details: dict[str, Any] = {"guarantee": effort.FIXED_EFFORT}
    theta, spent = problem.samples, 0
    if theta is None:
        n, epsilon = problem.n, problem.epsilon or effort.EPSILON
        failure = effort.failure_chance(problem, failure)
        # Each of the two or three phases fails with chance n^-ℓ.
        ell = log((3 if refine else 2) / failure) / log(max(n, 2))
        scale = (8 + 2 * epsilon) * n * (ell * log(max(n, 2)) + problem.log_choices + log(2))
        scale = scale / epsilon / epsilon
        pilot.require(scale / n)
        kpt, last_batch, spent = _estimate_kpt(problem, ell)
        details = {"epsilon": epsilon, "ell": ell, "kpt": kpt}
        if refine:
            kpt, drawn = _refine_kpt(problem, pilot, ell, epsilon, kpt, last_batch)
            details["kpt_plus"] = kpt
            spent += drawn
        theta = ceil(scale / kpt)
        details["theta"] = theta
        details["guarantee"] = effort.guarantee(effort.GREEDY_SHARE - epsilon, failure)
    pilot.require(theta)
    pool = problem.collection("tim").grow(theta, between(problem.progress, 0.1, 0.9))
    problem.progress(0.9, gettext_noop("Choosing seeds"))
    return Choice(greedy(pool.sets, problem.n, problem.k).order, spent + theta, details)


def _estimate_kpt(problem: Problem, ell: float) -> tuple[float, Sets, int]:
    """Algorithm 2: KPT*, its last batch of sets, and the number of sets drawn.

    KPT is the mean spread of k people drawn by in-degree, so the best seeds reach no fewer.
    """
    n, m = problem.n, max(problem.network.arc_count, 1)
    batch, drawn = Sets.of([]), 0
    for i in range(1, int(log2(n))):
        pool = problem.collection(f"kpt/{i}").grow(
            (6 * ell * log(n) + 6 * log(log2(n))) * 2**i,
            lambda *_: problem.progress(0, gettext_noop("Estimating the best spread")),
        )
        batch, drawn = pool.sets, drawn + len(pool)
        kappa = float(np.mean(1 - (1 - pool.widths() / m) ** problem.k))
        if kappa > 2.0**-i:
            return n * kappa / 2, batch, drawn
    return 1.0, batch, drawn


def _refine_kpt(
    problem: Problem, pilot: effort.Pilot, ell: float, epsilon: float, kpt: float, batch: Sets
) -> tuple[float, int]:
    """Algorithm 3: KPT⁺, from the spread of greedy's seeds on the last batch."""
    n, k = problem.n, problem.k
    slack = 5 * (ell * epsilon**2 / (k + ell)) ** (1 / 3)
    size = (2 + slack) * ell * n * log(max(n, 2)) / slack**2 / kpt
    pilot.require(size)
    fresh = problem.collection("kpt/refine", stop_at=greedy(batch, n, k).order)
    fresh.grow(size, between(problem.progress, 0, 0.1))
    return max(kpt, fresh.estimate(fresh.stopped) / (1 + slack)), len(fresh)
