"""The seeds' spread as a share of full information's, and how well the forecast holds."""

from dataclasses import replace

import numpy as np

from benchmarks.surveys.cases import (
    COMPLETE,
    FITTED_ON,
    HELD_OUT,
    LEADERS,
    REAL,
    Case,
    Table,
    mean_and_error,
    population,
)
from benchmarks.surveys.runs import Bench, Outcome
from solver.planning.brief import Brief
from solver.planning.proposal import propose
from solver.planning.synthetic import network_from_contacts
from solver.survey import typical_names

RIVALS = {
    "change": "CHANGE",
    "most_named": "Most named",
    "one_hop": "One-hop",
    "seed": "SEED",
    "random": "Random",
}
KOREA, UGANDA = REAL[2], COMPLETE[1]
OTHERS = [
    replace(KOREA, without=("columns", "questions"), note="no columns or questions"),
    replace(KOREA, without=("sites", "columns", "questions"), note="no sites either"),
    replace(KOREA, at_hand=35, note="no list, 35 people at hand"),
    replace(KOREA, mode="coins", note="`coins` mode"),
    replace(KOREA, flaws=(("non_response", 0.2),), note="20% do not respond"),
    replace(UGANDA, flaws=(("name_limit", 5),), note="five names at most"),
    Case("karnataka_nominations_v01", 0.2, 10, 0.2, directed=True, note="influencer ties, 20%"),
    Case("nethept_undirected", 0.1, 50),
]


def real(bench: Bench) -> Table:
    return _table(bench, REAL, 20)


def more(bench: Bench) -> Table:
    return _table(bench, [*FITTED_ON, LEADERS], 12)


def held_out(bench: Bench) -> Table:
    return _table(bench, HELD_OUT, 20)


def complete(bench: Bench) -> Table:
    return _table(bench, COMPLETE, 10)


def others(bench: Bench) -> Table:
    return _table(bench, OTHERS, 5)


def _table(bench: Bench, cases: list[Case], surveys: int) -> Table:
    yield [
        *("Set, p, k", "Recommended", *RIVALS.values()),
        *("Intervals", "Covered", "Forecast / truth", "Top / bottom", "“At least” held"),
    ]
    for case in bench.chosen(cases):
        outcomes = bench.outcomes(case, surveys)
        shares = {way: [one["shares"][way] for one in outcomes] for way in outcomes[0]["shares"]}
        rivals = (f"{np.mean(shares[way]):.2f}" for way in RIVALS)
        yield [str(case), mean_and_error(shares["recommended"]), *rivals, *_coverage(outcomes)]


def _coverage(outcomes: list[Outcome]) -> list[str]:
    told = [one | one["forecast"] for one in outcomes if "forecast" in one]
    full = [one for one in told if one["high"]]
    held = f"{np.mean([one['held'] for one in told]):.0%}" if told else "–"
    if not full:
        return [f"0 of {len(outcomes)}", "–", "–", "–", held]
    return [
        f"{len(full)} of {len(outcomes)}",
        str(sum(one["low"] <= one["truth"] <= one["high"] for one in full)),
        f"{np.median([one['expected'] / one['truth'] for one in full]):.2f}",
        f"{np.median([one['high'] / one['low'] for one in full]):.2f}",
        held,
    ]


def doubling(bench: Bench, case: Case, surveys: int) -> tuple[float, float]:
    """The gain from twice the interviews: as told, and as found in eight larger surveys."""
    smaller = bench.outcomes(case, surveys)
    larger = replace(bench, surveys=None).outcomes(replace(case, share=2 * case.share), 8)
    once, twice = (np.mean([one["truth"] for one in each]) for each in (smaller, larger))
    return np.mean([one["gains"][-1] for one in smaller if "gains" in one]), twice / once - 1


def advice(bench: Bench) -> Table:
    yield [
        "Set",
        "Gain from twice the interviews: told, true",
        "Reach misplaced: forecast, by size",
    ]
    for case in bench.chosen(REAL):
        outcomes = [one for one in bench.outcomes(case, 20) if "gains" in one]
        told, true = doubling(bench, case, 20)
        misplaced = (
            "{} {:.0%}, {:.0%}".format(
                name, *np.mean([one["misplaced"][name] for one in outcomes], 0)
            )
            for name in outcomes[0]["misplaced"]
        )
        yield [f"`{case.name}`", f"{told:.1%}, {true:.1%}", "; ".join(misplaced)]


def planner(bench: Bench) -> Table:
    """The proposal from only the sites and the true mean number of contacts."""
    yield ["Set", "Share: planned, true", "Of random seeds", "People reached: planned / true"]
    for case in bench.chosen(REAL):
        world, outcomes = population(bench.data, case.name), bench.outcomes(case, 20)
        n, seed = world.network.n, bench.seed
        made = network_from_contacts(world.sites, world.network.arc_count / n, seed=seed)
        brief, names = Brief(interviews=n // 10, k=case.k, p=case.p), typical_names(made, seed)
        proposal, rehearsal = propose(
            made, brief, sites=world.sites, names=names, repeats=5, seed=seed, threads=1
        )
        truth = np.mean([one["truth"] for one in outcomes])
        shares = (
            f"{rehearsal.share(way):.2f}, {np.mean([one['shares'][way] for one in outcomes]):.2f}"
            for way in ("recommended", "random")
        )
        yield [f"`{case.name}`", *shares, f"{proposal.reach['recommended'].mean / truth:.2f}"]
