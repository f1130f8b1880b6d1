"""How many a set of seeds will reach.

The reported ties alone give too little, and the networks on which the seeds were chosen flatter
them. So they are scored on other draws from the model, which had no part in the choice.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from solver.network import Network
from solver.planning.evidence import Evidence
from solver.randomness import stream_key
from solver.survey.coins import People
from solver.survey.pooling.prior import PRIOR
from solver.wording import gettext_noop
from solver.work import Progress, no_progress

FEWEST_DRAWN, FEWEST_INTERVIEWS = 10, 30
#: An interval whose top is more than this many times its bottom is no use to a planner.
WIDEST = 4.0
#: The standard errors either side of a 90% interval.
NINETY = float(ndtri(0.95))
_POINTS = 8


@dataclass(frozen=True)
class Forecast:
    """`low` to `high` is a 90% interval for the expected reach, and one campaign reaches
    `at_least` with 90% probability. Where there is a `reason`, only the lower bounds are given."""

    k: int
    expected: float | None
    low: float
    high: float | None
    at_least: float
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Trial:
    """A plausible network, and the random seed of the cascades on it."""

    network: Network
    seed: int


def run_trials(evidence: Evidence, seed: int, progress: Progress = no_progress) -> list[Trial]:
    """Empty where the answers are too few to say what the rest of the network is like."""
    trials, count = [], 0 if _shortage(evidence) else evidence.fitted.spare
    for done in range(count):
        progress(done / count, gettext_noop("Drawing other networks to try the seeds on"))
        trials.append(Trial(evidence.fitted.draw(done), stream_key(seed, f"trial {done}") >> 2))
    return trials


def forecast(
    evidence: Evidence, seeds: People, trials: list[Trial], seed: int, p: float | None = None
) -> Forecast:
    """For any `seeds`, at the evidence's p unless another is given."""
    found = _interval(evidence, seeds, trials, seed, evidence.p if p is None else p)
    reason = _shortage(evidence) or _name_limit(evidence)
    if not reason and found.high is not None and found.high > WIDEST * found.low:
        reason = gettext_noop(
            "The answers leave the rest of the network too uncertain for an upper figure."
        )
    return replace(found, expected=None, high=None, reason=reason) if reason else found


def forecast_curve(
    evidence: Evidence, seeds: People, trials: list[Trial], seed: int
) -> list[Forecast]:
    """For several numbers of seeds. The last is all of them, and settles what the rest show."""
    whole = forecast(evidence, seeds, trials, seed)
    counts = np.unique(np.linspace(1, len(seeds), _POINTS).round().astype(int)).tolist()
    fewer = [_interval(evidence, seeds[:k], trials, seed, evidence.p) for k in counts[:-1]]
    if whole.reason:
        fewer = [replace(one, expected=None, high=None, reason=whole.reason) for one in fewer]
    return [*fewer, whole]


def _interval(
    evidence: Evidence, seeds: People, trials: list[Trial], seed: int, p: float
) -> Forecast:
    k, most = len(seeds), evidence.rules.total
    # More ties can only add to the reach, so this bound holds however the seeds were chosen.
    sure = evidence.reach(evidence.reported, seeds, p, seed, effort=5)
    floor, surely = sure.ci95[0], float(np.quantile(sure.sizes, 0.1, method="lower"))
    if not trials:
        return Forecast(k, None, floor, None, surely)
    sizes = [evidence.reach(trial.network, seeds, p, trial.seed).sizes for trial in trials]
    means = np.maximum([cascades.mean() for cascades in sizes], 1e-9)
    expected = float(max(np.exp(np.log(means).mean()), sure.mean, 1e-9))
    # The model can be wrong only about the part of the reach that the reported ties do not give.
    error = PRIOR.error * (1 - sure.mean / expected)
    margin = np.exp(NINETY * np.hypot(np.log(means).std(ddof=1), error))
    low, high = max(floor, expected / margin), min(most, expected * margin)
    at_least = max(surely, min(_tenth(sizes, error), low))
    return Forecast(k, expected, float(low), float(high), float(at_least))


def _tenth(sizes: list[NDArray[np.float64]], error: float) -> float:
    """What nine cascades in ten reach, over the trials and over the model's own error."""
    shares = np.arange(0.01, 1, 0.02)
    each = np.array([np.quantile(cascades, shares) for cascades in sizes])
    return float(np.quantile(each[..., None] * np.exp(error * ndtri(shares)), 0.1))


def _shortage(evidence: Evidence) -> str:
    if evidence.unlisted is not None and any(evidence.unlisted):
        return gettext_noop(
            "Without a list of everyone there is no random start, and so no fuller forecast."
        )
    enough = len(evidence.sample) >= FEWEST_DRAWN and evidence.interviews >= FEWEST_INTERVIEWS
    if not enough:
        return gettext_noop(
            "A fuller forecast needs {n} interviews, {drawn} of them with people drawn at random."
        ).format(n=FEWEST_INTERVIEWS, drawn=FEWEST_DRAWN)
    return "" if evidence.reported.tie_count else gettext_noop("Nobody has named a contact.")


def _name_limit(evidence: Evidence) -> str:
    """Where most lists are full, many ties must be on neither person's list."""
    reported = evidence.fitted.reported
    if 2 * reported.at_limit.sum() <= evidence.interviews:
        return ""
    return gettext_noop(
        "Most lists stop at {n} names, so people may have more contacts than shown."
    ).format(n=reported.counted.max())
