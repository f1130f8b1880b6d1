"""The real surveys and networks, and one way of scoring seeds on them."""

import csv
import gzip
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from solver import Network
from solver.diffusion.catalogue import DEFAULT_MODEL
from solver.survey.coins import People, site_numbers
from solver.survey.pooling.columns import Columns
from solver.survey.pooling.questions import Questions
from surveyplan.files import read_network

Table = Iterator[list[str]]


@cache
def load(folder: Path, name: str, directed: bool = False) -> Network:
    return read_network(folder / f"{name}.csv.gz", directed=directed or None).network


@dataclass(frozen=True, eq=False)
class Population:
    """`network` has every tie, and `names` each person's own list."""

    network: Network
    names: Network
    sites: People | None = None
    columns: Columns = field(default_factory=dict)
    questions: Questions = field(default_factory=dict)


@cache
def population(data: Path, name: str, directed: bool = False) -> Population:
    """One of `data`/surveys, whose ties are its names read as mutual, or of `data`/networks."""
    if not (roster := data / "surveys" / f"{name}.roster.csv").exists():
        network = load(data / "networks", name, directed)
        return Population(network, network)
    with roster.open() as file:
        people = list(csv.DictReader(file))
    with gzip.open(data / "surveys" / f"{name}.csv.gz", "rt") as file:
        rows = list(csv.DictReader(file))
    columns = {heading: [person[heading] for person in people] for heading in people[0]}
    ids, sites = columns.pop("id"), site_numbers(columns.pop("site"), len(people))
    index = {who: at for at, who in enumerate(ids)}
    namers, named = np.array([(index[row["source"]], index[row["target"]]) for row in rows]).T
    asked = np.array([row.get("question", "") for row in rows])
    return Population(
        Network.from_indices(ids, named, namers),
        Network.from_indices(ids, named, namers, directed=True),
        sites,
        columns,
        {str(each): (namers[asked == each], named[asked == each]) for each in np.unique(asked)},
    )


@dataclass(frozen=True)
class Case:
    """`flaws` are arguments of `Imperfections`."""

    name: str
    p: float | str
    k: int
    share: float = 0.1
    model: str = DEFAULT_MODEL
    directed: bool = False
    mode: str = "names"
    flaws: tuple[tuple[str, float], ...] = ()
    without: tuple[str, ...] = ()  # any of "sites", "columns" and "questions"
    at_hand: int | None = None
    note: str = ""

    def __str__(self) -> str:
        return f"`{self.name}`, {self.p}, {self.k}" + (self.note and f", {self.note}")


REAL = [
    Case("karnataka", 0.15, 20),
    Case("china", 0.15, 47),
    Case("korea", 0.1, 25),
    Case("schools", 0.1, 12),
]
#: The sets from which the model's constants come.
FITTED_ON = [Case("karnataka_more", 0.15, 24), Case("schools_more", 0.1, 18)]
#: Villages with strong leaders. They fit only how far populations differ in that.
LEADERS = Case("brazil", 0.15, 11)
#: No choice of model, constant or design has been made with this set in view.
HELD_OUT = [Case("physicians", 0.15, 4, 0.3, note="30%")]
COMPLETE = [
    Case("karnataka_ind_v01", 0.1, 10),
    Case("uganda_friendship", 0.1, 20),
    Case("ego_facebook", 0.01, 10),
    Case("karnataka_hh", 0.1, 75),
]


def mean_and_error(values: Sequence[float]) -> str:
    return f"{np.mean(values):.3f} ± {np.std(values, ddof=1) / len(values) ** 0.5:.3f}"
