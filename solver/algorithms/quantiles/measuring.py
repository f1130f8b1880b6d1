"""MDelta: the most people that given seeds reach with probability δ."""

from collections.abc import Hashable, Iterable
from math import ceil, log, log2
from typing import Any

import numpy as np

from solver.algorithms import effort
from solver.algorithms.given import seeds_to_measure
from solver.diffusion.forward import simulate
from solver.problem import Choice, Problem
from solver.randomness import stream_key
from solver.wording import gettext_noop
from solver.work import Progress, between

DELTA = 0.7
_PILOT_RUNS = 32


def mdelta(
    problem: Problem,
    *,
    seeds: Iterable[Hashable] | None = None,
    delta: float = DELTA,
    failure: float | None = None,
) -> Choice:
    """Algorithm 3. Epsilon is the paper's η, the error allowed in the probability."""
    order = seeds_to_measure(problem, seeds)
    eta, failure = problem.epsilon or effort.EPSILON, effort.failure_chance(problem, failure)
    runs = runs_a_guess(problem.n, eta, failure)
    details: dict[str, Any] = {"guarantee": effort.FIXED_EFFORT}
    if problem.samples:
        runs = max(1, problem.samples // ceil(_guesses(problem.n)))
    else:
        details = {
            "epsilon": eta,
            "guarantee": gettext_noop(
                "With probability {chance}, the number surely reached is exact for some "
                "probability within {eta:g} of {delta:g}."
            ).format(chance=effort.percent(1 - failure), eta=eta, delta=delta),
        }
    at_least, drawn = surely_reached(problem, order, delta, runs, between(problem.progress, 0.2, 1))
    return Choice(order, drawn, details | {"delta": delta, "at_least": at_least})


def runs_a_guess(n: int, eta: float, failure: float) -> float:
    """Lemma 4.2, with ν = 1 / n."""
    return 3 * (log(_guesses(n)) + log(2 / failure)) / eta / eta


def _guesses(n: int) -> float:
    return log2(max(n, 2))


def surely_reached(
    problem: Problem, order: np.ndarray, delta: float, runs: float, progress: Progress
) -> tuple[int, int]:
    """M_δ by bisection, with fresh cascades for each guess, and the number of cascades."""

    def sizes(stream: str, count: int, progress: Progress) -> np.ndarray:
        return simulate(
            problem.diffusion,
            order,
            runs=count,
            seed=stream_key(problem.seed, f"mdelta/{stream}"),
            threads=problem.threads,
            progress=progress,
        ).sizes

    guesses = ceil(_guesses(problem.n))
    reach = float(sizes("pilot", _PILOT_RUNS, between(progress, 0, 0)).mean())
    effort.require_time(
        problem,
        guesses * runs * (reach + 1) * effort.slowness(problem),
        gettext_noop("The {cascades} cascades of this run").format(
            cascades=effort.amount(guesses * runs)
        ),
    )
    low, high, guess = 1, problem.n + 1, 0
    while high - low > 1:
        middle = (low + high) // 2
        step = between(progress, guess / guesses, (guess + 1) / guesses)
        if np.mean(sizes(str(guess), ceil(runs), step) >= middle) >= delta:
            low = middle
        else:
            high = middle
        guess += 1
    return low, guess * ceil(runs)
