"""What a method of choosing seeds is given, and what it hands back."""

from dataclasses import dataclass, field
from math import lgamma
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver.constraints import Rules
from solver.diffusion.models import Diffusion
from solver.network import Network
from solver.sampling.collection import Collection
from solver.work import Mapper, Progress


@dataclass(frozen=True)
class Certificate:
    """With the stated confidence, the seeds reach at least `lower`, and no k beat `upper`."""

    lower: float
    upper: float
    confidence: float

    @property
    def ratio(self) -> float:
        """The share of the best possible spread that the seeds are proven to reach."""
        return self.lower / self.upper


@dataclass(frozen=True, eq=False)
class Choice:
    order: np.ndarray  # the seeds' indices, first chosen to last
    samples: int
    details: dict[str, Any] = field(default_factory=dict)
    certificate: Certificate | None = None
    #: The spread of each prefix, from samples that had no part in the choice. If a method has
    #: none, `choose_seeds` draws some.
    curve: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """The checked arguments of `choose_seeds`."""

    diffusion: Diffusion
    k: int
    rules: Rules
    epsilon: float | None
    samples: int | None
    seed: int
    threads: int
    progress: Progress
    mapper: Mapper

    @property
    def network(self) -> Network:
        return self.diffusion.network

    @property
    def n(self) -> int:
        return self.network.n

    @property
    def log_choices(self) -> float:
        """ln (n choose k)."""
        return lgamma(self.n + 1) - lgamma(self.k + 1) - lgamma(self.n - self.k + 1)

    def collection(
        self, stream: str, stop_at: ArrayLike = (), *, skip_singles: bool = False
    ) -> Collection:
        """An empty collection, independent of those with other stream names."""
        return Collection(
            self.diffusion,
            seed=self.seed,
            stream=stream,
            weights=self.rules.weights,
            stop_at=np.concatenate((self.rules.already_seeded, np.asarray(stop_at, np.int32))),
            skip_singles=skip_singles,
            threads=self.threads,
            mapper=self.mapper,
        )
