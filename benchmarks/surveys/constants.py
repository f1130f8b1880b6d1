"""Fits the constants of solver/survey/pooling/prior.py."""

from unittest.mock import patch

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_expit

from benchmarks.surveys.accuracy import doubling
from benchmarks.surveys.cases import FITTED_ON, LEADERS, Case, Population, Table, population
from benchmarks.surveys.runs import Bench
from solver import Network
from solver.planning.synthetic import clustering
from solver.survey import (
    Design,
    Plan,
    SimulatedSurvey,
    fit_network,
    plan_for_budget,
    simulate_survey,
)
from solver.survey.pooling.chain import Chain, Observed
from solver.survey.pooling.prior import PRIOR

_CHAINS, _SWEEPS, _DRAWS = 6, 240, 60
_TRIED = {
    "caution": (1, 2, 4, 8),
    "doubt": (0.05, 0.1, 0.25),
    "circle": (4, 6, 12),
    "closure": (0, 0.1, 0.25, 0.4),
    "question": (0.07, 0.15, 0.3),
}
_SHAPES = ("sociability", "prestige", "talkativeness", "closeness", "place", "returning")


def from_censuses(bench: Bench) -> Table:
    """With everyone's answers. A constant is the geometric mean over the sets."""
    fits = [_census(population(bench.data, case.name)) for case in FITTED_ON]
    yield ["Constant", *(f"`{case.name}`" for case in FITTED_ON), "Fitted", "In use"]
    for name in fits[0]:
        values = [fit[name] for fit in fits]
        row = [*values, np.exp(np.log(values).mean()), getattr(PRIOR, name)]
        yield [name, *(f"{value:.3g}" for value in row)]
    shapes = [fit["prestige"] for fit in (*fits, _census(population(bench.data, LEADERS.name)))]
    yield ["variety", *["–"] * len(fits), f"{np.log(shapes).std(ddof=1):.2g}", str(PRIOR.variety)]


def _census(world: Population) -> dict[str, float]:
    network, design = world.network, Design(1, 0.1, 2)
    survey = simulate_survey(world.names, Plan(network.n, design))
    observed = fit_network(
        design, survey.keys, survey.answers, sites=world.sites, columns=world.columns
    ).observed
    shapes = np.exp(np.mean([_log_shapes(observed, seed) for seed in range(_CHAINS)], 0))
    found = dict(zip([*_SHAPES, "group", "column"], shapes, strict=True))
    reported, degrees = observed.reported, network.in_degrees
    contacts = np.bincount(np.concatenate(reported.pairs[:2]))
    ratios = np.log(contacts[reported.contacts] / contacts[reported.respondents])[
        ~reported.returned
    ]
    return found | {
        "returned": reported.returned.mean(),
        "looking_up": minimize_scalar(lambda power: -log_expit(power * ratios).sum()).x,
        "variation": (degrees.var() - degrees.mean()) ** 0.5 / degrees.mean(),
        "clustering": clustering(network),
    }


def _log_shapes(observed: Observed, seed: int) -> np.ndarray:
    with patch.dict(vars(PRIOR), caution=1, doubt=1):
        chain, shapes = Chain(observed, seed, 1), []
    families = [
        *([getattr(chain, name)] for name in _SHAPES),
        chain.group,
        [*chain.column[0], *chain.column[1]],
    ]
    for _ in range(_SWEEPS):
        chain.sweep()
        shapes.append([np.mean([np.log(one.shape) for one in each] or np.nan) for each in families])
    return np.mean(shapes[_SWEEPS // 2 :], 0)


def tune(bench: Bench) -> Table:
    """One constant at a time, by the log-likelihood of each mentioned person's unseen ties."""
    seeds = range(bench.seed, bench.seed + (bench.surveys or 2))
    surveys = [_surveyed(bench, case, seed) for case in FITTED_ON for seed in seeds]
    yield ["Constant", "Value", "Log-likelihood a survey, less that of the value in use"]
    usual = np.mean([_likelihood(*survey) for survey in surveys])
    for name, values in _TRIED.items():
        for value in values if not bench.only or name in bench.only else ():
            if value != getattr(PRIOR, name):
                with patch.dict(vars(PRIOR), {name: value}):
                    gain = np.mean([_likelihood(*survey) for survey in surveys]) - usual
                yield [name, str(value), f"{gain:+.0f}"]


def _surveyed(bench: Bench, case: Case, seed: int) -> tuple[Population, SimulatedSurvey]:
    world = population(bench.data, case.name)
    n = world.network.n
    plan = plan_for_budget(n, 0, n // 10, case.k, case.p, way="rolling")
    return world, simulate_survey(
        world.names, plan, sites=world.sites, columns=world.columns, seed=seed
    )


def _likelihood(world: Population, survey: SimulatedSurvey) -> float:
    expected, true, known = _unseen(world, survey)
    return float((true * np.log(expected) - expected)[known > 0].sum())


def _unseen(world: Population, survey: SimulatedSurvey) -> tuple[np.ndarray, ...]:
    """Each person's unseen ties as the model expects them and in truth, and their known ones."""
    roster = {"sites": world.sites, "columns": world.columns, "questions": world.questions}
    fitted = fit_network(survey.design, survey.keys, survey.answers, **roster)
    fitted.draws = _DRAWS
    known = Network.from_indices(range(world.network.n), *survey.answers.named()).in_degrees
    return fitted.contacts - known + 1 / _DRAWS, world.network.in_degrees - known, known


def from_surveys(bench: Bench) -> Table:
    """`level` and `error` are the root mean square of the sets' misses, `misjudged` of surveys'."""
    yield ["Constant", "Fitted", "In use"]
    levels = [_level(bench, case) for case in FITTED_ON]
    yield ["level", f"{_typical(levels):.2f}", str(PRIOR.level)]
    errors = [_error(bench, case) for case in FITTED_ON]
    yield ["error", f"{_typical(errors):.2f}", str(PRIOR.error)]
    gains = [doubling(bench, case, 12) for case in FITTED_ON]
    closed = np.mean([true for _, true in gains]) / np.mean([told for told, _ in gains])
    closed *= 1 - 8 / 9 * 0.5**PRIOR.learning
    yield ["learning", f"{-np.log2((1 - closed) * 9 / 8):.2f}", str(PRIOR.learning)]
    misses = [
        np.log(true / one["gains"][-1])
        for case, (_, true) in zip(FITTED_ON, gains, strict=True)
        for one in bench.outcomes(case, 12)
        if "gains" in one
    ]
    yield ["misjudged", f"{_typical(misses):.2f}", str(PRIOR.misjudged)]


def _typical(misses: list[float]) -> float:
    return float(np.mean(np.square(misses)) ** 0.5)


def _level(bench: Bench, case: Case) -> float:
    expected, true, _ = _unseen(*_surveyed(bench, case, bench.seed))
    return float(np.log(expected.sum() / true.sum()))


def _error(bench: Bench, case: Case) -> float:
    told = [one | one["forecast"] for one in bench.outcomes(case, 12)]
    expected, truth, floor = (
        np.array([one[name] for one in told if one["high"]])
        for name in ("expected", "truth", "floor")
    )
    return float(np.mean(np.log(truth / expected) / (1 - floor / expected)))
