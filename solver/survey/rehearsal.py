"""Whole surveys tried out on a known network, each scored against full information."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.checks import whole_number
from solver.diffusion.catalogue import DEFAULT_MODEL
from solver.diffusion.forward import simulate
from solver.diffusion.models import Diffusion
from solver.errors import InputError
from solver.network import Network
from solver.randomness import stream_key
from solver.seeding import choose_seeds
from solver.survey import coverage
from solver.survey.baselines import one_hop_seeds, random_seeds
from solver.survey.coins import People, Sites
from solver.survey.plans import Plan, plan_for_budget
from solver.survey.pooling.fitted import pooled_seeds
from solver.survey.simulation import PERFECT, Imperfections, SimulatedSurvey, simulate_survey
from solver.survey.sketch import prune
from solver.work import Mapper, Progress, between, map_here, no_progress

_SURVEYS_A_BATCH = 4


@dataclass(frozen=True)
class RehearsedSurvey:
    """One survey, in the network's labels. `seeds` and `spreads` are by method."""

    interviewed: list[Any]
    waves: list[int]
    edge_queries: int
    seeds: dict[str, list[Any]]
    spreads: dict[str, float]


@dataclass(frozen=True)
class Rehearsal:
    plan: Plan
    full_information: list[Any]
    full_information_spread: float
    runs: list[RehearsedSurvey]

    def spread(self, method: str) -> float:
        """The mean spread of "recommended", "seed", "random" or "one_hop"."""
        return float(np.mean([run.spreads[method] for run in self.runs]))

    def share(self, method: str) -> float:
        return self.spread(method) / self.full_information_spread


@dataclass(frozen=True)
class _Trial:
    diffusion: Diffusion
    plan: Plan
    k: int
    sites: Sites | None
    imperfections: Imperfections
    cascades: int
    threads: int | None
    seed: int


def rehearse(
    network: Network,
    k: int,
    p: float | str,
    interviews: int,
    *,
    repeats: int = 20,
    model: str = DEFAULT_MODEL,
    sites: Sites | None = None,
    plan: Plan | None = None,
    imperfections: Imperfections = PERFECT,
    cascades: int = 2000,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
    mapper: Mapper = map_here,
) -> Rehearsal:
    """Survey `network` `repeats` times, within `interviews`, and score every method's seeds.

    Without a `plan`, the budget rule makes one from the number of people and of contacts. PROBE
    and SEED know only IC with one p, so for "wc" they take 1 / the mean number of contacts, and
    for "weights" the mean weight. Seeds are always scored with the true `p` and `model`.
    """
    diffusion = Diffusion(network, p, model)
    repeats = whole_number(repeats, "The number of repeats")
    interviews = whole_number(interviews, "The number of interviews")
    if plan is None:
        ties = "influencer" if network.directed else "mutual"
        contacts = network.arc_count / max(network.n, 1)
        plan = plan_for_budget(network.n, contacts, interviews, k, one_p(diffusion), ties=ties)
    plan = replace(plan, limit=min(interviews, plan.limit or interviews))
    watch = between(progress, 0, 0.2)
    best = choose_seeds(network, k, p, model=model, seed=seed, threads=threads, progress=watch)
    first = _Trial(diffusion, plan, k, sites, imperfections, cascades, threads, seed)
    trials = [replace(first, seed=stream_key(seed, f"survey {i}") >> 1) for i in range(repeats)]
    runs: list[RehearsedSurvey] = []
    batch = 1 if mapper is map_here else _SURVEYS_A_BATCH
    while (done := len(runs)) < repeats:
        progress(0.2 + 0.8 * done / repeats, f"Rehearsing survey {done + 1} of {repeats}")
        runs += mapper(_run, trials[done : done + batch])
    scored = _score(replace(first, cascades=5 * cascades), network.index_of(best.seeds))
    return Rehearsal(plan, best.seeds, scored, runs)


def survey_seeds(
    network: Network,
    survey: SimulatedSurvey,
    k: int,
    p: float | str,
    *,
    model: str = DEFAULT_MODEL,
    sites: Sites | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> dict[str, People]:
    """The seeds of each method after a simulated `survey`, as indices."""
    chance = one_p(Diffusion(network, p, model))
    recommended = pooled_seeds(
        survey.design,
        survey.keys,
        survey.answers,
        k,
        p if p == "wc" else chance,
        model=model,
        sites=sites,
        seed=seed,
        threads=threads,
    )
    sketch = prune(survey.sketch, min(chance, survey.design.probe_probability))
    # Labels, not indices, settle who is drawn, so that the order of a file's rows cannot.
    by_key = np.argsort(survey.keys)
    # One-hop seeding asks the survey's own random people first, and others only if it must.
    asked = np.concatenate([survey.drawn, by_key[~np.isin(by_key, survey.drawn)]])
    place = np.argsort(by_key)

    def contacts(turn: int) -> People:
        return np.sort(place[network.influencers(asked[turn])])

    return {
        "recommended": np.array(recommended.seeds),
        "seed": coverage.seed(sketch, k, seed=seed),
        "random": by_key[random_seeds(network.n, k, seed=seed)],
        "one_hop": by_key[one_hop_seeds(contacts, network.n, k, seed=seed, shuffle=False)],
    }


def _run(trial: _Trial) -> RehearsedSurvey:
    network, seed = trial.diffusion.network, trial.seed
    survey = simulate_survey(
        network, trial.plan, sites=trial.sites, imperfections=trial.imperfections, seed=seed
    )
    seeds = survey_seeds(
        network,
        survey,
        trial.k,
        trial.diffusion.p,
        model=str(trial.diffusion.model),
        sites=trial.sites,
        seed=seed,
        threads=trial.threads,
    )
    return RehearsedSurvey(
        interviewed=network.labels_of(survey.interviewed),
        waves=survey.waves,
        edge_queries=survey.sketch.edge_queries,
        seeds={method: network.labels_of(chosen) for method, chosen in seeds.items()},
        spreads={method: _score(trial, chosen) for method, chosen in seeds.items()},
    )


def _score(trial: _Trial, seeds: People) -> float:
    return simulate(
        trial.diffusion, seeds, runs=trial.cascades, seed=trial.seed, threads=trial.threads
    ).mean


def one_p(diffusion: Diffusion) -> float:
    """The single p that stands for this spread wherever PROBE needs one."""
    network = diffusion.network
    if not network.arc_count:
        raise InputError("The network has no ties, so there is nothing to survey.")
    if diffusion.p == "wc":
        return min(1.0, network.n / network.arc_count)
    p = float(diffusion.chances().mean() if diffusion.p == "weights" else diffusion.p)
    if p == 0:
        raise InputError("With p = 0 nothing spreads, so there is nothing to survey.")
    return p
