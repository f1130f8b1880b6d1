"""What else a planner asks about the seeds: stand-ins, other values of p, and more interviews."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.diffusion.models import Diffusion
from solver.planning.evidence import Evidence
from solver.planning.forecast import Trial, fresh_seeds
from solver.planning.reach import sample_sets
from solver.sampling.sets import Sets
from solver.survey.coins import People

_TIMES_P = (0.5, 0.75, 1, 1.5, 2)
_TIMES_INTERVIEWS = (1.5, 2)
_NETWORKS = 8


@dataclass(frozen=True)
class OtherP:
    """If `p` were the truth: what the seeds `keep` of the reach of seeds chosen for it, how many
    of them are among those (`shared`), and the `reach` to expect."""

    p: float
    keep: float
    shared: int
    reach: float | None


@dataclass(frozen=True)
class Further:
    """With so many more `interviews`: the `gain` in reach as a share, and its standard `error`."""

    interviews: int
    gain: float
    error: float


def stand_ins(evidence: Evidence, seeds: People, seed: int) -> list[int | None]:
    """For each seed, who would add most to the others in their place. Nobody stands in twice.

    They are of the same site if anyone there is free, and must be if there are quotas.
    """
    rules, sites = evidence.rules, evidence.sites
    sets = Sets.joined(
        [
            sample_sets(Diffusion(evidence.fitted.draw(lot), evidence.p), lot, rules, 1 / _NETWORKS)
            for lot in range(seed, seed + _NETWORKS)
        ]
    )
    members = sparse.csr_array(
        (np.ones(len(sets.members), np.float32), sets.members, sets.starts),
        shape=(sets.size, evidence.n),
    )
    holding = members[:, seeds]
    seeds_in = holding.sum(1)
    unreached = members.T @ (seeds_in == 0)
    theirs_alone = (holding[seeds_in == 1].T @ members[seeds_in == 1]).tocsr()
    free = rules.eligible.copy()
    free[seeds] = False
    chosen: list[int | None] = []
    for place, person in enumerate(seeds):
        candidates = free & (sites == sites[person])
        if not candidates.any() and rules.quotas is None:
            candidates = free
        gains = np.where(candidates, unreached + theirs_alone[[place]].toarray()[0], -1)
        best = int(gains.argmax())
        chosen.append(best if candidates[best] else None)
        free[best] &= not candidates[best]
    return chosen


def across_p(
    evidence: Evidence,
    seeds: People,
    trials: list[Trial],
    seed: int,
    p_range: tuple[float, float] | None = None,
) -> list[OtherP]:
    """The comparison is made on the plausible networks, or with none on the fitted one."""
    networks = [trial.network for trial in trials[:_NETWORKS]] or [evidence.fitted.draw(seed)]

    def total(chosen: People, p: float) -> float:
        return sum(evidence.reach(one, chosen, p, seed + i).mean for i, one in enumerate(networks))

    def fresh(p: float) -> float:
        reaches = [evidence.reach(one.network, one.seeds, p, one.seed).mean for one in trials]
        return float(np.exp(np.log(np.maximum(reaches, 1e-9)).mean()))

    rows = []
    for p in sorted({min(1.0, evidence.p * times) for times in _TIMES_P} | set(p_range or ())):
        rivals = seeds if p == evidence.p else evidence.quick_seeds(evidence.fitted, p, seed)
        keep = 1.0 if p == evidence.p else min(1.0, total(seeds, p) / max(total(rivals, p), 1e-9))
        rows.append(
            OtherP(p, keep, int(np.isin(seeds, rivals).sum()), fresh(p) if trials else None)
        )
    return rows


def further_interviews(evidence: Evidence, trials: list[Trial]) -> list[Further]:
    """Each trial's own survey is carried on, following fresh leads, and its seeds chosen again."""
    done, trials = evidence.interviews, trials[: len(trials) // 2]
    unasked = evidence.n - done - int(evidence.answers.unreachable.sum())
    if not trials or not unasked:
        return []

    def reach(trial: Trial, seeds: People) -> float:
        return evidence.reach(trial.network, seeds, evidence.p, trial.seed, effort=3).mean

    before, rows = np.array([reach(trial, trial.seeds) for trial in trials]), []
    for more in sorted({min(unasked, math.ceil(done * (x - 1))) for x in _TIMES_INTERVIEWS}):
        after = [
            reach(trial, fresh_seeds(evidence, trial.network, trial.seed, more)) for trial in trials
        ]
        gains = (after - before) / max(before.mean(), 1e-9)
        rows.append(
            Further(more, float(gains.mean()), float(gains.std(ddof=1) / len(gains) ** 0.5))
        )
    return rows


def chances(
    evidence: Evidence, seeds: People, trials: list[Trial], seed: int
) -> NDArray[np.float64]:
    """Each person's chance of being reached: on the plausible networks, or on the reported ties."""
    networks = [trial.network for trial in trials] or [evidence.reported]
    spreads = [evidence.reach(one, seeds, evidence.p, seed + i) for i, one in enumerate(networks)]
    return np.mean([np.asarray(spread.chances) for spread in spreads], 0)
