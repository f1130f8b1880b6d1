"""Whole networks that could have given the answers: draws from the model's posterior."""

from threading import Lock
from typing import Any

import numpy as np

from solver.randomness import stream_key
from solver.survey.pooling.chain import Chain, Observed

#: A row of sources and one of targets, each tie once. The person named influences the namer.
Ties = Any

# The sweeps that a chain takes to forget its start.
_SETTLING = 30


class Draws:
    """The draws of one chain, `gap` sweeps apart, made when they are first asked for."""

    def __init__(self, observed: Observed, directed: bool, name: str, gap: int = 1) -> None:
        self._observed, self._directed, self._name, self._gap = observed, directed, name, gap
        self._chain: Chain | None = None
        self._made: list[Ties] = []
        self._lock = Lock()

    def __getitem__(self, index: int) -> Ties:
        reported = self._observed.reported
        with self._lock:
            if not reported.leaves_unseen:
                self._made = self._made or [self._ties(reported.respondents, reported.contacts)]
                return self._made[0]
            while len(self._made) <= index:
                self._made.append(self._next())
            return self._made[index]

    def _next(self) -> Ties:
        reported, sweeps = self._observed.reported, self._gap
        if self._chain is None:
            self._chain, sweeps = Chain(self._observed, stream_key(0, self._name)), _SETTLING
        for _ in range(sweeps):
            self._chain.sweep()
        namers, named = self._chain.draw()
        return self._ties(
            np.append(namers, reported.respondents), np.append(named, reported.contacts)
        )

    def _ties(self, namers: Any, named: Any) -> Ties:
        if not self._directed:
            namers, named = np.maximum(namers, named), np.minimum(namers, named)
        packed = np.sort(named << 32 | namers)
        packed = packed[np.diff(packed, prepend=-1) > 0]
        return np.array([packed >> 32, packed & 2**32 - 1], np.int32)
