"""Prints the speed table of docs/planning.md.

python -m benchmarks.planner
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

PEOPLE, SITES = 5000, 12
ASKED = "--contacts 8 --k 20 --interviews 500 --p 0.1 --p-low 0.05 --p-high 0.15"
COSTS = "--cost-interview 5 --cost-seed 50 --value-adopter 10"


def seconds(roster: Path, flags: str) -> str:
    command = [sys.executable, "-m", "surveyplan", "rehearse", "--roster", str(roster)]
    start = os.times()
    subprocess.run([*command, *flags.split()], check=True, capture_output=True)
    end = os.times()
    processor = (
        end.children_user + end.children_system - start.children_user - start.children_system
    )
    return f"{processor:.1f} | {end.elapsed - start.elapsed:.1f}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        roster = Path(folder) / "roster.csv"
        roster.write_text("id,site\n" + "".join(f"p{i},s{i % SITES}\n" for i in range(PEOPLE)))
        # The first run after an install also compiles.
        seconds(roster, f"{ASKED} --repeats 1")
        print("| Proposal | Processor seconds | Elapsed seconds |\n|---|---|---|")
        print(f"| Without costs | {seconds(roster, ASKED)} |")
        print(f"| With the value of information | {seconds(roster, f'{ASKED} {COSTS}')} |")


if __name__ == "__main__":
    main()
