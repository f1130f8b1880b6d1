"""From a budget to a plan, with what it will take and what it will give, found by rehearsal."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.diffusion.models import Diffusion
from solver.network import Network
from solver.planning.brief import Brief
from solver.planning.evidence import quick_samples
from solver.planning.reach import Yardstick
from solver.planning.value import Option, Value, value_of
from solver.randomness import stream_key
from solver.survey import (
    Imperfections,
    Plan,
    Rehearsal,
    TheoremParameters,
    fit_network,
    one_hop_seeds,
    plan_for_budget,
    rehearse,
    simulate_survey,
    theorem_parameters,
)
from solver.survey.coins import People, Sites
from solver.survey.design import check_seed_count
from solver.work import Mapper, Progress, between, map_here, no_progress

#: The loss that the theorem is asked to allow, as a share of everyone. It is a lenient one.
THEOREM_LOSS = 0.5
#: The sizes of survey that are weighed, as multiples of the budget.
SIZES = (0.25, 0.5, 1, 2)
_SURVEYS_A_SIZE, _ONE_HOP_DRAWS = 4, 30


@dataclass(frozen=True)
class Range:
    """The mean, least and most of some rehearsals."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, values: list[float] | list[int]) -> "Range":
        return cls(float(np.mean(values)), float(min(values)), float(max(values)))


@dataclass(frozen=True)
class Theorem:
    """What Algorithm 4 `needs`, and what that would take at the least."""

    needs: TheoremParameters
    loss: float
    met: bool
    interviews: int
    days: int
    cost: float | None


@dataclass(frozen=True)
class Proposal:
    """`reach` is by method at the brief's p; `across_p` has the same seeds at each p of its range.

    `random_seeds_to_match` is how many random seeds would reach as many as the recommended ones.
    """

    plan: Plan
    interviews: Range
    waves: Range
    days: Range
    edge_queries: Range
    reach: dict[str, Range]
    across_p: list[dict[str, float]]
    random_seeds_to_match: int
    theorem: Theorem
    value: Value | None


@dataclass(frozen=True)
class _Trial:
    network: Network
    sites: Sites | None
    brief: Brief
    threads: int | None
    seed: int


def propose(
    network: Network,
    brief: Brief,
    *,
    sites: Sites | None = None,
    repeats: int = 10,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
    mapper: Mapper = map_here,
) -> tuple[Proposal, Rehearsal]:
    """Make a plan for `brief` and rehearse it on `network`, which stands in for the real one.

    The plan sees only the number of people and their mean number of contacts.
    """
    check_seed_count(brief.k, network.n)
    trial = _Trial(network, sites, brief, threads, seed)
    rehearsed = 0.4 if brief.costs else 0.95
    rehearsal = rehearse(
        network,
        brief.k,
        brief.p,
        brief.interviews,
        repeats=repeats,
        model=brief.model,
        sites=sites,
        plan=_plan(trial, brief.range[-1]) if brief.range else None,
        imperfections=Imperfections(non_response=brief.non_response),
        cascades=500,
        seed=seed,
        threads=threads,
        progress=between(progress, 0, rehearsed),
        mapper=mapper,
    )
    runs = rehearsal.runs
    reach = {method: Range.of([run.spreads[method] for run in runs]) for method in runs[0].spreads}
    reach["full_information"] = Range.of([rehearsal.full_information_spread])
    yardstick = Yardstick(Diffusion(network, brief.p, brief.model), seed, threads)
    at_random = yardstick.random_curve(min(network.n, 100 * brief.k))
    proposal = Proposal(
        plan=rehearsal.plan,
        interviews=Range.of([len(run.interviewed) for run in runs]),
        waves=Range.of([len(run.waves) for run in runs]),
        days=Range.of([brief.days(run.waves) for run in runs]),
        edge_queries=Range.of([run.edge_queries for run in runs]),
        reach=reach,
        across_p=_across_p(trial, rehearsal),
        random_seeds_to_match=int(np.searchsorted(at_random[:-1], reach["recommended"].mean)) + 1,
        theorem=_theorem(network.n, brief, rehearsal.plan),
        value=_value(trial, rehearsal.plan, yardstick, between(progress, rehearsed, 1), mapper),
    )
    return proposal, rehearsal


