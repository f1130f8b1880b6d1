"""LISA and EIVA (Nguyen et al.): the reach of every number of seeds, from one run."""

from collections.abc import Hashable, Iterable
from math import ceil, e, log, log2
from typing import Any

import numpy as np

from solver.algorithms import effort
from solver.algorithms.given import seeds_to_measure
from solver.errors import InputError
from solver.problem import Choice, Problem
from solver.sampling.greedy import greedy
from solver.wording import gettext_noop
from solver.work import Progress, between

C = 2 * (e - 2)
#: The relative error of a curve, unless the caller asks otherwise.
CURVE_EPSILON = 0.05
_BATCH_WORK = 4_000_000


def lisa(
    problem: Problem, *, k_lower: int = 1, failure: float | None = None, **questions: float
) -> Choice:
    """Algorithm 3. EIVA then measures the curve, as LISA's own samples flatter its seeds."""
    n, k, pilot = problem.n, problem.k, effort.Pilot.of(problem)
    _check(problem, k_lower, questions)
    epsilon, failure = problem.epsilon or effort.EPSILON, effort.failure_chance(problem, failure)
    doublings = max(1.0, log2(n / k_lower))
    upsilon = 8 * C * (1 - 1 / (2 * e)) ** 2 / epsilon / epsilon
    upsilon *= log(2 / failure) + _log_seed_sets(n, k_lower, k) + log(doublings)
    enough = (1 + e * epsilon / (2 * (2 * e - 1))) * upsilon
    pool, done = problem.collection("lisa"), 0.0
    for i in range(1, ceil(doublings) + 1):
        size = problem.samples or upsilon * 2**i
        pilot.require(size)
        pool.grow(size, between(problem.progress, 0.4 * done, min(0.8 * done, 0.8)))
        cover = greedy(pool.sets, n, k)
        done = float(cover.gains[:k_lower].sum()) / enough
        if problem.samples or done >= 1:
            break
        # Half of where the coverage is heading, so that a hopeless run ends now and no other does.
        pilot.require(min(size / done, upsilon * 2**doublings) / 2)
        done = min(2 * done, 1)
    curve, measured = _curve(
        problem,
        cover.order,
        k_lower,
        min(epsilon, CURVE_EPSILON),
        failure,
        between(problem.progress, 0.8, 1),
    )
    details: dict[str, Any] = {"guarantee": effort.FIXED_EFFORT}
    if not problem.samples:
        subject = gettext_noop(
            "any number of the first seeds, from {k_lower:,} to {k:,}, reach"
        ).format(k_lower=k_lower, k=k)
        details = {
            "epsilon": epsilon,
            "upsilon": upsilon,
            "lambda": enough,
            "guarantee": effort.guarantee(effort.GREEDY_SHARE - epsilon, failure, subject),
        }
    details |= {"curve_samples": measured} | _answers(curve, k_lower, **questions)
    return Choice(cover.order, len(pool), details, curve=curve)


def eiva(
    problem: Problem,
    *,
    seeds: Iterable[Hashable] | None = None,
    k_lower: int = 1,
    failure: float | None = None,
    **questions: float,
) -> Choice:
    """Algorithm 2."""
    _check(problem, k_lower, questions)
    order = seeds_to_measure(problem, seeds)
    epsilon, failure = problem.epsilon or CURVE_EPSILON, effort.failure_chance(problem, failure)
    progress = between(problem.progress, 0.2, 1)
    curve, drawn = _curve(problem, order, k_lower, epsilon, failure, progress)
    details: dict[str, Any] = {"guarantee": effort.FIXED_EFFORT}
    if not problem.samples:
        details = {
            "epsilon": epsilon,
            "lambda": _hits_needed(problem.k - k_lower + 1, epsilon, failure),
            "guarantee": gettext_noop(
                "With probability {chance}, the reach of the first {k_lower:,} to {k:,} seeds is "
                "right to within {error:g}%."
            ).format(
                chance=effort.percent(1 - failure),
                k_lower=k_lower,
                k=problem.k,
                error=100 * epsilon,
            ),
        }
    return Choice(order, drawn, details | _answers(curve, k_lower, **questions), curve=curve)


