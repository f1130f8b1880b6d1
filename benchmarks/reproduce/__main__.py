"""Prints the tables of docs/reproductions.md and draws its figures.

    python -m benchmarks.reproduce NETWORKS

NETWORKS is a folder with fb100_Wisconsin87, nethept_undirected and ego_facebook as .csv.gz.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.reproduce import quantiles, rounds, samples
from solver import InputError, warm_up
from surveyplan.files import read_network

FINDINGS = {
    "rounds": ("fb100_Wisconsin87", rounds.spread_against_rounds),
    "tim": ("nethept_undirected", samples.tim_plus_against_tim),
    "lisa": ("nethept_undirected", samples.one_run_against_many),
    "quantiles": ("ego_facebook", quantiles.quantile_gain),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("networks", type=Path, metavar="NETWORKS")
    parser.add_argument("--only", choices=FINDINGS, action="append")
    parser.add_argument("--images", type=Path, default=Path("docs/images"), metavar="FOLDER")
    options = parser.parse_args()
    options.images.mkdir(parents=True, exist_ok=True)
    warm_up()
    for name in options.only or FINDINGS:
        file, reproduce = FINDINGS[name]
        try:
            network = read_network(options.networks / f"{file}.csv.gz").network
            header, *rows = reproduce(network, options.images / f"reproduce-{name}.png")
        except InputError as error:
            sys.exit(f"Error: {error}")
        print(f"\n{name}, on {file}\n")
        for row in (header, ["---"] * len(header), *rows):
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