def _plan(trial: _Trial, highest: float) -> Plan:
    """p′ is the top of the range, since PRUNE can lower p afterwards but never raise it."""
    network, brief = trial.network, trial.brief
    ties = "influencer" if network.directed else "mutual"
    contacts = network.arc_count / network.n
    return plan_for_budget(
        network.n, contacts, brief.interviews, brief.k, highest, ties=ties, mode=brief.mode
    )


def _across_p(trial: _Trial, rehearsal: Rehearsal) -> list[dict[str, float]]:
    network, rows = trial.network, []
    for p in trial.brief.range if len(trial.brief.range) > 1 else ():
        yardstick = Yardstick(Diffusion(network, p, trial.brief.model), trial.seed, trial.threads)
        row = {"p": p}
        for method in ("recommended", "one_hop", "random"):
            chosen = [network.index_of(run.seeds[method]) for run in rehearsal.runs]
            row[method] = (
                rehearsal.spread(method)
                if p == trial.brief.p
                else float(np.mean([yardstick.curve(seeds)[-1] for seeds in chosen]))
            )
        rows.append(row)
    return rows


def _theorem(people: int, brief: Brief, plan: Plan) -> Theorem:
    needs = theorem_parameters(people, brief.k, THEOREM_LOSS)
    interviews = min(people, needs.initial_nodes)
    costs = brief.costs
    return Theorem(
        needs=needs,
        loss=THEOREM_LOSS,
        met=needs.met_by(plan.initial_nodes, plan.design),
        interviews=interviews,
        days=brief.days([interviews]),
        cost=interviews * costs.interview + needs.rounds * costs.round if costs else None,
    )


def _value(
    trial: _Trial, asked: Plan, yardstick: Yardstick, progress: Progress, mapper: Mapper
) -> Value | None:
    network, brief = trial.network, trial.brief
    if brief.costs is None:
        return None
    most = min(network.n, max(3 * brief.k, brief.k + 10))
    draws = [
        one_hop_seeds(network.influencers, network.n, most, seed=stream_key(trial.seed, f"hop {i}"))
        for i in range(_ONE_HOP_DRAWS)
    ]
    options = [
        Option("random", 0, 0, yardstick.random_curve(most).tolist()),
        Option("one_hop", 0, 0, np.mean([yardstick.curve(draw) for draw in draws], 0).tolist()),
    ]
    budget = min(network.n, brief.interviews)
    sizes = sorted({min(network.n, math.ceil(budget * times)) for times in SIZES})
    for done, size in enumerate(sizes):
        progress(done / len(sizes), f"Weighing a survey of {size:,} interviews")
        sized = replace(trial, brief=replace(brief, interviews=size))
        plan = _plan(sized, asked.design.probe_probability)
        # Each size takes the same random seeds, so that luck does not pass for a trend.
        parts = [
            (replace(sized, seed=stream_key(trial.seed, f"value {i}") >> 1), plan, most)
            for i in range(_SURVEYS_A_SIZE)
        ]
        reach = np.mean([yardstick.curve(seeds) for seeds in mapper(_recommended, parts)], 0)
        options.append(Option("survey", size, plan.design.rounds, reach.tolist()))
    return value_of(options, brief.costs, options[2 + sizes.index(budget)], brief.k)


def _recommended(part: tuple[_Trial, Plan, int]) -> People:
    trial, plan, k = part
    brief, flaws = trial.brief, Imperfections(non_response=trial.brief.non_response)
    survey = simulate_survey(
        trial.network, plan, sites=trial.sites, imperfections=flaws, seed=trial.seed
    )
    # Answers carry no weights, so the plan's one probability stands for them.
    p = plan.design.probe_probability if brief.p == "weights" else brief.p
    seeding = fit_network(plan.design, survey.keys, survey.answers, sites=trial.sites).choose_seeds(
        k,
        p,
        model=brief.model,
        samples=quick_samples(trial.network.n, plan.design, p, brief.model),
        seed=trial.seed,
        threads=trial.threads,
    )
    return np.array(seeding.seeds)
