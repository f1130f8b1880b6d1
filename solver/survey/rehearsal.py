"""Whole surveys tried out on a known network, each scored against full information."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.checks import whole_number
from solver.constraints import Constraints
from solver.diffusion.catalogue import DEFAULT_MODEL
from solver.diffusion.forward import simulate
from solver.diffusion.models import Diffusion
from solver.errors import InputError
from solver.network import Network
from solver.randomness import stream_key
from solver.seeding import choose_seeds
from solver.survey import coverage
from solver.survey.baselines import change_sample, most_named_seeds, one_hop_seeds, random_seeds
from solver.survey.coins import People, Sites, draw_order
from solver.survey.plans import Plan, plan_for_budget
from solver.survey.pooling.columns import Columns
from solver.survey.pooling.fitted import fit_network, quick_samples
from solver.survey.pooling.questions import Questions
from solver.survey.simulation import (
    PERFECT,
    Imperfections,
    Respondents,
    SimulatedSurvey,
    simulate_survey,
)
from solver.survey.sketch import prune
from solver.wording import gettext_noop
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
    trips: int = 0


@dataclass(frozen=True)
class Rehearsal:
    plan: Plan
    full_information: list[Any]
    full_information_spread: float
    runs: list[RehearsedSurvey]

    def spread(self, method: str) -> float:
        """The mean spread of "recommended", "seed", "random", "one_hop", "most_named" or
        "change"."""
        return float(np.mean([run.spreads[method] for run in self.runs]))

    def share(self, method: str) -> float:
        return self.spread(method) / self.full_information_spread


@dataclass(frozen=True)
class Trial:
    """One survey to try out. Respondents answer from `names`, and spread runs on `diffusion`."""

    diffusion: Diffusion
    names: Network
    k: int
    sites: Sites | None = None
    columns: Columns | None = None
    questions: Questions | None = None
    p_range: tuple[float, float] | None = None
    imperfections: Imperfections = PERFECT
    phones: int = 1
    at_hand: int | None = None
    threads: int | None = None
    seed: int = 0

    def survey(self, plan: Plan) -> SimulatedSurvey:
        return simulate_survey(
            self.names,
            plan,
            sites=self.sites,
            imperfections=self.imperfections,
            seed=self.seed,
            phones=self.phones,
            at_hand=None if self.at_hand is None else self._order()[: self.at_hand],
            columns=self.columns if self.at_hand is None else None,
        )

    def recommended(self, survey: SimulatedSurvey, *, quick: bool = False) -> People:
        columns, limits, (p, model) = self.columns, None, self._assumed()
        if self.at_hand is not None:
            # Nothing is known of those who were never met, and nobody could find them.
            met = np.concatenate([self._order()[: self.at_hand], survey.answers.named()[1]])
            unmet = np.setdiff1d(np.arange(self.names.n), met)
            columns, limits = None, Constraints(excluded=unmet[: self.names.n - self.k].tolist())
        fitted = fit_network(
            survey.design,
            survey.keys,
            survey.answers,
            sites=self.sites,
            columns=columns,
            questions=self.questions,
            drawn=survey.drawn if self.at_hand is None else None,
        )
        chosen = fitted.choose_seeds(
            self.k,
            p,
            p_range=self.p_range,
            model=model,
            constraints=limits,
            samples=quick_samples(self.names.n, survey.design, p, model) if quick else None,
            seed=self.seed,
            threads=self.threads,
        )
        return np.array(chosen.seeds)

    def seeds(self, survey: SimulatedSurvey) -> dict[str, People]:
        return {"recommended": self.recommended(survey), **self.rivals(survey)}

    def rivals(self, survey: SimulatedSurvey) -> dict[str, People]:
        """The other methods' seeds. The last two make surveys of their own, of the same size."""
        k, seed, n, design = self.k, self.seed, self.names.n, survey.design
        sketch = prune(survey.sketch, min(one_p(self.diffusion), design.probe_probability))
        # Labels, not indices, settle who is drawn, so that the order of a file's rows cannot.
        by_key = np.argsort(survey.keys)
        # One-hop seeding asks the survey's own random people first, and others only if it must.
        asked = np.concatenate([survey.drawn, by_key[~np.isin(by_key, survey.drawn)]])
        place = np.argsort(by_key)

        def contacts(turn: int) -> People:
            return np.sort(place[self.names.influencers(asked[turn])])

        in_full = replace(design, mode="names")
        interview = Respondents(self.names, survey.keys, in_full, self.imperfections).interview
        order, size = self._order(), len(survey.interviewed)
        return {
            "seed": coverage.seed(sketch, k, seed=seed),
            "random": by_key[random_seeds(n, k, seed=seed)],
            "one_hop": by_key[one_hop_seeds(contacts, n, k, seed=seed, shuffle=False)],
            "most_named": most_named_seeds(interview, order, size, k),
            "change": order[self._greedy(change_sample(interview, order, size, design.directed))],
        }

    def _greedy(self, seen: Network) -> list[int]:
        p, model = self._assumed()
        if self.diffusion.kind.additive and p != "wc":
            # The mean weight can be more than the best connected have room for.
            p = min(p, 1 / max(1, seen.in_degrees.max()))
        options = {"model": model, "seed": self.seed, "threads": self.threads}
        return choose_seeds(seen, self.k, p, **options).seeds

    def _order(self) -> People:
        return draw_order(self.seed, map(str, self.names.labels), self.sites)

    def _assumed(self) -> tuple[Any, Any]:
        """The p and model that seeds are chosen for. Answers hold no weights."""
        p = self.diffusion.p
        return one_p(self.diffusion) if p == "weights" else p, self.diffusion.model


