"""Fits the constants of solver/survey/pooling/prior.py, on the sets of `FITTED_ON` alone."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_expit

from benchmarks.surveys.accuracy import doubling
from benchmarks.surveys.cases import FITTED_ON, Population, Table, population
from benchmarks.surveys.runs import Bench
from solver.planning.synthetic import clustering
from solver.survey import Design, Plan, fit_network, simulate_survey
from solver.survey.pooling.chain import Chain
from solver.survey.pooling.prior import PRIOR

_SWEEPS = 240
_SHAPES = ("sociability", "prestige", "talkativeness", "closeness", "place", "returning")


def from_censuses(bench: Bench) -> Table:
    """With everyone's answers. A constant is the geometric mean over the sets."""
    fits = [_census(population(bench.data, case.name)) for case in FITTED_ON]
    yield ["Constant", *(f"`{case.name}`" for case in FITTED_ON), "Fitted", "In use"]
    for name in fits[0]:
        values = [fit[name] for fit in fits]
        row = [*values, np.exp(np.log(values).mean()), getattr(PRIOR, name)]
        yield [name, *(f"{value:.3g}" for value in row)]


def _census(world: Population) -> dict[str, float]:
    network, design = world.network, Design(1, 0.1, 2)
    survey = simulate_survey(world.names, Plan(network.n, design))
    observed = fit_network(
        design, survey.keys, survey.answers, sites=world.sites, columns=world.columns
    ).observed
    chain, shapes = Chain(observed, 0, replace(PRIOR, doubt=1.0)), []
    for _ in range(_SWEEPS):
        chain.sweep()
        families = [
            *([getattr(chain, name)] for name in _SHAPES),
            chain.group,
            [*chain.column[0], *chain.column[1]],
        ]
        shapes.append([np.mean([np.log(one.shape) for one in family]) for family in families])
    found = dict(
        zip([*_SHAPES, "group", "column"], np.exp(np.mean(shapes[_SWEEPS // 2 :], 0)), strict=True)
    )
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


def from_surveys(bench: Bench) -> Table:
    """With 10% interviewed, and 20% for `learning`."""
    misses, powers = [], []
    for case in FITTED_ON:
        for one in bench.outcomes(case, 6):
            if expected := one["forecast"]["expected"]:
                misses.append(np.log(expected / one["truth"]) / (1 - one["floor"] / expected))
        once, twice = doubling(bench, case, 6)
        left = (1 / twice - 1) / (1 / once - 1) * (1 - case.share) / (1 - 2 * case.share)
        powers.append(-np.log2(left))
    yield ["Constant", "Fitted", "In use"]
    yield ["error", f"{np.mean(np.square(misses)) ** 0.5:.2f}", str(PRIOR.error)]
    yield ["learning", f"{np.mean(powers):.2f}", str(PRIOR.learning)]