def _check(problem: Problem, k_lower: int, questions: dict[str, float]) -> None:
    if k_lower > problem.k:
        raise InputError(
            gettext_noop("k_lower is {k_lower:,}, which is more than k, {k:,}.").format(
                k_lower=k_lower, k=problem.k
            )
        )
    if questions.get("target", 0) > problem.n:
        raise InputError(
            gettext_noop("Cannot reach {target:,g} people in a network of {n:,}.").format(
                target=questions["target"], n=problem.n
            )
        )
    if questions.get("seed_cost") == 0:
        raise InputError(gettext_noop("The cost of one seed must be above 0."))


def _log_seed_sets(n: int, k_lower: int, k_upper: int) -> float:
    """ln 𝓜, where 𝓜 adds up (n choose k) + 1 over the range, and is far too large to hold."""
    ks = np.arange(1, k_upper + 1)
    log_choices = np.cumsum(np.log((n - ks + 1) / ks))[k_lower - 1 :]
    return float(np.logaddexp(np.logaddexp.reduce(log_choices), log(len(log_choices))))


def _hits_needed(prefixes: int, epsilon: float, failure: float) -> float:
    return 1 + 2 * C * (1 + epsilon) * (log(2 / failure) + log(prefixes)) / epsilon / epsilon


def _curve(
    problem: Problem,
    order: np.ndarray,
    k_lower: int,
    epsilon: float,
    failure: float,
    progress: Progress,
) -> tuple[np.ndarray, int]:
    """The spread of each prefix and the sets drawn. Only a count for each seed is kept."""
    k = len(order)
    needed = _hits_needed(k - k_lower + 1, epsilon, failure)
    firsts = np.zeros(k + 1, dtype=np.int64)
    drawn, size, work = 0, 256, 0
    while True:
        hits = int(firsts[:k_lower].sum())
        done = drawn / problem.samples if problem.samples else hits / needed
        if done >= 1:
            return problem.n * np.cumsum(firsts[:k]) / drawn, drawn
        if drawn:
            expected = problem.samples or needed * drawn / (hits + 10)
            what = gettext_noop("The {samples} samples of this run").format(
                samples=effort.amount(expected)
            )
            effort.require_time(problem, expected * work / drawn, what)
            size = max(256, min(2 * drawn, int(_BATCH_WORK * drawn / work)))
        progress(done, gettext_noop("Measuring the reach of each number of seeds"))
        batch = problem.collection(f"eiva/{drawn}", stop_at=order[:1])
        batch.grow(min(size, problem.samples - drawn) if problem.samples else size)
        ranks = batch.sets.first_hits(order, problem.n)
        ranks[np.diff(batch.sets.starts) == 0] = 0  # abandoned on meeting the first seed
        if not problem.samples:
            ranks = ranks[: np.searchsorted(hits + np.cumsum(ranks < k_lower), needed) + 1]
        firsts += np.bincount(ranks, minlength=k + 1)
        drawn += len(ranks)
        work += (batch.visited + len(batch)) * effort.slowness(problem)


def _answers(
    curve: np.ndarray,
    k_lower: int,
    *,
    target: float | None = None,
    seed_cost: float | None = None,
    fixed_cost: float | None = None,
) -> dict[str, Any]:
    """What the caller asked of the curve."""
    ks, reach = np.arange(k_lower, len(curve) + 1), curve[k_lower - 1 :]
    answers: dict[str, Any] = {}
    if target is not None:
        enough = ks[reach >= target]
        answers |= {"target": target, "fewest_seeds": int(enough[0]) if len(enough) else None}
    if seed_cost is not None or fixed_cost is not None:
        costs = (fixed_cost or 0) + (seed_cost or 1) * ks
        best = int(np.argmax(reach / costs))
        answers["cost_effective_k"] = int(ks[best])
        answers["cost_per_person"] = float(costs[best] / reach[best]) if reach[best] else None
        if not fixed_cost:
            answers["notes"] = [
                gettext_noop(
                    "With no fixed cost, the fewest seeds are always the best value: each further "
                    "seed adds less than the one before."
                )
            ]
    return answers
