"""The samples on which seeds are chosen, and the sentinels that keep them small."""

from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from solver.measuring import share_walked
from solver.problem import Problem
from solver.sampling.greedy import greedy
from solver.work import between

_PILOT_SIZES, _PILOT_MEMBERS = (16, 128, 1024, 4096), 30_000
# Sentinels are looked for only where sets are this large on average, and among this many huge ones.
_LARGE_SET, _HUGE_SETS = 100, 24
_SEEDS_A_SENTINEL = 8
# People visited in looking for one. Each sentinel makes huge sets rarer, but hardly cheaper.
_SENTINEL_WORK = 3e7


@dataclass(frozen=True, eq=False)
class Attempt:
    """Greedy's seeds on a pool as it stands. Coverage is counted in sets."""

    order: np.ndarray
    covered: float
    upper: float  # no k seeds cover more
    contested: float  # the gain on which the last choices turned

    @property
    def noise(self) -> float:
        """The standard error of such a gain, for every seed, as a share of the coverage."""
        return len(self.order) * sqrt(self.contested + 1) / self.covered


class Pool:
    """A collection whose sets stop at `sentinels`: seeds that are already fixed."""

    def __init__(self, problem: Problem, stream: str, sentinels: tuple[int, ...] = ()) -> None:
        self.problem, self.sentinels = problem, np.array(sentinels, dtype=np.int32)
        self.sets = problem.collection(stream, self.sentinels, skip_singles=True)
        self.unseen_work = 0.0  # for each set, on those that were abandoned

    def __len__(self) -> int:
        return len(self.sets)

    @property
    def set_worth(self) -> float:
        """The spread that one set stands for; above 0 even where nothing ever spreads."""
        return max(self.sets.total, 1e-9 * self.problem.rules.total) / len(self)

    @property
    def work(self) -> float:
        """People visited for each set. An estimate, as the true count varies with the threads."""
        return 1 + self.sets.members / len(self) + self.unseen_work

    def grow(self, size: int, start: float, end: float) -> "Pool":
        self.sets.grow(size, between(self.problem.progress, start, end), stratified=True)
        return self

    def attempt(self) -> Attempt:
        problem, rules = self.problem, self.problem.rules
        alone = self.sets.alone / self.set_worth
        base = self.sets.stopped + alone[rules.already_seeded].sum() + alone[self.sentinels].sum()
        # Between people whom the samples cannot tell apart, the better tied is the better guess.
        degrees = problem.network.out_degrees
        nudge = 0.25 / (degrees.max() + 1)
        alone += nudge * degrees
        if len(self.sentinels):
            rules = replace(rules, eligible=rules.eligible.copy())
            rules.eligible[self.sentinels] = False
        wanted = problem.k - len(self.sentinels)
        cover = greedy(
            self.sets.sets,
            problem.n,
            wanted,
            rules=rules,
            alone=alone,
            bound=problem.k,
            threads=problem.threads,
        )
        return Attempt(
            np.concatenate((self.sentinels, cover.order)),
            max(base + cover.covered - nudge * degrees[cover.order].sum(), 1e-9),
            base + cover.upper,
            min(cover.runner_up, cover.covered / wanted),
        )


def first_pool(problem: Problem) -> Pool:
    """A small pool, with sentinels if they pay.

    Where cascades are large, nearly all the work goes into a few huge sets that the first seed
    covers anyway. It is then fixed early and sets stop at it, as in HIST (Guo, Wang, Wei and
    Chen 2020). At worst that wastes one seed, so it is done only where there are many.
    """
    pool = _pilot(Pool(problem, "auto"))
    most = 0 if problem.rules.quotas is not None else problem.k // _SEEDS_A_SENTINEL
    while len(pool.sentinels) < most and (sentinel := _next_sentinel(pool)) is not None:
        sentinels = (*pool.sentinels.tolist(), sentinel)
        size, walked = len(pool), share_walked(problem.network, sentinel)
        unseen_work = pool.unseen_work + walked * pool.sets.members / size
        pool = Pool(problem, f"auto with {len(sentinels)} sentinels", sentinels)
        pool.unseen_work = unseen_work
        _pilot(pool.grow(size, 0, 0))
    return pool


def _pilot(pool: Pool) -> Pool:
    """Greedy makes passes over everyone, so it is not worth running on much less than that."""
    n = pool.problem.n
    for size in (*_PILOT_SIZES[:-1], max(_PILOT_SIZES[-1], 2 ** (n.bit_length() - 4))):
        pool.grow(min(size, pool.problem.samples or size), 0, 0)
        # Small sets are cheaper than the second greedy that too few of them would lead to.
        if pool.work >= _LARGE_SET and pool.work * len(pool) > max(_PILOT_MEMBERS, n):
            break
    return pool


def _next_sentinel(pool: Pool) -> int | None:
    """The next seed, if the sets that it covers hold most of the work."""
    most = min(_PILOT_SIZES[-1], pool.problem.samples or _PILOT_SIZES[-1])
    while True:
        if pool.sets.members < _LARGE_SET * len(pool):
            return None
        sizes = np.diff(pool.sets.sets.starts)
        too_dear = len(pool) >= most or pool.work * len(pool) > _SENTINEL_WORK
        if too_dear or sizes.sum() >= _HUGE_SETS * sizes.max():
            break
        pool.grow(min(2 * len(pool), most), 0, 0)
    members, n = pool.sets.sets.members, pool.problem.n
    gains = np.bincount(members, minlength=n) + pool.sets.alone / pool.set_worth
    gains[~pool.problem.rules.eligible] = gains[pool.sentinels] = -1
    # Of those level with the leader, take one who is in the most of the huge sets, and of those
    # the best tied, whom later sets will meet soonest.
    level = gains >= max(0, gains.max() - sqrt(gains.max()) / 2)
    work = np.bincount(members, np.repeat(sizes, sizes), minlength=n) * level
    seed = int(((pool.problem.network.out_degrees + 1) * (work >= 0.99 * work.max())).argmax())
    return seed if 2 * work[seed] > sizes.sum() else None
