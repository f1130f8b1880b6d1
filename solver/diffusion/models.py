"""A network with a model of influence on it, checked and laid out for the kernels."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from solver.diffusion import walks
from solver.diffusion.catalogue import DEFAULT_MODEL, Model, model_of
from solver.diffusion.walks import Walk
from solver.errors import InputError
from solver.network import Network
from solver.wording import gettext_noop

#: Given a person, their influencers and a generator, draws those whose adoption would win them.
Triggering = Callable[[Any, list[Any], np.random.Generator], Iterable[Hashable]]

# Weights such as 1/3, written to a file with a few decimals, add up to a little over 1.
_ROUNDING = 1e-4


@dataclass(frozen=True, eq=False)
class Diffusion:
    """`p` is a number, "wc" or "weights"; `model` is a name in `MODELS` or a `Triggering`."""

    network: Network
    p: Any
    model: str | Model | Triggering = DEFAULT_MODEL

    def __post_init__(self) -> None:
        if callable(self.model):
            return
        if not self.kind.takes_p:
            if self.p is not None:
                raise InputError(
                    gettext_noop("The model {model} counts contacts, and takes no p.").format(
                        model=self.kind.name
                    )
                )
            return
        self._check_p()
        if self.kind.additive and self.p != "wc" and self.network.n:
            totals = self._totals()
            worst = int(totals.argmax())
            if totals[worst] > 1 + _ROUNDING:
                raise InputError(
                    gettext_noop(
                        "Under the LT model the weights of a person's influencers may add up to "
                        "at most 1, but those of {person!r} add up to {total:.5g}. Use smaller "
                        "weights, or p = wc."
                    ).format(person=self.network.labels[worst], total=totals[worst])
                )

    @property
    def kind(self) -> Model:
        return model_of(self.model)

    def chances(self, *, outgoing: bool = False) -> np.ndarray:
        """The probability or weight of each tie, in the order of the incoming or outgoing rows."""
        network = self.network
        ties = network.outgoing if outgoing else network.incoming
        if self.p == "weights":
            return np.empty(0) if ties.weights is None else ties.weights
        if self.p != "wc":
            return np.full(network.arc_count, float(self.p))
        shares = 1 / np.maximum(network.in_degrees, 1)
        return shares[ties.people] if outgoing else np.repeat(shares, network.in_degrees)

    @cached_property
    def backwards(self) -> Walk:
        if not self.kind.sampled:
            raise InputError(f"The model {self.kind.name} has no reverse-reachable sets.")
        ties, threshold = self.network.incoming, self.kind.additive
        if self.p == "weights":
            return walks.by_tie(ties, self.chances(), threshold)
        return walks.by_degree(ties, self.network.in_degrees, self.p, threshold)

    @cached_property
    def forwards(self) -> tuple[Any, ...]:
        if thresholds := self.kind.thresholds:
            starts, people, _ = self.network.outgoing
            return starts, people, walks.chances_of_enough(thresholds), thresholds.steps
        if self.kind.additive:
            return walks.by_interval(self.network, self.chances())
        if isinstance(self.p, str):
            return walks.by_tie(self.network.outgoing, self.chances(outgoing=True), False)
        return walks.by_degree(self.network.outgoing, self.network.out_degrees, self.p, False)

    @cached_property
    def unmoved(self) -> np.ndarray:
        """For each person, the chance that a walk backwards ends at once; 0 if it is not known."""
        if callable(self.model):
            return np.zeros(self.network.n)
        walk = self.backwards
        none = walk.odds[:, 0] if len(walk.alias) else walk.odds[:, 0][self.network.in_degrees]
        return none * (np.diff(walk.coin_starts) == 0) if len(walk.coin_people) else none

    def _check_p(self) -> None:
        p, weights = self.p, self.network.incoming.weights
        if isinstance(p, str) and p in ("wc", "weights"):
            if p == "wc" or not self.network.arc_count:
                return
            if weights is None:
                raise InputError(
                    gettext_noop("Not every tie has a weight, so p must be a number or 'wc'.")
                )
            for extreme in (weights.min(), weights.max()):
                if not 0 <= extreme <= 1:
                    raise InputError(
                        gettext_noop(
                            "A tie's probability must be from 0 to 1, not {extreme:g}."
                        ).format(extreme=extreme)
                    )
        elif isinstance(p, bool) or not isinstance(p, Real) or not 0 <= float(p) <= 1:
            raise InputError(
                gettext_noop(
                    "p must be a number from 0 to 1, 'wc' or 'weights', not {p!r}."
                ).format(p=p)
            )

    def _totals(self) -> np.ndarray:
        if self.p == "weights":
            return walks.row_sums(self.network.incoming.starts, self.chances())
        return self.network.in_degrees * float(self.p)
