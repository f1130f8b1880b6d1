"""Seeds and outcomes simulated by code that the estimator does not share."""

import numpy as np
from scipy import sparse

from solver import Network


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


def best_connected(
    network: Network, sites: np.ndarray, k: int, random: np.random.Generator
) -> np.ndarray:
    """About k people: those with most ties in each site."""
    n = network.n
    order = np.lexsort((-network.in_degrees - random.random(n), sites))
    rank = np.empty(n, int)
    rank[order] = np.arange(n) - np.searchsorted(sites[order], sites[order])
    return rank < k // (sites.max() + 1)
