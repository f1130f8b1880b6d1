"""How well each way of running a plan chooses, on real answers: `python -m benchmarks.ways`."""

import argparse
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.surveys.cases import REAL, Case, mean_and_error, population
from solver import choose_seeds, spread
from solver.diffusion.models import Diffusion
from solver.survey import plan_for_budget
from solver.survey.coins import site_numbers
from solver.survey.rehearsal import Trial

#: Each row's way, its phones in a site, and how many people a site it starts from with no list.
ROWS = {
    "Rolling": ("rolling", 1, 0),
    "One visit, offline": ("offline", 1, 0),
    "Two visits": ("two_visits", 1, 0),
    "Waves": ("waves", 1, 0),
    "No list, two people a site at hand": ("rolling", 1, 2),
    "Offline, two phones a site": ("offline", 2, 0),
}
ON_PHONES = ("household", "age", "gender")


@cache
def full_information(data: Path, case: Case) -> float:
    network = population(data, case.name).network
    return spread(network, choose_seeds(network, case.k, case.p).seeds, case.p, runs=5000).mean


def survey(data: Path, case: Case, row: str, seed: int) -> tuple[float, float]:
    """One survey's share of full information at 10% interviewed, and its trips to each site."""
    world, (way, phones, at_hand) = population(data, case.name), ROWS[row]
    network, n = world.network, world.network.n
    sites = int(site_numbers(world.sites, n).max()) + 1
    plan = plan_for_budget(n, network.arc_count / n, n // 10, case.k, float(case.p), way=way)
    known = world.sites, world.columns, world.questions
    trial = Trial(
        Diffusion(network, case.p), world.names, case.k, *known, phones=phones, threads=1, seed=seed
    )
    if at_hand:
        plan = replace(plan, initial_nodes=at_hand * sites)
        trial = replace(trial, at_hand=at_hand * sites)
    # An offline phone has only the columns that every phone gets.
    shown = {name: world.columns[name] for name in world.columns if name in ON_PHONES}
    done = (replace(trial, columns=shown) if way == "offline" else trial).survey(plan)
    reach = spread(
        network, network.labels_of(trial.recommended(done)), case.p, runs=1000, seed=seed
    )
    return reach.mean / full_information(data, case), done.trips / sites


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.ways", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds surveys/")
    parser.add_argument("--surveys", type=int, default=10, help="of each set, in each way")
    parser.add_argument("--rows", type=int, nargs="+", help="which rows to measure, from 1")
    asked = parser.parse_args()
    print(f"| Way | {' | '.join(case.name for case in REAL)} | Mean | Trips a site |")
    print("|---" * (len(REAL) + 3) + "|")
    for number, row in enumerate(ROWS, 1):
        if number in (asked.rows or [number]):
            seeds = range(asked.surveys)
            runs = [[survey(asked.data, case, row, seed) for case in REAL] for seed in seeds]
            shares, trips = np.moveaxis(np.array(runs), 2, 0)
            cells = [*(f"{share:.3f}" for share in shares.mean(0)), mean_and_error(shares.mean(1))]
            print(f"| {row} | {' | '.join(cells)} | {trips.mean():.1f} |", flush=True)


if __name__ == "__main__":
    main()
