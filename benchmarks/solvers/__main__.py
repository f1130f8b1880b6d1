"""python -m benchmarks.solvers peers|inputs|default|cascades|scale NETWORKS

NETWORKS is a folder of NAME.csv.gz files. All but `inputs` and `scale` need cynetdiff, and
`peers` also runs pynetim if it is installed, and each C++ solver whose program it is given.
`inputs` only writes those programs' files into --inputs, for a later `peers` to use.
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.solvers import peers, race, scale
from benchmarks.tables import print_table

TABLES = {
    "peers": race.against_peers,
    "inputs": race.write_inputs,
    "default": race.default_setting,
    "cascades": race.cascades,
    "scale": scale.growth,
}


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("networks", type=Path)
    parser.add_argument("--only", default="", help="rows whose model and network hold this text")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--judge-seconds", type=float, default=4, help="for one spread, at most")
    parser.add_argument("--inputs", type=Path, metavar="FOLDER", help="keeps the peers' files")
    for program, what in peers.PROGRAMS.items():
        parser.add_argument(f"--{program}", type=Path, metavar="PROGRAM", help=what)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        options.inputs = options.inputs or Path(scratch)
        print_table(TABLES[options.table](options))


if __name__ == "__main__":
    main()
