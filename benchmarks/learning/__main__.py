"""Prints the figures of docs/campaigns.md.

    python -m benchmarks.learning TABLE DATA

DATA/surveys holds NAME.csv.gz and NAME.roster.csv files, and china.outcomes.csv.
"""

import argparse
from pathlib import Path

from benchmarks.learning import coverage, trials

TABLES = {"coverage": coverage.table, "china": trials.china, "lots": trials.lots}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--seed", type=int, default=2024, help="not one the method was tuned on")
    parser.add_argument("--only", default="", help="the cases of `coverage` whose names match")
    given = parser.parse_args()
    rows = TABLES[given.table](given.data, given.runs, given.seed, given.only)
    for number, row in enumerate(rows):
        print("|", " | ".join(row), "|", flush=True)
        if number == 0:
            print("|" + "---|" * len(row))


if __name__ == "__main__":
    main()
