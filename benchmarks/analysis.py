"""Times a survey's analysis in this checkout and in another, turn about.

python -m benchmarks.analysis OTHER_CHECKOUT
"""

import argparse
import time
import uuid
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks.load.published import Study
from benchmarks.surveys.cases import Table
from benchmarks.tables import print_table
from solver import Network
from solver.planning.synthetic import network_from_contacts
from solver.survey import typical_names
from tests.services import ROOT, Server

SITE, CONTACTS, TURNS, LONGEST = 250, 8, 3, 600
ASKED, RANGE = {"k": 20, "p": 0.1}, {"p_low": 0.05, "p_high": 0.15}


def surveyed(server: Server, names: Network) -> Study:
    """A tenth are drawn at random, so that every version has the same answers."""
    study = Study(server, np.arange(names.n) // SITE, 1)
    plan = {"initial_nodes": names.n // 10, "rounds": 5, "probe_probability": 0.2, "cap": 2}
    study.call("POST", f"{study.path}/plan/", json=plan | {"seed": 1})
    reports = [
        {
            "uuid": str(uuid.uuid4()),
            "person": person,
            "outcome": "complete",
            "neighbours": list(map(str, names.influencers(int(person)))),
        }
        for person in study.assigned(study.tokens[0])
    ]
    for start in range(0, len(reports), 1000):
        study.call("POST", "reports/", study.tokens[0], json={"reports": reports[start:][:1000]})
    return study


def seconds(study: Study, asked: dict[str, Any]) -> float:
    began, path = time.perf_counter(), f"{study.path}/analyses/"
    path += f"{study.call('POST', path, json=asked)['id']}/"
    while (status := study.call("GET", path)["status"]) != "done":
        if status == "failed" or time.perf_counter() - began > LONGEST:
            raise RuntimeError(f"The analysis did not finish. It is {status}.")
        time.sleep(0.1)
    return time.perf_counter() - began


def table(other: Path, sizes: list[int]) -> Table:
    yield ["People", "The other checkout", "One p", "A range of p"]
    for people in sizes:
        names = typical_names(network_from_contacts(np.arange(people) // SITE, CONTACTS))
        with ExitStack() as stack:
            theirs, ours = (
                surveyed(stack.enter_context(Server(cwd=checkout, PYTHONPATH=checkout)), names)
                for checkout in (other, ROOT)
            )
            runs = [(theirs, ASKED), (ours, ASKED), (ours, ASKED | RANGE)]
            # The first turn loads the compiled code.
            _, *turns = (
                [seconds(study, asked | {"seed": turn}) for study, asked in runs]
                for turn in range(1 + TURNS)
            )
        base, *times = map(median, zip(*turns, strict=True))
        yield [f"{people:,}", f"{base:.1f} s", *(f"{t:.1f} s, {t / base:.2f}×" for t in times)]


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("--people", type=int, nargs="+", default=[5000, 100_000])
    asked = parser.parse_args()
    print_table(table(asked.other.resolve(), asked.people))


if __name__ == "__main__":
    main()
