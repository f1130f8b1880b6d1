"""When `auto` has drawn enough.

OPIM-C's certificate (Tang, Tang, Xiao and Yuan 2018) is met long before the seeds are good, so
it is only the second condition. The first is that `Attempt.noise` is at most `epsilon`.
"""

from itertools import count
from math import ceil, e, inf, log, log2, sqrt

from solver.auto.pool import Attempt, Pool, first_pool
from solver.measuring import PRECISION, Measurement, cascades_are_cheap, most_work, size_for
from solver.problem import Certificate, Choice, Problem
from solver.work import between

# With no epsilon given: the noise aimed for, and how far the certificate may fall short.
NOISE, SLACK = 0.015, 0.1
# With no epsilon given, noise alone does not justify more memory or more people visited.
_MOST_BYTES, _MOST_BYTES_AN_ARC, _MOST_WORK, _MOST_PYTHON_WORK = 90e6, 24, 1e8, 1e5
# A pool's size is one of these many powers of 2 ** (1 / 8), so that one union bound covers it
# although the samples themselves decide where to stop.
_STEPS, _SIZES = 8, 320
_LARGEST_LEAP = 48
# A contested gain of fewer sets is mostly luck, and asks for more samples than are needed. On
# its word a pool only takes a short leap, or one that visits few people.
_FEW_SETS, _SHORT_LEAP, _LITTLE_WORK = 10, 4, 1e6


def auto(problem: Problem) -> Choice:
    """Seeds about as good as greedy's with exact gains, and a certificate for them."""
    greedy_ratio = 1 - 1 / e if problem.rules.quotas is None else 1 / 2
    promised = greedy_ratio - (problem.epsilon or SLACK)
    risk = min(0.01, 1 / problem.n)
    pool = first_pool(problem)
    attempt = pool.grow(problem.samples, 0, 0.9).attempt() if problem.samples else _quieten(pool)
    for turn in count(1):
        # Each bound takes half of the risk: the upper over two pools, the lower over all turns.
        upper = _upper_bound(pool, attempt, log(4 * _SIZES / risk))
        log_risk = log(2 ** (turn + 1) / risk)
        measured = _validate(pool, attempt, promised * upper, log_risk, turn)
        certificate = Certificate(min(measured.lower_bound(log_risk), upper), upper, 1 - risk)
        if problem.samples or certificate.ratio >= promised or _is_hopeless(pool, attempt):
            break
        size = _on_grid(2 * len(pool))
        if len(pool.sentinels) and attempt.covered < greedy_ratio * attempt.upper:
            pool = Pool(problem, "auto without sentinels")
        attempt = pool.grow(size, 0.9, 0.9).attempt()
    details = {
        "noise": float(min(attempt.noise, 1)),
        "sentinels": len(pool.sentinels),
        "validation_samples": len(measured.sets),
    }
    precision = _precision(problem, attempt)
    curve = measured.sharpened(min(precision, 2 * PRECISION) if len(pool.sentinels) else precision)
    return Choice(attempt.order, len(pool), details, certificate, curve)


def _quieten(pool: Pool) -> Attempt:
    target = pool.problem.epsilon or NOISE
    while True:
        attempt = pool.attempt()
        growth = min(_growth_for(attempt, target), _affordable_growth(pool))
        if growth < 1.3 or _is_hopeless(pool, attempt):
            return attempt
        leap = _LARGEST_LEAP
        if attempt.contested < _FEW_SETS:
            leap = min(leap, max(_SHORT_LEAP, int(_LITTLE_WORK / pool.work / len(pool))))
        if growth <= leap:
            pool.grow(_on_grid(growth * len(pool)), 0.1, 0.9)
            continue
        # A guess from so far off is rough: take another look well short of the goal.
        if attempt.covered >= 1:
            pool.sets.require_room(growth * len(pool) / 4)
        pool.grow(_on_grid(min(max(growth / 12, _SHORT_LEAP), leap) * len(pool)), 0, 0.1)


def _growth_for(attempt: Attempt, target: float) -> float:
    """The factor on every count that would bring the noise to `target`."""
    ratio = min(len(attempt.order) / attempt.covered / target, 1e12) ** 2
    half = ratio * attempt.contested / 2
    return half + sqrt(half**2 + ratio)


def _affordable_growth(pool: Pool) -> float:
    problem = pool.problem
    if problem.epsilon is not None:
        return inf
    most_bytes = max(_MOST_BYTES, _MOST_BYTES_AN_ARC * problem.network.arc_count)
    work = _MOST_PYTHON_WORK if callable(problem.diffusion.model) else _MOST_WORK
    return min(most_bytes / (8 * len(pool) + 4 * pool.sets.members), work / pool.work / len(pool))


def _on_grid(size: float) -> int:
    return round(2 ** (ceil(_STEPS * log2(size) - 1e-6) / _STEPS))


def _is_hopeless(pool: Pool, attempt: Attempt) -> bool:
    """Whether those who may be seeds reach next to nobody who counts; only weights allow it."""
    share = attempt.covered * pool.set_worth / pool.problem.rules.total
    return share * len(pool) < 100 and len(pool) >= max(2**16, 100 * pool.problem.n)


def _upper_bound(pool: Pool, attempt: Attempt, log_risk: float) -> float:
    covered = (sqrt(attempt.upper + log_risk / 2) + sqrt(log_risk / 2)) ** 2
    return min(covered * pool.set_worth, pool.problem.rules.total)


def _precision(problem: Problem, attempt: Attempt) -> float:
    """The standard error to aim for in the reported spread: a rough run gets a rough figure."""
    if problem.epsilon:
        return problem.epsilon / 2
    return max(PRECISION, attempt.noise / 2) if problem.samples else PRECISION


def _validate(
    pool: Pool, attempt: Attempt, to_prove: float, log_risk: float, turn: int
) -> Measurement:
    """Measure the seeds on fresh sets, whose number is fixed before any is drawn."""
    problem, total = pool.problem, pool.sets.total
    spread = attempt.covered * pool.set_worth
    share = min(attempt.covered / len(pool), 1.0)
    precise = size_for(_precision(problem, attempt), spread, min(share, 0.9), total)
    if len(pool.sentinels) and cascades_are_cheap(problem):
        precise = 0
    # The pool's own estimate is too high by up to its noise, which leaves less to spare.
    spare = max(spread * (1 - min(attempt.noise, 1) / 2) - to_prove, 0.02 * spread)
    convincing = 5 * log_risk * share * (total / spare) ** 2
    affordable = max(most_work(problem) / pool.work, len(pool) / 4)
    size = max(256, min(precise, affordable), min(convincing, 2**turn * len(pool)))
    measurement = Measurement(problem, attempt.order, f"validation {turn}")
    return measurement.extend(ceil(size), between(problem.progress, 0.9, 1))
