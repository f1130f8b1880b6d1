"""The default method."""

from math import log, sqrt

import numpy as np

from solver.problem import Certificate, Choice, Problem
from solver.sampling.greedy import greedy


def measure(problem: Problem, order: np.ndarray, size: int) -> np.ndarray:
    """How many of `size` fresh sets each prefix of `order` covers."""
    fresh = problem.collection("measure", order[:1]).grow(size, stratified=True)
    hits = np.bincount(fresh.sets.first_hits(order, problem.n), minlength=len(order) + 1)
    return fresh.stopped + np.cumsum(hits[:-1])


def auto(problem: Problem) -> Choice:
    pool, k = problem.collection("auto"), problem.k
    size = problem.samples or 4096
    while True:
        pool.grow(size, problem.progress, stratified=True)
        cover = greedy(pool.sets, problem.n, k, rules=problem.rules, bound=k)
        if problem.samples or cover.covered + pool.stopped >= 20 / (problem.epsilon or 0.03) ** 2:
            break
        size *= 3
    covered = measure(problem, cover.order, size)
    a = log(200)
    lower = max(0.0, (sqrt(covered[-1] + 2 * a / 9) - sqrt(a / 2)) ** 2 - a / 18)
    upper = min(size, (sqrt(cover.upper + pool.stopped + a / 2) + sqrt(a / 2)) ** 2)
    certificate = Certificate(pool.estimate(lower), pool.estimate(upper), 0.99)
    return Choice(cover.order, size, {}, certificate, covered * pool.total / size)
