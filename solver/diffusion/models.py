"""A network with a model of influence on it, checked and laid out for the kernels."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from solver.diffusion.kernels import COINS, HIGHEST_RATE, alias_tables
from solver.errors import InputError
from solver.network import Adjacency, Network

#: Given a person, their influencers and a generator, draws those whose adoption would win them.
Triggering = Callable[[Any, list[Any], np.random.Generator], Iterable[Hashable]]

_NO_CHANCES = np.empty(0)
_NO_ALIAS = np.empty((0, 3), dtype=np.uint32)
# Weights such as 1/3, written to a file with a few decimals, add up to a little over 1.
_ROUNDING = 1e-4


class Walk(NamedTuple):
    """What a kernel needs to follow ties in one direction."""

    starts: np.ndarray
    people: np.ndarray
    #: Rows of (chance of no hit, rate of hits) or (COINS, p). There is one for each person if
    #: there are `chances`, and otherwise one for each degree.
    odds: np.ndarray
    chances: np.ndarray  # of each tie; empty where all of a person's ties are alike
    alias: np.ndarray
    single: bool  # LT: each person heeds at most one influencer


@dataclass(frozen=True, eq=False)
class Diffusion:
    """`p` is a number, "wc" or "weights"; `model` is "ic", "lt" or a `Triggering`."""

    network: Network
    p: Any
    model: str | Triggering = "ic"

    def __post_init__(self) -> None:
        if callable(self.model):
            return
        if self.model not in ("ic", "lt"):
            raise InputError(f"The model must be 'ic' or 'lt', not {self.model!r}.")
        self._check_p()
        if self.model == "lt" and self.p != "wc" and self.network.n:
            totals = self._totals()
            worst = int(totals.argmax())
            if totals[worst] > 1 + _ROUNDING:
                raise InputError(
                    "Under the LT model the weights of a person's influencers may add up to at "
                    f"most 1, but those of {self.network.labels[worst]!r} add up to "
                    f"{totals[worst]:.5g}. Use smaller weights, or p = wc."
                )

    def chances(self, *, outgoing: bool = False) -> np.ndarray:
        """The probability or weight of each tie, in the order of the incoming or outgoing rows."""
        network = self.network
        ties = network.outgoing if outgoing else network.incoming
        if self.p == "weights":
            return _NO_CHANCES if ties.weights is None else ties.weights
        if self.p != "wc":
            return np.full(network.arc_count, float(self.p))
        shares = 1 / np.maximum(network.in_degrees, 1)
        return shares[ties.people] if outgoing else np.repeat(shares, network.in_degrees)

    @cached_property
    def backwards(self) -> Walk:
        ties = self.network.incoming
        if self.p != "weights" or not self.network.arc_count:
            return self._by_degree(ties)
        if self.model == "ic":
            return _by_person(ties, self.chances())
        starts, people, chances = ties.starts, ties.people.view(np.uint32), self.chances()
        nobody = np.maximum(1 - self._totals(), 0)
        odds = np.column_stack((nobody, np.zeros_like(nobody)))
        return Walk(starts, people, odds, chances, alias_tables(starts, people, chances), True)

    @cached_property
    def forwards(self) -> Walk:
        ties = self.network.outgoing
        if self.model == "lt":
            return self._by_interval(ties)
        if isinstance(self.p, str) and self.network.arc_count:
            return _by_person(ties, self.chances(outgoing=True))
        return self._by_degree(ties)

    def _check_p(self) -> None:
        p, weights = self.p, self.network.incoming.weights
        if isinstance(p, str) and p in ("wc", "weights"):
            if p == "wc" or not self.network.arc_count:
                return
            if weights is None:
                raise InputError("Not every tie has a weight, so p must be a number or 'wc'.")
            for extreme in (weights.min(), weights.max()):
                if not 0 <= extreme <= 1:
                    raise InputError(f"A tie's probability must be from 0 to 1, not {extreme:g}.")
        elif isinstance(p, bool) or not isinstance(p, Real) or not 0 <= float(p) <= 1:
            raise InputError(f"p must be a number from 0 to 1, 'wc' or 'weights', not {p!r}.")

    def _totals(self) -> np.ndarray:
        if self.p == "weights":
            return _row_sums(self.network.incoming.starts, self.chances())
        return self.network.in_degrees * float(self.p)

    def _by_degree(self, ties: Adjacency) -> Walk:
        degrees = np.arange(np.diff(ties.starts).max(initial=0) + 1)
        p = 1 / np.maximum(degrees, 1) if isinstance(self.p, str) else float(self.p)
        if self.model == "lt":
            odds = np.column_stack((np.maximum(1 - degrees * p, 0), np.zeros(len(degrees))))
        else:
            odds = _odds(degrees * _rates(p), degrees, p)
        people = ties.people.view(np.uint32)
        return Walk(ties.starts, people, odds, _NO_CHANCES, _NO_ALIAS, self.model == "lt")

    def _by_interval(self, ties: Adjacency) -> Walk:
        """LT forwards: a tie is live if its target's one draw falls in its (start, length)."""
        incoming, chances = self.network.incoming, self.chances()
        before = np.concatenate(([0], np.cumsum(chances)))
        offsets = before[:-1] - np.repeat(before[incoming.starts[:-1]], self.network.in_degrees)
        order = np.argsort(incoming.people, kind="stable")
        odds = np.column_stack((offsets[order], chances[order]))
        return Walk(ties.starts, ties.people.view(np.uint32), odds, _NO_CHANCES, _NO_ALIAS, True)


def _rates(chances: Any) -> Any:
    """Capped so that a certain tie has a finite rate, high enough to send its row to coins."""
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-chances), 2 * HIGHEST_RATE)


def _odds(rates: np.ndarray, degrees: np.ndarray, p: Any) -> np.ndarray:
    coins = rates > np.minimum(0.5 * degrees, HIGHEST_RATE)
    return np.column_stack((np.where(coins, COINS, np.exp(-rates)), np.where(coins, p, rates)))


def _row_sums(starts: np.ndarray, values: np.ndarray) -> np.ndarray:
    sums = np.zeros(len(starts) - 1)
    filled = starts[1:] > starts[:-1]
    sums[filled] = np.add.reduceat(values, starts[:-1][filled])
    return sums


def _by_person(ties: Adjacency, chances: np.ndarray) -> Walk:
    starts, people, rates = ties.starts, ties.people.view(np.uint32), _rates(chances)
    odds = _odds(_row_sums(starts, rates), np.diff(starts), 0.0)
    return Walk(starts, people, odds, chances, alias_tables(starts, people, rates), False)
