"""The chance in a plan, all drawn in advance from its seed and the roster ids.

This is a stored format, version 1: plans in the field depend on every bit of it. It is written
out in docs/field-method.md and pinned by test vectors.
"""

from collections.abc import Iterable, Sequence
from hashlib import blake2b
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from solver.checks import whole_number
from solver.compiling import kernel
from solver.errors import InputError
from solver.survey.design import Design
from solver.wording import gettext_noop

COIN_FORMAT = 1

Keys = NDArray[np.uint64]
People = NDArray[np.int64]
#: One label a person, of any kind that sorts. People with equal labels share a site.
Sites = Sequence[Any] | NDArray[Any]

_STEP = np.uint64(0x9E3779B97F4A7C15)


def person_keys(seed: int, ids: Iterable[str]) -> Keys:
    """Each person's key, from which all their coins follow. A key does not reveal the seed."""
    return _hashes(seed, ids, b"coins/1")


def traced_positions(key: int | np.uint64, design: Design, count: int) -> list[int]:
    """The positions, from 0 and below `count`, that come up in any round for this key."""
    traced = comes_up(np.uint64(key), design.rounds, design.probe_probability, count)
    return np.flatnonzero(traced).tolist()


def draw_order(seed: int, ids: Iterable[str], sites: Sites | None = None) -> People:
    """Everyone, in the order drawn: the first are the initial nodes and the rest the reserve.

    With `sites`, every prefix takes from each site in proportion to its size. That order depends
    on the sizes of the sites, so store it if the roster may grow.
    """
    return shuffled(_hashes(seed, ids, b"draw/1"), sites)


def shuffled(lots: Keys, sites: Sites | None) -> People:
    """People by rising lot, with the people of each site spread evenly through the order."""
    order = np.argsort(lots, kind="stable")
    if sites is None or not len(order):
        return order
    site = site_numbers(sites, len(order))[order]
    sizes = np.bincount(site)
    by_site = np.argsort(site, kind="stable")
    firsts = np.cumsum(sizes) - sizes
    rank = np.empty(len(order))
    rank[by_site] = np.arange(len(order)) - np.repeat(firsts, sizes)
    # A random start gives the people of small sites their fair chance of an early place.
    start = (lots[order[by_site[firsts]]] & np.uint64(0xFFFF)) / 0x10000
    return order[np.argsort((rank + start[site]) / sizes[site], kind="stable")]


def site_numbers(sites: Sites | None, n: int) -> People:
    """Each person's site as a number from 0. Without sites, everyone shares one."""
    if sites is None:
        return np.zeros(n, np.int64)
    if len(sites) != n:
        raise InputError(f"There are {n:,} people but {len(sites):,} sites: give one for each.")
    labels = np.asarray(sites)
    if labels.dtype == object:
        labels = labels.astype(str)
    return np.unique(labels, return_inverse=True)[1].astype(np.int64)


def _hashes(seed: int, ids: Iterable[str], purpose: bytes) -> Keys:
    if whole_number(seed, gettext_noop("The seed"), 0) >= 2**63:
        raise InputError(gettext_noop("The seed must be below 2^63."))
    keyed = blake2b(digest_size=8, key=int(seed).to_bytes(8, "big"), person=purpose)
    digests = bytearray()
    for person in ids:
        hasher = keyed.copy()
        hasher.update(str(person).encode())
        digests += hasher.digest()
    return np.frombuffer(digests, ">u8").astype(np.uint64)


@njit(inline="always")
def stream(state: Any, index: int) -> Any:
    """Output number `index`, from 0, of the SplitMix64 generator that starts at `state`."""
    z = state + _STEP * np.uint64(index + 1)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@njit(inline="always")
def coin(round_state: Any, position: int) -> float:
    """u(round, person, position) in [0, 1), where `round_state` is `stream(key, round)`."""
    return np.int64(stream(round_state, position) >> np.uint64(11)) * 2.0**-53


@kernel
def comes_up(key: Any, rounds: int, probability: float, count: int) -> NDArray[np.bool_]:
    traced = np.zeros(count, np.bool_)
    for position in range(count):
        for round_ in range(rounds):
            if coin(stream(key, round_), position) < probability:
                traced[position] = True
                break
    return traced


@kernel
def lots_from(keys: Keys, purpose: int) -> Keys:
    """A random number for each person that owes nothing to their coins or their index."""
    lots = np.empty_like(keys)
    for person in range(len(keys)):
        lots[person] = stream(~keys[person], purpose)
    return lots
