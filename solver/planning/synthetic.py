"""A made-up network for a roster whose real ties are unknown, to rehearse on."""

import numpy as np
from scipy import sparse

from solver.errors import InputError
from solver.network import Network
from solver.planning.wiring import join
from solver.survey.coins import People, Sites, site_numbers
from solver.survey.pooling.prior import PRIOR
from solver.wording import gettext_noop

_MOST_ARCS = 20_000_000
_MEASURED = 1000


def network_from_contacts(
    sites: Sites, contacts: float, *, directed: bool = False, seed: int = 0
) -> Network:
    """Villages in which people have `contacts` on average. `sites` has one label a person."""
    if not 0 < contacts < len(sites):
        raise InputError(
            gettext_noop(
                "The number of contacts must be above 0 and below the roster's {n:,} people."
            ).format(n=len(sites))
        )
    random, shape = np.random.default_rng(seed), PRIOR.variation**-2
    listing, listed = random.poisson(random.gamma(shape, contacts / shape, (2, len(sites))))
    return _built(
        site_numbers(sites, len(sites)), listing, listed, PRIOR.clustering, directed, seed
    )


def network_like(example: Network, sites: Sites, *, seed: int = 0) -> Network:
    """A network for these people with the numbers of contacts and the clustering of `example`."""
    if not example.tie_count:
        raise InputError(gettext_noop("The example network has no ties."))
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
        raise InputError(
            gettext_noop("So many people with so many contacts are more than can be rehearsed.")
        )
    n, low, high = len(sites), 0.0, 1.0
    circle_size = 2 + int(1.3 * (listing @ listing) / max(1, listing.sum()))
    by_site = np.lexsort((np.random.default_rng(seed).random(n), sites))
    place = np.arange(n) - np.searchsorted(sites[by_site], sites[by_site])
    circles = np.empty(n, np.int64)
    circles[by_site] = np.cumsum(place % circle_size == 0)
    counts = [listed, listing] if directed else [listing]
    for _ in range(5):
        share, random = (low + high) / 2, np.random.default_rng([seed, 1])
        ties = join(counts, np.full(n, share), circles.take, sites.take, random)
        network = Network.from_indices(range(n), *ties, directed=directed)
        low, high = (share, high) if clustering(network) < wanted else (low, share)
    return network
