"""Which network a plan is rehearsed on, given what is known of the real one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.errors import InputError
from solver.network import Network
from solver.planning.synthetic import network_from_contacts, network_like

#: A network with ties for this share of the roster is taken to be the roster's own.
_COVERED = 0.8
#: One within this much of the roster's size is rehearsed on as it is, if there are no sites.
_SAME_SIZE = 0.1


class RehearsalNetwork(NamedTuple):
    network: Network
    sites: list[str] | None
    basis: str


def rehearsal_network_for(
    ids: Sequence[str],
    sites: list[str],
    *,
    example: Network | None,
    contacts: float | None,
    directed: bool,
    seed: int,
) -> RehearsalNetwork:
    """`example` is the roster's own network, a pilot of part of it, or a similar community's."""
    known = sites if len(set(sites)) > 1 else None
    if example is None:
        if contacts is None:
            raise InputError("Give a similar or pilot network, or a rough number of contacts.")
        return RehearsalNetwork(
            replace(
                network_from_contacts(sites, contacts, directed=directed, seed=seed), labels=ids
            ),
            known,
            f"Rehearsed on a synthetic network in which people have {contacts:g} contacts on "
            "average, all in their own site. Real networks differ, so trust the comparison "
            "between methods more than the number reached.",
        )
    sources, targets = example.ties()
    tied, ends = np.unique([sources, targets], return_inverse=True)
    place = {who: index for index, who in enumerate(ids)}
    on_roster = np.array([place.get(who, -1) for who in example.labels_of(tied)], np.int64)
    ends, weights = ends.reshape(2, -1), example.tie_weights()
    if (on_roster >= 0).all() and len(tied) >= _COVERED * len(ids):
        own = Network.from_indices(
            ids, *on_roster[ends], directed=example.directed, weights=weights
        )
        return RehearsalNetwork(own, known, "Rehearsed on the roster's own network.")
    example = Network.from_indices(
        example.labels_of(tied), *ends, directed=example.directed, weights=weights
    )
    if known is None and abs(example.n - len(ids)) <= _SAME_SIZE * len(ids):
        return RehearsalNetwork(
            example, None, f"Rehearsed on a similar network of {example.n:,} people."
        )
    return RehearsalNetwork(
        replace(network_like(example, sites, seed=seed), labels=ids),
        known,
        "Rehearsed on a synthetic network with the roster's size and sites, and the contacts and "
        f"clustering of a network of {example.n:,} people.",
    )
