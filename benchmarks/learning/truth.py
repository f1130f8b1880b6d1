"""Real networks, and outcomes simulated on them by code that the estimator does not share."""

import csv
import gzip
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse

from solver import Network


@dataclass(frozen=True)
class Villages:
    ids: list[str]
    sites: np.ndarray
    #: Every nomination, read as mutual.
    network: Network
    #: The person named influences the respondent.
    names: Network


@cache
def load(folder: Path, name: str) -> Villages:
    with (folder / f"{name}.roster.csv").open(encoding="utf-8") as file:
        site_of = {row["id"]: row["site"] for row in csv.DictReader(file)}
    number = {who: at for at, who in enumerate(site_of)}
    with gzip.open(folder / f"{name}.csv.gz", "rt", encoding="utf-8") as file:
        ties = [(number[row["target"]], number[row["source"]]) for row in csv.DictReader(file)]
    ends, everyone = np.transpose(ties), range(len(number))
    return Villages(
        list(site_of),
        np.unique(list(site_of.values()), return_inverse=True)[1],
        Network.from_indices(everyone, *ends),
        Network.from_indices(everyone, *ends, directed=True),
    )


def matrix(network: Network) -> sparse.csr_array:
    """Row i holds those who influence person i."""
    starts, people, _ = network.incoming
    return sparse.csr_array((np.ones(len(people)), people, starts), (network.n, network.n))


def cascade(
    network: Network, first: np.ndarray, p: float, random: np.random.Generator
) -> np.ndarray:
    ties, reached, fresh = matrix(network), first.copy(), first
    while fresh.any():
        fresh = ~reached & (random.random(network.n) > (1 - p) ** (ties @ fresh))
        reached |= fresh
    return reached


def alike(network: Network, share: float, random: np.random.Generator) -> np.ndarray:
    """Adopters in tight clusters, with no spread: the top of a trait that friends share."""
    ties, trait = matrix(network), random.normal(size=network.n)
    for _ in range(6):
        trait = (trait + ties @ trait) / (1 + network.in_degrees)
    return trait > np.quantile(trait, 1 - share)


def drawn_by_lot(n: int, k: int, random: np.random.Generator) -> np.ndarray:
    return random.permutation(n) < k


def best_connected(villages: Villages, k: int, random: np.random.Generator) -> np.ndarray:
    """About k people: those with most ties in each site."""
    n, sites = villages.network.n, villages.sites
    order = np.lexsort((-villages.network.in_degrees - random.random(n), sites))
    rank = np.empty(n, int)
    rank[order] = np.arange(n) - np.searchsorted(sites[order], sites[order])
    return rank < k // (sites.max() + 1)
