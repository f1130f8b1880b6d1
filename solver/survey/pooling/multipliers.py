"""The one kind of unknown in the model: a gamma multiplier on a Poisson rate."""

import math
from typing import Any

import numpy as np

from solver.compiling import kernel
from solver.survey.coins import People
from solver.survey.pooling.reported import Values

# Beyond so many multipliers, an evenly spaced part of them settles the shape well enough.
_ENOUGH = 20_000


class Multipliers:
    """One multiplier of mean 1 for each rate, or for each of the rates' `labels`.

    The logarithm of their shape has a normal prior around that of `shape`, of deviation `doubt`.
    """

    def __init__(self, shape: float, doubt: float, labels: People | None = None) -> None:
        self.shape = self._centre = float(shape)
        self._doubt, self._labels = doubt, labels
        self._values: Any = 1.0

    def redraw(self, counts: Values, expected: Values, random: np.random.Generator) -> Values:
        """Given `counts` where the present values led to `expected`. Returns new over old."""
        exposures, old = expected / self._values, self._values
        if self._labels is not None:
            counts, exposures = (
                np.bincount(self._labels, each).astype(np.float64) for each in (counts, exposures)
            )
        if self._doubt:
            self._redraw_shape(counts, exposures, random)
        values = random.standard_gamma(self.shape + counts) / (self.shape + exposures) + 1e-9
        self._values = values if self._labels is None else values[self._labels]
        return self._values / old

    def _redraw_shape(self, counts: Values, exposures: Values, random: np.random.Generator) -> None:
        """A Metropolis step with the multipliers integrated out, or it would hardly move."""
        step = min(self._doubt, 5 / math.sqrt(1 + min(_ENOUGH, int(np.count_nonzero(counts)))))
        old, new = self.shape, self.shape * math.exp(step * random.normal())
        prior = math.log(old / self._centre) ** 2 - math.log(new / self._centre) ** 2
        gain = _gain(counts, exposures, old, new, 1 + len(counts) // _ENOUGH)
        if gain + prior / (2 * self._doubt**2) > -random.exponential():
            self.shape = new


@kernel
def _gain(counts: Values, exposures: Values, old: float, new: float, step: int) -> float:
    """How far the negative binomial log-likelihood rises from the `old` shape to the `new`."""
    gain, scale = 0.0, math.lgamma(new) - math.lgamma(old)
    for i in range(0, len(counts), step):
        count, exposure = counts[i], exposures[i]
        if count == 0 and exposure < 0.05 * old:
            # Most people: the first terms of the series spare two logarithms.
            gain += exposure**2 * ((1 / new - 1 / old) / 2 - exposure * (new**-2 - old**-2) / 3)
            continue
        gain += (old + count) * math.log(1 + exposure / old)
        gain -= (new + count) * math.log(1 + exposure / new)
        if count != 0 and count != 1:
            gain += math.lgamma(new + count) - math.lgamma(old + count) - scale
            gain -= count * math.log(new / old)
    return gain
