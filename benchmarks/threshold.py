"""python -m benchmarks.threshold SURVEYS [--set karnataka] [--surveys 5]

Two seeds a site under the threshold model, against a search of every pair in each site. SURVEYS
is a folder of NAME.csv.gz (who named whom) and NAME.roster.csv.
"""

import argparse
import time
from itertools import combinations
from pathlib import Path

import numpy as np

from solver import Constraints, Network, choose_seeds, spread
from solver.algorithms.reinforcement.worlds import Worlds
from solver.constraints import rules_for
from solver.diffusion.catalogue import THRESHOLD, Thresholds
from solver.survey import fit_network, plan_for_budget, simulate_survey
from surveyplan.files import read_network, read_roster

_CASCADE_P = 0.15
# Every pair is tried in 256 worlds, the best tenth in 4,096, and so on.
_HEATS = ((None, range(4)), (1000, range(4, 68)), (30, range(68, 580)))


def every_pair(network: Network, sites: list[str]) -> list[int]:
    worlds = Worlds([network], Thresholds(), rules_for(network, None), _HEATS[-1][1].stop, 1, 2)
    seeds = []
    for site in sorted(set(sites)):
        pairs = np.array(list(combinations(np.flatnonzero(np.array(sites) == site), 2)))
        for most, words in _HEATS:
            pairs = pairs[:most]
            pairs = pairs[np.argsort(-worlds.changes(pairs, words)[:, 0])]
        seeds += pairs[0].tolist()
    return seeds


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--set", default="karnataka")
    parser.add_argument("--surveys", type=int, default=5)
    options = parser.parse_args()
    people = read_roster(options.folder / f"{options.set}.roster.csv").people
    said = read_network(options.folder / f"{options.set}.csv.gz", directed=True).network
    place, sites = {one.id: at for at, one in enumerate(people)}, [one.site for one in people]
    numbers = np.array([place[label] for label in said.labels])
    respondents, named = (numbers[ends] for ends in said.ties())
    n, k = len(people), 2 * len(set(sites))
    network = Network.from_indices(range(n), named, respondents)
    names = Network.from_indices(range(n), named, respondents, directed=True)
    two = Constraints(sites=sites, quotas=2)

    def reach(seeds: list[int]) -> float:
        return spread(network, seeds, model=THRESHOLD, runs=20_000, seed=99).mean

    best = reach(every_pair(network, sites))
    print("| Seeds | Reach | Share |\n|---|---|---|")

    def row(title: str, reaches: list[float]) -> None:
        print(f"| {title} | {np.mean(reaches):.1f} | {np.mean(reaches) / best:.3f} |", flush=True)

    row("Every pair tried", [best])
    began = time.perf_counter()
    ours = [choose_seeds(network, k, model=THRESHOLD, constraints=two, seed=i) for i in range(3)]
    seconds = (time.perf_counter() - began) / len(ours)
    row(f"Threshold search, {seconds:.1f} s", [reach(each.seeds) for each in ours])
    row("Cascade seeds", [reach(choose_seeds(network, k, _CASCADE_P, constraints=two).seeds)])
    columns = {
        name: [one.attributes.get(name, "") for one in people] for name in people[0].attributes
    }
    for share in (0.1, 0.2) if options.surveys else ():
        plan = plan_for_budget(
            n, network.arc_count / n, int(share * n), k, _CASCADE_P, way="rolling"
        )
        found: dict[str, list[float]] = {"threshold": [], "cascade": []}
        for seed in range(options.surveys):
            survey = simulate_survey(names, plan, sites=sites, seed=seed)
            fitted = fit_network(
                plan.design, survey.keys, survey.answers, sites=sites, columns=columns
            )
            paired = fitted.choose_seeds(k, None, model=THRESHOLD.name, constraints=two)
            found["threshold"].append(reach(paired.seeds))
            found["cascade"].append(
                reach(fitted.choose_seeds(k, _CASCADE_P, constraints=two).seeds)
            )
        for name, reaches in found.items():
            row(f"A {share:.0%} survey's {name} seeds", reaches)


if __name__ == "__main__":
    main()
