"""A made-up network for a roster whose real ties are unknown, to rehearse on."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.errors import InputError
from solver.network import Network
from solver.survey.coins import People, Sites, site_numbers

#: How much people differ in their number of contacts (standard deviation over mean, beyond
#: chance), and how often two contacts of a person are tied. Both are usual in village networks.
VARIATION, CLUSTERING = 0.67, 0.2
_MOST_ARCS = 20_000_000
_TRIES_IN_CIRCLE, _TRIES = 4, 8
_MEASURED = 1000


def network_from_contacts(
    sites: Sites, contacts: float, *, directed: bool = False, seed: int = 0
) -> Network:
    """Villages in which people have `contacts` on average. `sites` has one label a person."""
    if not 0 < contacts < len(sites):
        raise InputError(
            f"The number of contacts must be above 0 and below the roster's {len(sites):,} people."
        )
    random, shape = np.random.default_rng(seed), VARIATION**-2
    degrees = random.poisson(random.gamma(shape, contacts / shape, (2, len(sites))))
    return _built(site_numbers(sites, len(sites)), *degrees, CLUSTERING, directed, seed)


def network_like(example: Network, sites: Sites, *, seed: int = 0) -> Network:
    """A network for these people with the numbers of contacts and the clustering of `example`."""
    if not example.tie_count:
        raise InputError("The example network has no ties.")
    random = np.random.default_rng(seed)
    models = random.permutation(np.resize(random.permutation(example.n), len(sites)))
    listing, listed = example.in_degrees[models], np.diff(example.outgoing.starts)[models]
    site = site_numbers(sites, len(sites))
    return _built(site, listing, listed, clustering(example), example.directed, seed)


def clustering(network: Network) -> float:
    """The chance that two contacts of one person are tied, from evenly spaced people."""
    starts, people, _ = network.incoming
    ties = sparse.csr_array((np.ones(len(people)), people, starts), shape=(network.n, network.n))
    some = ties[:: -(-network.n // _MEASURED)]
    contacts = np.diff(some.indptr)
    return float((some @ ties).multiply(some).sum() / max(1, contacts @ (contacts - 1.0)))


def _built(
    sites: People, listing: People, listed: People, wanted: float, directed: bool, seed: int
) -> Network:
    """People live in circles within their site. Search for the share of ties kept in a circle."""
    if listing.sum() > _MOST_ARCS:
        raise InputError("So many people with so many contacts are more than can be rehearsed.")
    n, low, high = len(sites), 0.0, 1.0
    circle_size = 2 + int(1.3 * (listing @ listing) / max(1, listing.sum()))
    by_site = np.lexsort((np.random.default_rng(seed).random(n), sites))
    place = np.arange(n) - np.searchsorted(sites[by_site], sites[by_site])
    circles = np.empty(n, np.int64)
    circles[by_site] = np.cumsum(place % circle_size == 0)
    sides = [listed, listing] if directed else [listing]
    ends = [np.repeat(np.arange(n), counts) for counts in sides]
    for _ in range(5):
        share, random = (low + high) / 2, np.random.default_rng([seed, 1])
        ties = _paired(ends, sites, circles, share, random)
        network = Network.from_indices(range(n), ties // n, ties % n, directed=directed)
        low, high = (share, high) if clustering(network) < wanted else (low, share)
    return network


def _paired(
    ends: list[People], sites: People, circles: People, share: float, random: np.random.Generator
) -> People:
    """Join `ends` (one list, or sources and targets) into ties, as source × n + target.

    Ends that would repeat a tie are tried again.
    """
    n, made, directed = len(sites), np.empty(0, np.int64), len(ends) == 2
    people = np.concatenate(ends)
    is_target = np.arange(len(people)) >= len(ends[0])
    near = random.random(len(people)) < share
    for attempt in range(_TRIES):
        near &= attempt < _TRIES_IN_CIRCLE
        pools = np.where(near, circles[people], -1 - sites[people])
        first, second = _pairs(pools, is_target if directed else None, random)
        sources, targets = people[first], people[second]
        if not directed:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        ties, where = np.unique(sources * n + targets, return_index=True)
        new = (ties // n != ties % n) & ~np.isin(ties, made, assume_unique=True)
        made = np.concatenate([made, ties[new]])
        left = np.ones(len(people), np.bool_)
        left[first[where[new]]] = left[second[where[new]]] = False
        people, is_target, near = people[left], is_target[left], near[left]
    return made


def _pairs(
    pools: People, is_target: NDArray[np.bool_] | None, random: np.random.Generator
) -> tuple[People, People]:
    """Positions of ends that fall side by side when each pool is shuffled."""
    order = np.argsort(pools + random.random(len(pools)))
    first, second = order[:-1], order[1:]
    fits = pools[first] == pools[second]
    if is_target is None:
        fits[1::2] = False
    else:
        fits &= ~is_target[first] & is_target[second]
    return first[fits], second[fits]
