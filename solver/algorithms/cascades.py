"""INF-SAMPLE and its form for the LT model (Eckles, Esfandiari, Mossel and Rahimian).

Someone who is reached by many random people's cascades reaches many. That holds for cascades as
they run where influence is alike both ways; elsewhere they must run in reverse. Simulated ones
are RR sets, which are right in both cases.
"""

from math import ceil, log
from typing import Any

import numpy as np

from solver.algorithms import effort
from solver.algorithms.observed import as_cascades
from solver.errors import InputError
from solver.problem import Choice, Problem
from solver.randomness import stream_key
from solver.sampling.greedy import greedy
from solver.sampling.sets import Sets
from solver.wording import gettext_noop
from solver.work import between

_BATCH_WORK = 8_000_000
_FOLDS = 10
_FEW_CASCADES_A_SEED = 20


def inf_sample(problem: Problem, *, cascades: Any = None, split: bool = False) -> Choice:
    """Algorithm 1."""
    if cascades is not None:
        return _observed(problem, cascades, split)
    order, details, _ = _simulated(problem)
    return Choice(order, problem.k * details["samples_per_seed"], details)


def lt_paths(problem: Problem) -> Choice:
    """Section 8.2. Each person on a path is one query: who, if anyone, would sway you?"""
    order, details, queries = _simulated(problem)
    paths = problem.k * details["samples_per_seed"]
    return Choice(order, paths, details | {"queries": queries, "query_bound": problem.n * paths})


def samples_per_seed(n: int, k: int, epsilon: float) -> float:
    """ρ of Theorem 2.7."""
    return 81 * k * log(6 * n * k / epsilon) / epsilon / epsilon / epsilon


def _simulated(problem: Problem) -> tuple[np.ndarray, dict[str, Any], int]:
    n, k, pilot = problem.n, problem.k, effort.Pilot.of(problem)
    rho = samples_per_seed(n, k, problem.epsilon or effort.EPSILON)
    if problem.samples:
        rho = _share(problem.samples, k)
    elif problem.epsilon is None:
        rho = min(rho, max(1000, 10 * pilot.modest // k))
    pilot.require(k * rho, kept=0)
    rho, size = ceil(rho), max(16, int(_BATCH_WORK / pilot.work))
    order: list[int] = []
    visited = 0
    for step in range(k):
        progress = between(problem.progress, step / k, (step + 1) / k)
        counts = np.zeros(n, dtype=np.int64)
        for first in range(0, rho, size):
            progress(
                first / rho,
                gettext_noop("Choosing seed {seed:,} of {k:,}").format(seed=step + 1, k=k),
            )
            batch = problem.collection(f"cascades/{step}/{first}").grow(min(size, rho - first))
            counts += _appearances(batch.sets, order, n)
            visited += len(batch.sets.members)
        order.append(_most_seen(counts, order))
    return np.array(order), _theorem(n, k, rho), visited


def _share(cascades: int, k: int) -> int:
    if cascades < k:
        raise InputError(
            gettext_noop(
                "Each of {k:,} seeds needs its own cascades, but there are {cascades:,}."
            ).format(k=k, cascades=cascades)
        )
    return cascades // k


def _appearances(sets: Sets, seeds: list[int], n: int) -> np.ndarray:
    """How often each person is in a cascade that holds none of the seeds."""
    unreached = sets.first_hits(seeds, n) == len(seeds)
    return np.bincount(sets.members[np.repeat(unreached, np.diff(sets.starts))], minlength=n)


def _most_seen(counts: np.ndarray, seeds: list[int]) -> int:
    counts[seeds] = -1
    return int(counts.argmax())


def _theorem(n: int, k: int, rho: int) -> dict[str, Any]:
    """The ε that ρ cascades a seed buy, and what it promises."""
    details: dict[str, Any] = {"samples_per_seed": rho}
    low, high = 0.0, 1.0
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if samples_per_seed(n, k, middle) <= rho else (middle, high)
    if high < 1:
        details["epsilon"] = round(high, 6)
    details["guarantee"] = (
        gettext_noop(
            "On average, seeds chosen this way reach at least {share} of the best possible "
            "spread, less {people:,.1f} people."
        ).format(share=effort.percent(effort.GREEDY_SHARE), people=high * n)
        if high < effort.GREEDY_SHARE
        else gettext_noop("None: the theorem needs at least {cascades} cascades.").format(
            cascades=effort.amount(k * samples_per_seed(n, k, effort.GREEDY_SHARE))
        )
    )
    return details


def _observed(problem: Problem, cascades: Any, split: bool) -> Choice:
    """The curve is cross-validated: each cascade scores seeds that were chosen without it."""
    if problem.samples or problem.epsilon:
        raise InputError(
            gettext_noop("Every observed cascade is used, so leave out samples and epsilon.")
        )
    n, k = problem.n, problem.k
    traces = [problem.network.index_of(trace) for trace in as_cascades(cascades)]
    # Files are often sorted, by size or by village; the shares must not be.
    shuffled = np.random.default_rng(stream_key(problem.seed, "observed")).permutation(len(traces))
    sets = Sets.of(traces[index] for index in shuffled)
    details = _theorem(n, k, _share(sets.size, k) if split else sets.size // k)
    if not split:
        details = {
            "guarantee": gettext_noop(
                "None: the theorem gives each seed cascades of its own (split)."
            )
        }

    def choose(known: Sets) -> np.ndarray:
        if not split:
            return greedy(known, n, k).order
        order: list[int] = []
        for step in range(k):
            share = known.part(known.size * step // k, known.size * (step + 1) // k)
            order.append(_most_seen(_appearances(share, order, n), order))
        return np.array(order)

    firsts, folds = np.zeros(k + 1), min(_FOLDS, sets.size)
    for fold in range(folds):
        problem.progress(
            fold / folds, gettext_noop("Testing the choice on cascades left out of it")
        )
        first, end = sets.size * fold // folds, sets.size * (fold + 1) // folds
        rest = Sets.joined([sets.part(0, first), sets.part(end, sets.size)])
        firsts += np.bincount(sets.part(first, end).first_hits(choose(rest), n), minlength=k + 1)
    order = choose(sets)
    details["cascades_covered"] = int(np.count_nonzero(sets.first_hits(order, n) < k))
    details["notes"] = [
        gettext_noop(
            "The spread comes from cascades left out of the choice. It assumes that each began at "
            "a random one of these {n:,} people, and that influence runs alike both ways."
        ).format(n=n)
    ]
    if sets.size < _FEW_CASCADES_A_SEED * k:
        details["notes"].append(
            gettext_noop(
                "With {cascades:,} cascades for {k:,} seeds, the choice and the spread are rough."
            ).format(cascades=sets.size, k=k)
        )
    # Few cascades can all miss the seeds, who are reached all the same.
    curve = np.maximum(n * np.cumsum(firsts[:k]) / sets.size, np.arange(1, k + 1))
    return Choice(order, sets.size, details, curve=curve)