def rehearse(
    network: Network,
    k: int,
    p: float | str | None,
    interviews: int,
    *,
    repeats: int = 20,
    model: str = DEFAULT_MODEL,
    sites: Sites | None = None,
    plan: Plan | None = None,
    imperfections: Imperfections = PERFECT,
    names: Network | None = None,
    columns: Columns | None = None,
    questions: Questions | None = None,
    p_range: tuple[float, float] | None = None,
    cascades: int = 2000,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
    mapper: Mapper = map_here,
) -> Rehearsal:
    """Survey `network` `repeats` times, within `interviews`, and score every method's seeds.

    Respondents list every tie, or with `names` only their influencers in that network of the same
    people. Without a `plan`, the budget rule makes one from the number of people and of contacts.
    PROBE and SEED know only IC with one p, and take `one_p`. Seeds are always scored on the whole
    of `network`, with the true `p` and `model`.
    """
    diffusion = Diffusion(network, p, model)
    interviews = whole_number(interviews, gettext_noop("The number of interviews"))
    if plan is None:
        ties = "influencer" if network.directed else "mutual"
        contacts = network.arc_count / max(network.n, 1)
        plan = plan_for_budget(network.n, contacts, interviews, k, one_p(diffusion), ties=ties)
    plan = replace(plan, limit=min(interviews, plan.limit or interviews))
    trial = Trial(diffusion, names or network, k, sites, columns, questions, p_range, imperfections)
    trial = replace(trial, seed=seed, threads=threads)
    return repeat_trial(trial, plan, repeats, cascades, progress, mapper)


def repeat_trial(
    trial: Trial, plan: Plan, repeats: int, cascades: int, progress: Progress, mapper: Mapper
) -> Rehearsal:
    repeats, diffusion = (
        whole_number(repeats, gettext_noop("The number of repeats")),
        trial.diffusion,
    )
    network, seed = diffusion.network, trial.seed
    if list(trial.names.labels) != list(network.labels):
        raise InputError("The names and the network must have the same people, in the same order.")
    best = choose_seeds(
        network,
        trial.k,
        diffusion.p,
        model=diffusion.model,
        seed=seed,
        threads=trial.threads,
        progress=between(progress, 0, 0.2),
    )
    parts = [
        (replace(trial, seed=stream_key(seed, f"survey {i}") >> 1), plan, cascades)
        for i in range(repeats)
    ]
    runs: list[RehearsedSurvey] = []
    batch = 1 if mapper is map_here else _SURVEYS_A_BATCH
    while (done := len(runs)) < repeats:
        progress(
            0.2 + 0.8 * done / repeats,
            gettext_noop("Rehearsing survey {survey} of {repeats}").format(
                survey=done + 1, repeats=repeats
            ),
        )
        runs += mapper(_run, parts[done : done + batch])
    scored = _score(trial, network.index_of(best.seeds), 5 * cascades)
    return Rehearsal(plan, best.seeds, scored, runs)


def survey_seeds(
    network: Network,
    survey: SimulatedSurvey,
    k: int,
    p: float | str | None,
    *,
    model: str = DEFAULT_MODEL,
    sites: Sites | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> dict[str, People]:
    """The seeds of each method after a simulated `survey`, as indices."""
    trial = Trial(Diffusion(network, p, model), network, k, sites, threads=threads, seed=seed)
    return trial.seeds(survey)


def _run(part: tuple[Trial, Plan, int]) -> RehearsedSurvey:
    trial, plan, cascades = part
    network, survey = trial.diffusion.network, trial.survey(plan)
    seeds = trial.seeds(survey)
    return RehearsedSurvey(
        interviewed=network.labels_of(survey.interviewed),
        waves=survey.waves,
        edge_queries=survey.sketch.edge_queries,
        seeds={method: network.labels_of(chosen) for method, chosen in seeds.items()},
        spreads={method: _score(trial, chosen, cascades) for method, chosen in seeds.items()},
        trips=survey.trips,
    )


def _score(trial: Trial, seeds: People, cascades: int) -> float:
    return simulate(
        trial.diffusion, seeds, runs=cascades, seed=trial.seed, threads=trial.threads
    ).mean


def one_p(diffusion: Diffusion) -> float:
    """The single p that stands for this spread wherever PROBE needs one: the mean weight,
    or where there is none, 1 / the mean number of contacts."""
    network = diffusion.network
    if not network.arc_count:
        raise InputError(gettext_noop("The network has no ties, so there is nothing to survey."))
    if diffusion.p in ("wc", None):
        return min(1.0, network.n / network.arc_count)
    p = float(diffusion.chances().mean() if diffusion.p == "weights" else diffusion.p)
    if p == 0:
        raise InputError(gettext_noop("With p = 0 nothing spreads, so there is nothing to survey."))
    return p
