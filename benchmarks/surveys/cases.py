"""The networks, and one way of scoring seeds on them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from solver import Network, choose_seeds, spread
from solver.diffusion.catalogue import DEFAULT_MODEL
from solver.survey import Plan, plan_for_budget
from surveyplan.files import read_network

Table = Iterator[list[str]]


@cache
def load(folder: Path, name: str, directed: bool = False) -> Network:
    return read_network(folder / f"{name}.csv.gz", directed=directed or None).network


@dataclass(frozen=True)
class Case:
    name: str
    p: float | str
    k: int
    model: str = DEFAULT_MODEL
    directed: bool = False

    def __str__(self) -> str:
        return f"`{self.name}`, {self.p}, {self.k}" + f", {self.model.upper()}" * (
            self.model != DEFAULT_MODEL
        )


TUNED_ON = [
    Case("karnataka_ind_v01", 0.1, 10),
    Case("uganda_friendship", 0.1, 20),
    Case("ego_facebook", 0.01, 10),
    Case("karnataka_hh", 0.1, 75),
]


class Judge:
    """Scores seeds on the true network as a share of what full information reaches."""

    def __init__(self, folder: Path, case: Case) -> None:
        self.network, self.p, self.k = load(folder, case.name), float(case.p), case.k
        # Far more effort than the default, because the shares are read to three decimals.
        best = choose_seeds(self.network, self.k, self.p, samples=3_000_000)
        self.best = spread(self.network, best.seeds, self.p, runs=int(4e7 / best.spread)).mean

    def share(self, seeds: Sequence[int], seed: int) -> float:
        labels, runs = self.network.labels_of(seeds), int(1e6 / self.best)
        return spread(self.network, labels, self.p, runs=runs, seed=seed).mean / self.best

    def plan(self, p: float, mode: str = "names") -> Plan:
        """The budget rule's plan for 10% of the people."""
        n = self.network.n
        return plan_for_budget(n, self.network.arc_count / n, n // 10, self.k, p, mode=mode)


def mean_and_error(values: Sequence[float]) -> str:
    return f"{np.mean(values):.3f} ± {np.std(values, ddof=1) / len(values) ** 0.5:.3f}"
