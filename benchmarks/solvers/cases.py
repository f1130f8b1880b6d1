"""The problems that are solved, and cynetdiff as the judge of every answer."""

import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver import Network
from surveyplan.files import read_network

K = 50
MODELS = {"IC, 1/degree": ("ic", "wc"), "IC, p = 0.01": ("ic", 0.01), "LT": ("lt", "wc")}
# The judge stops early once its standard error is this share of the spread.
_PRECISION = 0.0007


@cache
def _load(folder: Path, name: str) -> Network:
    read = read_network(folder / f"{name}.csv.gz", directed=False).network
    return Network(range(read.n), False, read.incoming)


@dataclass(frozen=True)
class Case:
    folder: Path
    title: str
    name: str

    @property
    def network(self) -> Network:
        return _load(self.folder, self.name)

    @property
    def model(self) -> str:
        return MODELS[self.title][0]

    @property
    def p(self) -> float | str:
        return MODELS[self.title][1]

    def arcs(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Sources in ascending order, targets and probabilities, each tie in both directions."""
        degrees, targets = self.network.in_degrees, self.network.incoming.people
        chances = 1 / degrees[targets] if self.p == "wc" else np.full(len(targets), self.p)
        return np.repeat(np.arange(len(degrees)), degrees), targets, chances


class Verdict(NamedTuple):
    mean: float
    error: float  # the standard error that the judge's own cascades leave
    rate: float  # cascades a second

    def __str__(self) -> str:
        digits = 2 if self.mean < 100 else 1 if self.mean < 2000 else 0
        return f"{self.mean:,.{digits}f} ± {self.error:.{digits}f}"


def judge(case: Case, answers: list[list[int]], seconds: float) -> Verdict:
    """The mean spread of several sets of seeds."""
    from cynetdiff.models import IndependentCascadeModel, LinearThresholdModel

    if any(len(set(seeds)) != K for seeds in answers):
        raise SystemExit(f"An answer for {case.name} does not hold {K} different seeds.")
    _, targets, chances = case.arcs()
    ties = case.network.incoming.starts[:-1].astype(np.uint32), targets.astype(np.uint32)
    if case.model == "ic":
        model = IndependentCascadeModel(*ties, activation_probs=chances.astype(np.float32), rng=1)
    else:
        model = LinearThresholdModel(*ties, influence=chances.astype(np.float32), rng=1)
    sizes: list[list[int]] = [[] for _ in answers]
    spent = 0.0
    while True:
        began, batch = time.perf_counter(), 8 + len(sizes[0]) // 8
        for seeds, seen in zip(answers, sizes, strict=True):
            model.set_seeds(seeds)
            for _ in range(batch):
                model.reset_model()
                model.advance_until_completion()
                seen.append(model.get_num_activated_nodes())
        spent += time.perf_counter() - began
        table = np.array(sizes)
        error = float(np.sqrt(table.var(axis=1, ddof=1).mean() / table.size))
        if spent >= seconds or (table.size >= 200 and error <= _PRECISION * table.mean()):
            return Verdict(float(table.mean()), error, table.size / spent)
