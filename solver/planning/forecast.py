"""How many the recommended seeds will reach.

Scoring seeds on the answers that chose them flatters them. So each plausible network is surveyed
afresh under the same plan, seeds are chosen from those fresh answers alone, and they are scored on
the whole of that network, most of which their survey never saw.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from solver.network import Network
from solver.planning.evidence import Evidence
from solver.planning.plausible import PlausibleNetworks
from solver.randomness import stream_key
from solver.survey import ExtraWave, Imperfections, fit_network, simulate_survey, wave_members
from solver.survey.coins import People
from solver.survey.simulation import Respondents
from solver.threads import split
from solver.work import Progress, no_progress

FEWEST_DRAWN, FEWEST_INTERVIEWS = 10, 30
#: An interval whose top is more than this many times its bottom is no use to a planner.
WIDEST = 4.0
# What the plausible networks still get wrong, as a standard deviation of the logarithm of reach. It
# grows where people's contacts vary more than in a village. benchmarks/forecast.py checks it.
_MODEL_ERROR, _ERROR_A_VARIATION, _USUAL_VARIATION = 0.12, 0.3, 0.8
_HIDDEN_BY_PARTIAL_LISTS = 2.0
_TRIALS, _TRIALS_WHEN_LARGE, _LARGE = 16, 8, 20_000
_POINTS, _FURTHER_WAVES = 8, 3
# A name limit shows as this share of lists being as long as the longest.
_AT_THE_LIMIT = 0.25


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
    """A plausible network, and the seeds that a fresh survey of it chose."""

    network: Network
    seeds: People
    seed: int


def run_trials(evidence: Evidence, seed: int, progress: Progress = no_progress) -> list[Trial]:
    """Empty where the answers are too few to say what the rest of the network is like."""
    if _shortage(evidence):
        return []
    networks, trials = PlausibleNetworks(evidence), []
    count = _TRIALS if evidence.n <= _LARGE else _TRIALS_WHEN_LARGE
    for done in range(count):
        progress(done / count, "Trying the survey afresh on networks like yours")
        lot = stream_key(seed, f"trial {done}") >> 2
        network = networks.draw(lot)
        trials.append(Trial(network, fresh_seeds(evidence, network, lot), lot))
    return trials


def fresh_seeds(evidence: Evidence, network: Network, seed: int, more: int = 0) -> People:
    """The seeds that a new survey of `network` would choose, given `more` interviews than ours."""
    plan, sites, missing = (
        evidence.plan_so_far(),
        evidence.sites,
        evidence.answers.unreachable.sum(),
    )
    design, flaws = plan.design, Imperfections(missing / (missing + evidence.interviews))
    survey = simulate_survey(network, plan, sites=sites, imperfections=flaws, seed=seed)
    respondents, nobody = (
        Respondents(network, survey.keys, design, flaws),
        np.zeros(network.n, bool),
    )
    for first, end in split(0, more, _FURTHER_WAVES) if more else ():
        wave = ExtraWave("fresh_leads", end - first)
        members = wave_members(wave, design, survey.keys, survey.answers, sites, nobody)
        respondents.interview(members, survey.answers)
    fitted = fit_network(design, survey.keys, survey.answers, sites=sites)
    return evidence.quick_seeds(fitted, evidence.p, seed)


def forecast(
    evidence: Evidence, seeds: People, trials: list[Trial], seed: int, p: float | None = None
) -> Forecast:
    """For `seeds`, which are the recommended ones or the first few of them."""
    evidence = evidence if p is None else replace(evidence, p=p)
    found = _interval(evidence, seeds, trials, seed)
    reason = _shortage(evidence) or _name_limit(evidence)
    if not reason and found.high is not None and found.high > WIDEST * found.low:
        reason = "The answers leave the rest of the network too uncertain for an upper figure."
    return replace(found, expected=None, high=None, reason=reason) if reason else found


def forecast_curve(
    evidence: Evidence, seeds: People, trials: list[Trial], seed: int
) -> list[Forecast]:
    """For several numbers of seeds. The last is all of them, and settles what the rest show."""
    whole = forecast(evidence, seeds, trials, seed)
    counts = np.unique(np.linspace(1, len(seeds), _POINTS).round().astype(int)).tolist()
    fewer = [_interval(evidence, seeds[:k], trials, seed) for k in counts[:-1]]
    if whole.reason:
        fewer = [replace(one, expected=None, high=None, reason=whole.reason) for one in fewer]
    return [*fewer, whole]


def _interval(evidence: Evidence, seeds: People, trials: list[Trial], seed: int) -> Forecast:
    k, p, most = len(seeds), evidence.p, evidence.rules.total
    # More ties can only add to the reach, so this bound holds however the seeds were chosen.
    sure = evidence.reach(evidence.reported, seeds, p, seed, effort=5)
    floor, surely = sure.ci95[0], float(np.quantile(sure.sizes, 0.1, method="lower"))
    if not trials:
        return Forecast(k, None, floor, None, surely)
    sizes = [
        evidence.reach(trial.network, trial.seeds[:k], p, trial.seed).sizes for trial in trials
    ]
    logs = np.log([max(cascades.mean(), 1e-9) for cascades in sizes])
    expected = float(np.clip(np.exp(logs.mean()), sure.mean, most))
    guessed, unusual = 1 - sure.mean / expected if expected else 0, _unusual_variation(evidence)
    error = guessed * (_MODEL_ERROR + _ERROR_A_VARIATION * unusual) + 0.02
    margin = stdtrit(len(logs) - 1, 0.95) * np.sqrt(logs.var(ddof=1) + error**2)
    low = max(floor, expected / np.exp(margin))
    # Uneven networks hide dense cores, and partial lists hide ties: both only add to the reach.
    hidden = unusual + _HIDDEN_BY_PARTIAL_LISTS * _unreturned(evidence)
    high = min(most, expected * np.exp(margin + guessed * hidden))
    at_least = max(surely, min(_tenth(sizes, error), low))
    return Forecast(k, expected, float(low), float(high), at_least)


def _unusual_variation(evidence: Evidence) -> float:
    """How far the coefficient of variation of contacts is above that of a village, up to 1."""
    contacts = evidence.fitted.contacts[evidence.sample]
    return float(np.clip(contacts.std() / max(contacts.mean(), 1e-9) - _USUAL_VARIATION, 0, 1))


def _unreturned(evidence: Evidence) -> float:
    """Of mutual ties that one respondent listed, the share that the other left out."""
    contacts = evidence.answers.named()[1]
    if evidence.reported.directed or not len(contacts):
        return 0.0
    identified = len(contacts) / evidence.answers.counted().sum()
    expected = identified * evidence.answers.answered[contacts].sum()
    returned = 2 * (len(contacts) - evidence.reported.tie_count)
    return max(0.0, float(expected - returned) / (expected + 1))


def _tenth(sizes: list[NDArray[np.float64]], error: float) -> float:
    """What nine cascades in ten reach, over the trials and over the model's own error."""
    shares = np.arange(0.01, 1, 0.02)
    each = np.array([np.quantile(cascades, shares) for cascades in sizes])
    return float(np.quantile(each[..., None] * np.exp(error * ndtri(shares)), 0.1))


def _shortage(evidence: Evidence) -> str:
    enough = len(evidence.sample) >= FEWEST_DRAWN and evidence.interviews >= FEWEST_INTERVIEWS
    if not enough:
        return (
            f"A fuller forecast needs {FEWEST_INTERVIEWS} interviews, {FEWEST_DRAWN} of them with "
            "people drawn at random."
        )
    return "" if evidence.reported.tie_count else "Nobody has named a contact."


def _name_limit(evidence: Evidence) -> str:
    lengths = evidence.answers.counted()[evidence.answers.answered]
    if np.mean(lengths == lengths.max()) < _AT_THE_LIMIT:
        return ""
    return f"Many lists stop at {lengths.max()} names, so people may have more contacts than shown."
