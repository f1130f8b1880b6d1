"""What seeds cost, and how many of them can be had."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.network import Network
from solver.wording import gettext_noop

#: Costs with decimals, such as three of 0.1 against a budget of 0.3, add up with a little error.
ROUNDING = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Purse:
    """At most `k` seeds, costing at most `budget` together. Without prices, each costs 1."""

    costs: np.ndarray
    budget: float
    k: int
    priced: bool

    @classmethod
    def of(
        cls,
        network: Network,
        k: int,
        costs: Any = None,
        default_cost: float | None = None,
        budget: float | None = None,
    ) -> "Purse":
        if costs is None and default_cost is None:
            if budget is not None:
                raise InputError(
                    gettext_noop("A budget needs costs: each person's, or one default cost.")
                )
            return cls(np.ones(network.n), float(k), k, priced=False)
        if budget is None:
            raise InputError(
                gettext_noop("Costs need a budget: the most that the seeds may cost together.")
            )
        prices = _prices(network, {} if costs is None else costs, default_cost)
        if prices.min() > budget:
            raise InputError(
                gettext_noop(
                    "A budget of {budget:,g} buys no seed: the cheapest costs {cheapest:,g}."
                ).format(budget=budget, cheapest=prices.min())
            )
        return cls(prices, budget, k, priced=True)

    @property
    def divisors(self) -> list[np.ndarray]:
        """What to divide gains by. Going by value for money alone can fill k with cheap seeds."""
        ones = np.ones(len(self.costs))
        if np.ptp(self.costs) == 0:
            return [ones]
        return [np.maximum(self.costs / self.costs.max(), 1e-12), ones]

    def most_seeds(self, factor: float) -> int:
        """How many seeds can be had if both limits are that many times larger."""
        cheapest = np.cumsum(np.sort(self.costs)) <= self.budget * factor * ROUNDING
        return min(int(self.k * factor), int(np.count_nonzero(cheapest)))


def _prices(network: Network, costs: Any, default: float | None) -> np.ndarray:
    if isinstance(costs, Mapping):
        network.index_of(costs)
        missing = [label for label in network.labels if label not in costs]
        if missing and default is None:
            words = gettext_noop(
                "There is no cost for {person!r}. "
                "List everyone, or give a default cost (--default-cost)."
            )
            if missing[1:]:
                words = gettext_noop(
                    "There is no cost for {person!r} or for {more:,} more. "
                    "List everyone, or give a default cost (--default-cost)."
                )
            raise InputError(words.format(person=missing[0], more=len(missing) - 1))
        costs = [costs.get(label, default) for label in network.labels]
    try:
        prices = np.array(costs, dtype=np.float64).reshape(network.n)
    except (TypeError, ValueError):
        raise InputError(
            f"Give costs as numbers: by person, or in a list with one for each of {network.n:,}."
        ) from None
    if len(wrong := np.flatnonzero(~(np.isfinite(prices) & (prices >= 0)))):
        raise InputError(
            gettext_noop(
                "A cost must be a number, 0 or more, but that of {person!r} is {cost:g}."
            ).format(person=network.labels[wrong[0]], cost=prices[wrong[0]])
        )
    return prices
