"""How well each way of running a plan chooses, on real answers: `python -m benchmarks.ways`."""

import argparse
import csv
import gzip
from dataclasses import replace
from pathlib import Path

import numpy as np

from solver import Network, choose_seeds, spread
from solver.diffusion.models import Diffusion
from solver.survey import plan_for_budget
from solver.survey.rehearsal import Trial

#: Each set with its p and k.
SETS = {"karnataka": (0.15, 20), "china": (0.15, 47), "korea": (0.1, 25), "schools": (0.1, 12)}
#: Each row's way, its phones in a site, and how many people a site it starts from with no list.
ROWS = {
    "Rolling": ("rolling", 1, None),
    "One visit, offline": ("offline", 1, None),
    "Two visits": ("two_visits", 1, None),
    "Waves": ("waves", 1, None),
    "Offline, two phones a site": ("offline", 2, None),
    "No list, two people a site at hand": ("rolling", 1, 2),
}


def load(folder: Path, name: str) -> Trial:
    """Respondents give the names that they really gave, and spread runs on every tie."""
    with (folder / f"{name}.roster.csv").open(encoding="utf-8") as file:
        roster = list(csv.DictReader(file))
    place = {row["id"]: at for at, row in enumerate(roster)}
    with gzip.open(folder / f"{name}.csv.gz", "rt", encoding="utf-8") as file:
        pairs = [(place[row["target"]], place[row["source"]]) for row in csv.DictReader(file)]
    named, respondents = zip(*pairs, strict=True)
    p, k = SETS[name]
    return Trial(
        Diffusion(Network.from_indices(place, named, respondents), p),
        Network.from_indices(place, named, respondents, directed=True),
        k,
        [row["site"] for row in roster],
        {key: [row[key] for row in roster] for key in roster[0] if key not in ("id", "site")},
    )


def measure(
    trial: Trial, p: float, surveys: int, row: str, best: float
) -> tuple[list[float], float]:
    """Each survey's share of full information at 10% interviewed, and the mean trips a site."""
    way, phones, at_hand = ROWS[row]
    network, sites = (
        trial.diffusion.network,
        len(set(trial.sites if trial.sites is not None else ())),
    )
    plan = plan_for_budget(network.n, network.arc_count / network.n, network.n // 10, 1, p, way=way)
    if at_hand:
        plan, trial = (
            replace(plan, initial_nodes=at_hand * sites),
            replace(trial, at_hand=at_hand * sites),
        )
    shares, trips = [], []
    for seed in range(surveys):
        one = replace(trial, phones=phones, seed=seed)
        survey = one.survey(plan)
        seeds = network.labels_of(one.recommended(survey))
        shares.append(spread(network, seeds, p, runs=1000, seed=seed).mean / best)
        trips.append(survey.trips / sites)
    return shares, float(np.mean(trips))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.ways", description=__doc__)
    parser.add_argument("folder", type=Path, help="with NAME.csv.gz and NAME.roster.csv")
    parser.add_argument("--surveys", type=int, default=20, help="of each set, in each way")
    parser.add_argument("--rows", type=int, nargs="+", help="which rows to measure, from 1")
    arguments = parser.parse_args()
    cases = []
    for name, (p, k) in SETS.items():
        trial = load(arguments.folder, name)
        network = trial.diffusion.network
        best = spread(network, choose_seeds(network, k, p).seeds, p, runs=10_000).mean
        cases.append((trial, p, best))
    print(f"| Way | {' | '.join(SETS)} | Mean | Trips a site |\n" + "|---" * (len(SETS) + 3) + "|")
    for number, row in enumerate(ROWS, 1):
        if number in (arguments.rows or [number]):
            measured = [measure(trial, p, arguments.surveys, row, best) for trial, p, best in cases]
            shares = np.array([shares for shares, _ in measured])
            error = shares.mean(0).std(ddof=1) / arguments.surveys**0.5
            cells = [f"{share:.3f}" for share in shares.mean(1)]
            cells += [
                f"{shares.mean():.3f} ± {error:.3f}",
                f"{np.mean([t for _, t in measured]):.1f}",
            ]
            print(f"| {row} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
