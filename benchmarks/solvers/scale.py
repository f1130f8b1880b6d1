"""`surveyplan seeds` as a whole, on real networks and on generated ones at 1x and 10x."""

import json
import os
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

_MANAGE = Path(__file__).resolve().parents[2] / "manage.py"
_TIES_A_PERSON = 10
#: A person's chance of being an end of a tie falls as their rank to this power. 2/3 gives degrees
#: a power law with exponent 2.5; 0 gives no hubs, which is the hardest case for sampling.
_SHAPES = {"with hubs": 2 / 3, "without hubs": 0.0}


def growth(options: Namespace) -> Iterator[list[str]]:
    yield ["Network", "People", "p", "Samples", "Noise", "Solving, s", "In all, s", "Peak MB"]
    _measure(options.networks / "ego_facebook.csv.gz", "wc")  # compiles, if that is still to do
    for name in ("ego_facebook", "dblp"):
        for p in ("wc", "0.01", "0.1"):
            if options.only in f"{p} {name}":
                yield [name, *_measure(options.networks / f"{name}.csv.gz", p)]
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "ties.csv"
        for shape, power in _SHAPES.items():
            for millions in (1, 10):
                name = f"{millions} million ties, {shape}"
                if chances := [p for p in ("wc", "0.01", "0.1") if options.only in f"{p} {name}"]:
                    # Elsewhere, since a child's peak memory starts at that of its parent.
                    with ProcessPoolExecutor(1) as pool:
                        pool.submit(_generate, path, millions * 10**6, power).result()
                    yield from ([name, *_measure(path, p)] for p in chances)


def _generate(path: Path, ties: int, power: float) -> None:
    random, n = np.random.default_rng(0), ties // _TIES_A_PERSON
    shares, ids = np.cumsum(np.arange(10.0, n + 10) ** -power), random.permutation(n)
    with path.open("w") as file:
        file.write("source,target\n")
        for _ in range(0, ties, 100_000):
            ends = ids[shares.searchsorted(random.random((2, 100_000)) * shares[-1])]
            file.write("".join(map("{},{}\n".format, *ends.tolist())))


def _measure(path: Path, p: str) -> list[str]:
    command = [sys.executable, _MANAGE, "seeds", path, "--k", "50", "--p", p, "--json"]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, status
        if status:
            errors.seek(0)
            raise SystemExit(errors.read())
        output.seek(0)
        result = json.load(output)
    return [
        *(f"{result['people']:,}", p, f"{result['samples']:,}"),
        *(f"{result['details']['noise']:.3f}", f"{result['solve_seconds']:.2f}"),
        *(f"{seconds:.1f}", f"{usage.ru_maxrss * 1024 / 1e6:,.0f}"),
    ]
