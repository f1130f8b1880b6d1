"""Prints the tables of docs/survey-accuracy.md.

    python -m benchmarks.surveys TABLE DATA

DATA holds the folders surveys/ and networks/, with the files that are named in that page.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.surveys import accuracy, constants, fieldwork
from benchmarks.surveys.runs import Bench
from solver import InputError

TABLES = {
    "real": accuracy.real,
    "more": accuracy.more,
    "held-out": accuracy.held_out,
    "complete": accuracy.complete,
    "others": accuracy.others,
    "advice": accuracy.advice,
    "planner": accuracy.planner,
    "census": constants.from_censuses,
    "tune": constants.tune,
    "calibrate": constants.from_surveys,
    "unneeded": fieldwork.unneeded,
    "speed": fieldwork.speed,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--seed", type=int, default=2024, help="not one the method was tuned on")
    parser.add_argument("--surveys", type=int, help="for each row, instead of the table's own")
    parser.add_argument("--only", nargs="+", default=[], metavar="SET")
    parser.add_argument("--keep", type=Path, help="a folder of results, to share between tables")
    options = parser.parse_args()
    bench = Bench(options.data, options.seed, options.surveys, tuple(options.only), options.keep)
    try:
        for number, row in enumerate(TABLES[options.table](bench)):
            print("|", " | ".join(row), "|", flush=True)
            if number == 0:
                print("|" + "---|" * len(row))
    except InputError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
