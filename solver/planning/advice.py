"""What else a planner asks about the seeds: stand-ins, other values of p, and more interviews."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.diffusion.catalogue import model_of
from solver.diffusion.models import Diffusion
from solver.planning.evidence import Evidence
from solver.planning.forecast import Trial, forecast
from solver.planning.reach import sample_sets
from solver.sampling.sets import Sets
from solver.seeding import choose_seeds
from solver.survey.coins import People
from solver.survey.pooling.prior import PRIOR

_TIMES_P = (0.5, 0.75, 1, 1.5, 2)
_TIMES_INTERVIEWS = (1.5, 2)
_NETWORKS, _SHORTFALLS = 8, 4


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
            sample_sets(Diffusion(network, evidence.p, evidence.model), lot, rules, 1 / _NETWORKS)
            for lot, network in enumerate(evidence.fitted.networks(_NETWORKS), seed)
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

    rows, ends = [], p_range or ()
    multiples = {min(1.0, evidence.p * times) for times in _TIMES_P}
    # 1.5 times 0.1 is not quite 0.15.
    for p in sorted({*ends, *(p for p in multiples if not np.isclose(p, ends, atol=0).any())}):
        rivals = evidence.best_seeds(p)
        keep = min(1.0, total(seeds, p) / max(total(rivals, p), 1e-9))
        rows.append(
            OtherP(
                p,
                keep,
                int(np.isin(seeds, rivals).sum()),
                forecast(evidence, seeds, trials, seed, p).expected,
            )
        )
    return rows


def further_interviews(
    evidence: Evidence, trials: list[Trial], seeds: People | None = None
) -> list[Further]:
    """On each plausible network, full information shows how far the best `seeds` for p
    fall short.

    With a share f interviewed, that shortfall goes as (1 - f) / f ** `PRIOR.learning`.
    """
    done, p = evidence.interviews, evidence.p
    unasked = evidence.n - done - int(evidence.answers.unreachable.sum())
    if not trials or not unasked or not model_of(evidence.model).sampled:
        return []
    seeds = evidence.best_seeds(p) if seeds is None else seeds
    shortfalls = []
    for trial in trials[:: math.ceil(len(trials) / _SHORTFALLS)]:
        options: Any = {"model": evidence.model, "constraints": evidence.constraints}
        best = choose_seeds(trial.network, evidence.k, p, seed=trial.seed, **options).seeds
        ours, full = (
            evidence.reach(trial.network, np.array(chosen), p, trial.seed, effort=3).mean
            for chosen in (seeds, best)
        )
        shortfalls.append(full / max(ours, 1e-9) - 1)
    shortfall = max(0.0, float(np.mean(shortfalls)))
    error = np.hypot(
        np.std(shortfalls, ddof=1) / len(shortfalls) ** 0.5, PRIOR.misjudged * shortfall
    )
    rows = []
    for more in sorted({min(unasked, math.ceil(done * (x - 1))) for x in _TIMES_INTERVIEWS}):
        closed = 1 - (1 - more / (evidence.n - done)) * (done / (done + more)) ** PRIOR.learning
        rows.append(Further(more, closed * shortfall, float(closed * error)))
    return rows


def chances(
    evidence: Evidence, seeds: People, trials: list[Trial], seed: int
) -> NDArray[np.float64]:
    """Each person's chance of being reached: on the plausible networks, or on the reported ties."""
    networks = [trial.network for trial in trials] or [evidence.reported]
    spreads = [evidence.reach(one, seeds, evidence.p, seed + i) for i, one in enumerate(networks)]
    return np.mean([np.asarray(spread.chances) for spread in spreads], 0)
