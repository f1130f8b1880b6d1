"""How often the 90% interval of p holds the truth."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.learning import truth
from benchmarks.surveys.cases import Population, population
from solver import Network
from solver.learning import Estimate, learn
from solver.learning.shares import draw_sample
from solver.survey import fit_network, plan_for_budget, simulate_survey


@dataclass(frozen=True)
class Case:
    label: str
    p: float
    k: int = 100
    background: float = 0.1
    #: "lot", "best" (the best connected) or "survey" (recommended from a tenth interviewed).
    seeds: str = "lot"
    #: Who adopts with no contact: "anyone", "alike" (clusters of friends) or "popular".
    adopters: str = "anyone"
    #: How many people's outcomes are known, or None for all.
    asked: int | None = None
    #: Those who adopt unprompted pass it on too, against the model.
    all_spread: bool = False
    #: Whether a survey's unseen ties are allowed for, as in a study and not by the command.
    unseen: bool = True


CASES = [
    Case("Seeds by lot", 0.1),
    Case("20 seeds, no background", 0.1, k=20, background=0),
    Case("Past the tipping point", 0.25),
    Case("Outcomes for a fifth", 0.1, asked=733),
    Case("Friends alike", 0, background=0.3, adopters="alike"),
    Case("Friends alike, best connected seeds", 0, background=0.3, adopters="alike", seeds="best"),
    Case("The popular adopt, best connected seeds", 0, adopters="popular", seeds="best"),
    Case("Unprompted adopters spread it too", 0.1, background=0.05, all_spread=True),
    Case("Tenth interviewed", 0.1, k=40, seeds="survey"),
    Case("Tenth, 400 followed up", 0.1, k=40, seeds="survey", asked=400),
    Case("Tenth, friends alike", 0, k=40, seeds="survey", background=0.3, adopters="alike"),
    Case("Tenth, reported ties alone", 0.1, k=40, seeds="survey", unseen=False),
]
#: One survey serves this many runs, each with its own cascade and sample.
_RUNS_A_SURVEY = 10


def table(data: Path, runs: int, seed: int, only: str = "") -> Iterator[list[str]]:
    yield ["Case", "True p", "Covered", "Median estimate", "Median interval", "Cannot tell"]
    for number, case in enumerate(CASES):
        if not re.search(only, case.label):
            continue
        random = np.random.default_rng([seed, number])
        found = list(_estimates(population(data, "karnataka"), case, runs, seed, random))
        low, high = np.transpose([each.ci90 for each in found])
        yield [
            case.label,
            f"{case.p:g}",
            f"{np.mean((low <= case.p) & (case.p <= high)):.0%}",
            f"{np.median([each.p for each in found]):.3f}",
            f"{np.median(low):.2f} to {np.median(high):.2f}",
            f"{np.mean([each.finding == 'cannot_tell' for each in found]):.0%}",
        ]


def _estimates(
    villages: Population, case: Case, runs: int, seed: int, random: np.random.Generator
) -> Iterator[Estimate]:
    whole, n = villages.network, villages.network.n
    seen, plausible, interviewed = whole, [], None
    for run in range(runs):
        if case.seeds == "lot":
            seeds = truth.drawn_by_lot(n, case.k, random)
        elif case.seeds == "best":
            seeds = truth.best_connected(whole, villages.sites, case.k, random)
        elif run % _RUNS_A_SURVEY == 0:
            seeds, seen, plausible, interviewed = _survey(villages, case.k, seed + run)
        adopted = _outcomes(whole, seeds, case, random).astype(float)
        if case.asked:
            others = np.flatnonzero(~seeds)
            near = (truth.matrix(seen) @ seeds > 0)[others] & (case.seeds == "survey")
            asked = others[draw_sample(near, villages.sites[others], case.asked, random)]
            adopted[~np.isin(np.arange(n), asked)] = np.nan
        yield learn(
            seen,
            seeds,
            adopted,
            sites=villages.sites,
            plausible=plausible if case.unseen else (),
            covariates=interviewed if case.unseen else None,
            seed=run,
        )


def _outcomes(
    network: Network, seeds: np.ndarray, case: Case, random: np.random.Generator
) -> np.ndarray:
    if case.adopters == "alike":
        unprompted = truth.alike(network, case.background, random)
    else:
        degrees = network.in_degrees
        scale = degrees / degrees.mean() if case.adopters == "popular" else 1
        unprompted = random.random(network.n) < case.background * scale
    first = seeds | unprompted if case.all_spread else seeds
    return truth.cascade(network, first, case.p, random) | unprompted


@cache
def _survey(
    villages: Population, k: int, seed: int
) -> tuple[np.ndarray, Network, list[Network], np.ndarray]:
    """Respondents give only the names that they really gave. As in a study from there on."""
    whole = villages.network
    plan = plan_for_budget(
        whole.n, whole.arc_count / whole.n, whole.n // 10, k, 0.15, way="rolling"
    )
    survey = simulate_survey(
        villages.names, plan, sites=villages.sites, columns=villages.columns, seed=seed
    )
    fitted = fit_network(
        plan.design, survey.keys, survey.answers, sites=villages.sites, columns=villages.columns
    )
    seeds = np.isin(np.arange(whole.n), fitted.choose_seeds(k, 0.1, seed=seed).seeds)
    seen = Network.from_indices(range(whole.n), *survey.answers.named())
    return seeds, seen, [fitted.draw(at) for at in range(10)], survey.answers.answered
