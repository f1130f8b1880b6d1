"""How reading and importing grow from 1x to 10x. Prints the table in docs/files.md.

    python -m benchmarks.files

Each figure comes from a process of its own, so that its peak memory is its own too.
"""

import argparse
import gzip
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

#: What is timed, the kind of file, and its rows at 1x.
CASES = (
    ("Ties, CSV, numbers as ids", "numbers.csv", 1_000_000),
    ("Ties, gzipped CSV, text ids", "text.csv.gz", 1_000_000),
    ("Ties, CSV with quoted ids and weights", "weighted.csv", 1_000_000),
    ("Roster, CSV, into a study", "roster.csv", 100_000),
    ("Roster, xlsx, into a study", "roster.xlsx", 100_000),
)
TIES_A_PERSON = 10
TIE_FORMATS = {"numbers": "{},{}\n", "text": "P-{},P-{}\n", "weighted": '"{}","{}",0.05\n'}


def tie_lines(form: str, ties: int) -> Iterator[str]:
    """Random ties in random order, which is the worst case for looking ids up."""
    yield "source,target,weight\n" if form == "weighted" else "source,target\n"
    random = np.random.default_rng(0)
    for done in range(0, ties, 100_000):
        ends = random.integers(ties // TIES_A_PERSON, size=(2, min(ties - done, 100_000))).tolist()
        yield "".join(map(TIE_FORMATS[form].format, *ends))


def write(path: Path, rows: int) -> None:
    from surveyplan.files.writing import write_table

    form = path.name.partition(".")[0]
    if form == "roster":
        people = (
            (f"{n:07}", f"Zoë Person {n}", f"Site {n // 500}", f"{n // 5}", n % 80, "FM"[n % 2])
            for n in range(rows)
        )
        header = ["id", "name", "village", "household", "age", "gender"]
        path.write_bytes(write_table(header, people, path.suffix[1:]))
        return
    with gzip.open(path, "wt", 1) if path.suffix == ".gz" else path.open("w") as file:
        file.writelines(tie_lines(form, rows))


def measure(path: Path, rows: int) -> dict[str, float]:
    if path.stem == "roster":
        import django

        os.environ["DJANGO_SETTINGS_MODULE"] = "surveyplan.settings"
        django.setup()
        from surveyplan.exchange.imports import prepare
        from surveyplan.models import Study
        from surveyplan.server.database import migrate

        migrate()
        study = Study.objects.create(name="Benchmark")
        start, cpu = time.perf_counter(), time.process_time()
        count = prepare(study, "roster", path).store(None)["people"]
    else:
        from surveyplan.files import read_network

        start, cpu = time.perf_counter(), time.process_time()
        weight = "weight" if path.stem == "weighted" else None
        count = read_network(path, weight=weight).network.tie_count
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    # At ten ties a person, about 110 are repeats or loops, whatever the size.
    if not rows - 200 <= count <= rows:
        raise SystemExit(f"{path.name}: read {count} of {rows} rows")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds": seconds,
        "cpu": cpu,
        "mb": peak / (2**20 if sys.platform == "darwin" else 2**10),
    }


def in_own_process(step: str, path: Path, rows: int) -> str:
    environment = os.environ | {"SURVEYPLAN_HOME": str(path.parent / "home")}
    environment.pop("DATABASE_URL", None)
    command = [sys.executable, "-m", "benchmarks.files", "--step", step, str(path), str(rows)]
    return subprocess.check_output(command, env=environment, text=True)


def run(name: str, rows: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        in_own_process("write", Path(folder, name), rows)
        return dict(json.loads(in_own_process("measure", Path(folder, name), rows)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the cases whose title has this text")
    parser.add_argument("--scale", type=float, default=1, help="such as 0.1, for a quick look")
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    parser.add_argument("--step", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.step:
        step, path, rows = options.step
        print(json.dumps((write if step == "write" else measure)(Path(path), int(rows))))
        return
    clock = "cpu" if options.cpu else "seconds"
    print("| File | Rows | Seconds | At 10× | Growth | Peak memory at 10× |")
    print("|---|--:|--:|--:|--:|--:|")
    for title, name, usual in CASES:
        rows = round(usual * options.scale)
        if options.only in title:
            one, ten = run(name, rows), run(name, 10 * rows)
            print(
                f"| {title} | {rows:,} | {one[clock]:.2f} | {ten[clock]:.1f} "
                f"| {ten[clock] / one[clock]:.1f}× | {ten['mb']:,.0f} MB |",
                flush=True,
            )


if __name__ == "__main__":
    main()
