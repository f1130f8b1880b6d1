"""From a budget to a plan, with what it will take and what it will give, found by rehearsal."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.diffusion.models import Diffusion
from solver.network import Network
from solver.planning.brief import PROBE_WITHOUT_P, Brief
from solver.planning.reach import Yardstick, yardstick_for
from solver.planning.value import Option, Value, value_of
from solver.randomness import stream_key
from solver.survey import (
    Imperfections,
    Plan,
    Rehearsal,
    TheoremParameters,
    one_hop_seeds,
    one_p,
    plan_for_budget,
    theorem_parameters,
)
from solver.survey.coins import People, Sites, site_numbers
from solver.survey.design import check_seed_count
from solver.survey.pooling.columns import Columns
from solver.survey.pooling.questions import Questions
from solver.survey.rehearsal import Trial, repeat_trial
from solver.wording import gettext_noop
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
    trips: Range
    edge_queries: Range
    reach: dict[str, Range]
    across_p: list[dict[str, float]]
    random_seeds_to_match: int
    theorem: Theorem
    value: Value | None


def propose(
    network: Network,
    brief: Brief,
    *,
    sites: Sites | None = None,
    names: Network | None = None,
    columns: Columns | None = None,
    questions: Questions | None = None,
    repeats: int = 10,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
    mapper: Mapper = map_here,
) -> tuple[Proposal, Rehearsal]:
    """Make a plan for `brief` and rehearse it on `network`, which stands in for the real one.

    The plan sees only the number of people and their mean number of contacts. Respondents answer
    from `names`, as in `rehearse`.
    """
    check_seed_count(brief.k, network.n)
    diffusion, places = Diffusion(network, brief.p, brief.model), site_numbers(sites, network.n)
    trial = Trial(
        diffusion,
        names or network,
        brief.k,
        sites,
        columns,
        questions,
        (brief.range[0], brief.range[-1]) if len(brief.range) > 1 else None,
        Imperfections(non_response=brief.non_response),
        max(1, brief.enumerators // int(places.max() + 1)),
        brief.at_hand,
        threads,
        seed,
    )
    plan, rehearsed = plan_for(trial, brief), 0.4 if brief.costs else 0.95
    rehearsal = repeat_trial(trial, plan, repeats, 500, between(progress, 0, rehearsed), mapper)
    runs = rehearsal.runs
    reach = {method: Range.of([run.spreads[method] for run in runs]) for method in runs[0].spreads}
    reach["full_information"] = Range.of([rehearsal.full_information_spread])
    yardstick = yardstick_for(diffusion, seed, threads)
    at_random = yardstick.random_curve(min(network.n, 100 * brief.k))
    proposal = Proposal(
        plan=plan,
        interviews=Range.of([len(run.interviewed) for run in runs]),
        waves=Range.of([len(run.waves) for run in runs]),
        days=Range.of([brief.days(run.waves, run.trips) for run in runs]),
        trips=Range.of([run.trips for run in runs]),
        edge_queries=Range.of([run.edge_queries for run in runs]),
        reach=reach,
        across_p=_across_p(trial, brief, rehearsal),
        random_seeds_to_match=int(np.searchsorted(at_random[:-1], reach["recommended"].mean)) + 1,
        theorem=_theorem(network.n, brief, plan),
        value=_value(trial, brief, yardstick, between(progress, rehearsed, 1), mapper),
    )
    return proposal, rehearsal


def plan_for(trial: Trial, brief: Brief) -> Plan:
    """p′ is the top of the range, since PRUNE can lower p afterwards but never raise it."""
    network = trial.diffusion.network
    plan = plan_for_budget(
        network.n,
        trial.names.arc_count / network.n,
        brief.interviews,
        brief.k,
        brief.range[-1] if brief.range else one_p(trial.diffusion) if brief.p else PROBE_WITHOUT_P,
        ties="influencer" if network.directed else "mutual",
        mode=brief.mode,
        way=brief.way,
    )
    return replace(plan, initial_nodes=min(plan.initial_nodes, trial.at_hand or network.n))


def _across_p(trial: Trial, brief: Brief, rehearsal: Rehearsal) -> list[dict[str, float]]:
    network, rows = trial.diffusion.network, []
    for p in brief.range if trial.p_range else ():
        yardstick = yardstick_for(Diffusion(network, p, brief.model), trial.seed, trial.threads)
        row = {"p": p}
        for method in ("recommended", "most_named", "change", "one_hop", "random"):
            chosen = [network.index_of(run.seeds[method]) for run in rehearsal.runs]
            row[method] = (
                rehearsal.spread(method)
                if p == brief.p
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
    trial: Trial, brief: Brief, yardstick: Yardstick, progress: Progress, mapper: Mapper
) -> Value | None:
    network = trial.names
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
        progress(
            done / len(sizes),
            gettext_noop("Weighing a survey of {size:,} interviews").format(size=size),
        )
        plan = plan_for(trial, replace(brief, interviews=size))
        # Each size takes the same random seeds, so that luck does not pass for a trend.
        parts = [
            (replace(trial, k=most, seed=stream_key(trial.seed, f"value {i}") >> 1), plan)
            for i in range(_SURVEYS_A_SIZE)
        ]
        reach = np.mean([yardstick.curve(seeds) for seeds in mapper(_recommended, parts)], 0)
        options.append(Option("survey", size, plan.design.rounds, reach.tolist()))
    return value_of(options, brief.costs, options[2 + sizes.index(budget)], brief.k)


def _recommended(part: tuple[Trial, Plan]) -> People:
    trial, plan = part
    return trial.recommended(trial.survey(plan), quick=True)
