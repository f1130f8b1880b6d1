"""Prints the tables of docs/survey-accuracy.md.

    python -m benchmarks.surveys TABLE NETWORKS

NETWORKS is a folder of NAME.csv.gz files, named as in that page.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.surveys import accuracy, fieldwork
from solver import InputError

TABLES = {
    "shares": accuracy.shares,
    "others": accuracy.other_networks,
    "ideas": accuracy.ideas,
    "flaws": accuracy.flaws,
    "unneeded": fieldwork.unneeded,
    "speed": fieldwork.speed,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("networks", type=Path, metavar="NETWORKS")
    parser.add_argument("--seed", type=int, default=2024, help="not one the method was tuned on")
    options = parser.parse_args()
    try:
        for number, row in enumerate(TABLES[options.table](options.networks, options.seed)):
            print("|", " | ".join(row), "|", flush=True)
            if number == 0:
                print("|" + "---|" * len(row))
    except InputError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
