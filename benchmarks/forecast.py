"""Prints the coverage tables of docs/results.md.

    python -m benchmarks.forecast TABLE NETWORKS

NETWORKS is a folder of NAME.csv.gz files, named as in that page.
"""

import argparse
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.surveys.cases import load
from solver import spread
from solver.planning.evidence import Evidence
from solver.planning.forecast import Forecast, forecast, run_trials
from solver.survey import Design, Imperfections, Plan, plan_for_budget, simulate_survey
from solver.survey.simulation import PERFECT


@dataclass(frozen=True)
class Setting:
    name: str
    p: float
    k: int
    share: float = 0.1
    surveys: int = 10
    note: str = ""
    sites: bool = False
    directed: bool = False
    mode: str = "names"
    probe_only: bool = False
    flaws: Imperfections = PERFECT


VILLAGE = Setting("karnataka_ind_v01", 0.1, 10, surveys=30)
UGANDA = Setting("uganda_friendship", 0.1, 20, surveys=20, sites=True)
FACEBOOK = Setting("ego_facebook", 0.01, 10, surveys=15)
HOUSEHOLDS = Setting("karnataka_hh", 0.1, 75, surveys=5, sites=True)
TABLES = {
    "main": [
        replace(setting, share=share)
        for setting in (VILLAGE, UGANDA, FACEBOOK, HOUSEHOLDS)
        for share in (0.1, 0.2)
    ],
    "others": [
        replace(setting, surveys=10)
        for setting in (
            replace(VILLAGE, p=0.05),
            replace(VILLAGE, p=0.2),
            replace(UGANDA, p=0.05),
            replace(UGANDA, sites=False, note="no sites"),
            replace(UGANDA, probe_only=True, note="PROBE alone"),
            replace(UGANDA, mode="coins", note="coins mode"),
            replace(UGANDA, flaws=Imperfections(non_response=0.2), note="20% do not respond"),
            replace(UGANDA, flaws=Imperfections(one_sided=0.6), note="60% of ties one-sided"),
            replace(UGANDA, flaws=Imperfections(forgetting=1 / 3), note="a third forgotten"),
            replace(UGANDA, flaws=Imperfections(name_limit=5), note="five names at most"),
            Setting(
                "karnataka_nominations_v01", 0.2, 10, 0.2, directed=True, note="influencer ties"
            ),
            Setting("nethept_undirected", 0.1, 20),
        )
    ],
}


def survey_once(folder: Path, setting: Setting, seed: int) -> tuple[Forecast, float, float]:
    """The forecast, the true expected reach, and the true chance of reaching `at_least`."""
    network, k, p = load(folder, setting.name, setting.directed), setting.k, setting.p
    n, budget = network.n, int(setting.share * network.n)
    # In these files a person's village is their id without its last three digits.
    sites = np.unique([setting.sites and int(who) // 1000 for who in network.labels], True, True)[2]
    ties = "influencer" if setting.directed else "mutual"
    plan = plan_for_budget(n, network.arc_count / n, budget, k, p, ties=ties, mode=setting.mode)
    if setting.probe_only:
        plan = Plan(budget // 5, Design(5, p, 6), (), budget)
    survey = simulate_survey(network, plan, sites=sites, imperfections=setting.flaws, seed=seed)
    evidence = Evidence(plan, survey.keys, survey.answers, survey.initial, sites, k, p)
    seeds = np.array(evidence.fitted.choose_seeds(k, p, seed=seed, threads=1).seeds)
    told = forecast(evidence, seeds, run_trials(evidence, seed), seed)
    truth = spread(network, network.labels_of(seeds), p, runs=1000, seed=seed + 1, threads=1)
    return told, truth.mean, float(np.mean(truth.sizes >= told.at_least))


def row(setting: Setting, outcomes: list[tuple[Forecast, float, float]]) -> list[str]:
    covered = sum(told.low <= true <= (told.high or np.inf) for told, true, _ in outcomes)
    full = [(told, true) for told, true, _ in outcomes if told.expected and told.high]
    ratios = [
        [told.expected / true, told.low / told.expected, told.high / told.expected]
        for told, true in full
    ]
    bias, low, high = np.median(ratios, 0) if full else (0, 0, 0)
    return [
        f"`{setting.name}`, {setting.p}, {setting.k}" + (setting.note and f", {setting.note}"),
        f"{setting.share:.0%}",
        f"{covered} of {len(outcomes)}",
        str(len(outcomes) - len(full)),
        f"{bias:.2f}" if full else "–",
        f"{low:.2f} to {high:.2f}" if full else "–",
        f"{np.mean([chance for *_, chance in outcomes]):.0%}",
    ]


def table(folder: Path, settings: list[Setting], seed: int) -> Iterator[list[str]]:
    yield [
        "Network, p, k",
        "Interviewed",
        "Covered",
        "Lower bound only",
        "Forecast / truth",
        "Interval / forecast",
        "“At least” held",
    ]
    yield ["---"] * 7
    with ProcessPoolExecutor() as pool:
        for setting in settings:
            seeds = range(seed, seed + setting.surveys)
            yield row(setting, list(pool.map(partial(survey_once, folder, setting), seeds)))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("networks", type=Path, metavar="NETWORKS")
    parser.add_argument("--seed", type=int, default=9000, help="not one the method was tuned on")
    options = parser.parse_args()
    for cells in table(options.networks, TABLES[options.table], options.seed):
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
