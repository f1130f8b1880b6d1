"""One survey by the planner's own plan, analysed as a study's would be, and held against truth."""

import json
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.surveys.cases import FITTED_ON, REAL, Case, Population, population
from solver import choose_seeds
from solver.diffusion.forward import Spread, simulate
from solver.diffusion.models import Diffusion
from solver.planning import advice
from solver.planning.brief import Brief
from solver.planning.evidence import Evidence
from solver.planning.forecast import forecast, run_trials
from solver.planning.proposal import plan_for
from solver.survey import Imperfections
from solver.survey.coins import People, site_numbers
from solver.survey.rehearsal import Trial

Outcome = dict[str, Any]


@dataclass(frozen=True)
class Bench:
    """With a `keep` folder, a survey that has been run before is read from there."""

    data: Path
    seed: int
    surveys: int | None = None
    only: tuple[str, ...] = ()
    keep: Path | None = None

    def chosen(self, cases: list[Case]) -> list[Case]:
        return [case for case in cases if not self.only or case.name in self.only]

    def outcomes(self, case: Case, surveys: int) -> list[Outcome]:
        seeds = range(self.seed, self.seed + (self.surveys or surveys))
        return [self._outcome(case, seed) for seed in seeds]

    def _outcome(self, case: Case, seed: int) -> Outcome:
        if self.keep is None:
            return run(self.data, case, seed)
        self.keep.mkdir(parents=True, exist_ok=True)
        path = self.keep / f"{case} at {case.share} seed {seed}.json".replace("`", "")
        if not path.exists():
            path.write_text(json.dumps(run(self.data, case, seed)))
        return json.loads(path.read_text())


def run(data: Path, case: Case, seed: int) -> Outcome:
    world = population(data, case.name, case.directed)
    diffusion, best = _truth(data, case.name, case.directed, case.p, case.k, case.model)
    known = replace(world, **dict.fromkeys(case.without))
    trial = Trial(
        diffusion,
        world.names,
        case.k,
        known.sites,
        known.columns,
        known.questions,
        imperfections=Imperfections(**dict(case.flaws)),
        at_hand=case.at_hand,
        threads=1,
        seed=seed,
    )
    n = world.network.n
    brief = Brief(interviews=int(case.share * n), k=case.k, p=case.p, mode=case.mode)
    survey = trial.survey(plan := plan_for(trial, brief))

    def reach(seeds: People) -> Spread:
        runs = max(200, int(5e5 / best))
        return simulate(diffusion, seeds, runs=runs, chances=True, seed=seed, threads=1)

    shares = {name: reach(seeds).mean / best for name, seeds in trial.rivals(survey).items()}
    if case.at_hand:
        return {"shares": shares | {"recommended": reach(trial.recommended(survey)).mean / best}}
    evidence = Evidence(
        plan,
        survey.keys,
        survey.answers,
        survey.initial,
        site_numbers(known.sites, n),
        case.k,
        case.p,
        columns=known.columns,
        questions=known.questions,
        model=case.model,
    )
    chosen = evidence.fitted.choose_seeds(case.k, case.p, model=case.model, seed=seed, threads=1)
    truth, trials = reach(seeds := np.array(chosen.seeds)), run_trials(evidence, seed)
    told = forecast(evidence, seeds, trials, seed)
    outcome = {
        "shares": shares | {"recommended": truth.mean / best},
        "truth": truth.mean,
        "forecast": asdict(told),
        "floor": evidence.reach(evidence.reported, seeds, case.p, seed).mean,
        "held": float(np.mean(truth.sizes >= told.at_least)),
    }
    # The advice takes as long again, so it is checked on a quarter of the surveys.
    if case in (*REAL, *FITTED_ON) and seed % 4 == 0:
        outcome["gains"] = [row.gain for row in advice.further_interviews(evidence, trials, seeds)]
        chances = advice.chances(evidence, seeds, trials, seed)
        outcome["misplaced"] = _misplaced(world, chances, truth.chances)
    return outcome


@cache
def _truth(
    data: Path, name: str, directed: bool, p: float | str, k: int, model: str
) -> tuple[Diffusion, float]:
    """With far more effort than the default, because shares are read to three decimals."""
    network = population(data, name, directed).network
    best = choose_seeds(network, k, p, model=model, samples=2_000_000, threads=1)
    diffusion, runs = Diffusion(network, p, model), int(1e7 / best.spread)
    return diffusion, simulate(diffusion, network.index_of(best.seeds), runs=runs, threads=1).mean


def _misplaced(world: Population, told: Any, true: Any) -> dict[str, list[float]]:
    """By column, the share of the reach that is put in the wrong group: by the forecast, and by
    sharing it out in proportion to the groups' sizes."""
    found = {}
    for name, values in {"site": world.sites, **world.columns}.items():
        groups = site_numbers(values, world.network.n)
        if name == "site" or groups.max() < 12:
            totals = np.array([np.bincount(groups, each) for each in (true, told, None)])
            shares = totals / totals.sum(1, keepdims=True)
            found[name] = (np.abs(shares[1:] - shares[0]).sum(1) / 2).tolist()
    return found
