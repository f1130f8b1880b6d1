"""Whole networks that could have given the answers: draws from the model's posterior."""

from threading import Lock
from typing import Any

import numpy as np
from scipy.special import ndtri

from solver.randomness import stream_key
from solver.survey.pooling.chain import Chain, Observed
from solver.survey.pooling.closure import with_triangles
from solver.survey.pooling.groups import ONE_COMMUNITY
from solver.survey.pooling.prior import PRIOR

#: A row of sources and one of targets, each tie once. The person named influences the namer.
Ties = Any

# The sweeps that a chain takes to forget its start. The last few also measure its level.
_SETTLING, _MEASURED = 30, 6


class Draws:
    """The draws of one chain, `gap` sweeps apart, made when they are first asked for.

    Draws to choose on stay near the usual population, which ranks people best. A forecast needs
    `varied` ones: their level differs as much as the random sample leaves it in doubt, and the
    answers say how unequal prestige is. Some villages have a leader whom half of them name.
    """

    def __init__(
        self, observed: Observed, directed: bool, name: str, gap: int = 1, *, varied: bool = False
    ) -> None:
        self._observed, self._directed, self._name, self._gap = observed, directed, name, gap
        self._varied, self._level, self._doubt = varied, 0.0, 0.0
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
        if self._chain is None:
            self._chain = self._settled()
        for _ in range(self._gap):
            self._chain.sweep()
        # Steps of the golden ratio spread any number of draws evenly over the normal quantiles.
        deviate = self._varied * ndtri((0.5 + len(self._made) * (5**0.5 - 1) / 2) % 1)
        names = self._chain.draw(np.exp(self._level + self._doubt * deviate))
        reported, random = self._observed.reported, self._chain.random
        return self._ties(*with_triangles(*names, reported, self._directed, random))

    def _settled(self) -> Chain:
        """People drawn at random have as many contacts as anyone. Where the model says otherwise,
        it has been misled by the leads, and the level of its unseen ties is corrected."""
        reported, sample, counts = self._observed.reported, self._observed.sample, []
        # In a large roster with no sites, a village not yet told apart passes for high prestige.
        placed = reported.sites.any() or reported.n <= ONE_COMMUNITY
        doubt = PRIOR.variety if self._varied and placed else PRIOR.doubt
        chain = Chain(self._observed, stream_key(0, self._name), doubt)
        for left in reversed(range(_SETTLING)):
            chain.sweep()
            if left < _MEASURED and len(sample):
                # Before triangles are closed, which favours respondents: their own ties never move.
                names = np.append(chain.draw(), [reported.respondents, reported.contacts], 1)
                counts.append(np.bincount(self._ties(*names).ravel(), minlength=reported.n))
        if counts:
            known = self._ties(reported.respondents, reported.contacts).ravel()
            contacts = np.mean(counts, 0)
            unseen = contacts - np.bincount(known, minlength=reported.n)
            gap, slope = (
                contacts[sample].mean() - contacts.mean(),
                unseen.mean() - unseen[sample].mean(),
            )
            noise = np.var(counts) / len(sample) + 1e-9
            self._doubt = (slope**2 / noise + PRIOR.level**-2) ** -0.5
            self._level = gap * slope / noise * self._doubt**2
        return chain

    def _ties(self, namers: Any, named: Any) -> Ties:
        if not self._directed:
            namers, named = np.maximum(namers, named), np.minimum(namers, named)
        packed = np.sort(named << 32 | namers)
        packed = packed[np.diff(packed, prepend=-1) > 0]
        return np.array([packed >> 32, packed & 2**32 - 1], np.int32)
