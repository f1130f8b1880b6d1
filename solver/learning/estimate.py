"""The values of p under which the seeds' contacts would have adopted as they did."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.errors import InputError
from solver.inputs import as_network
from solver.learning.cascades import Flags, rising_cascades
from solver.learning.exposure import Codes, Contrast, Values
from solver.network import Network
from solver.randomness import stream_key
from solver.wording import gettext_noop
from solver.work import Progress

Finding = Literal["spread", "first_step_only", "little_or_none", "cannot_tell"]

#: Finest near 0, where dense networks tip.
_GRID = np.linspace(0, 1, 41) ** 2
#: Standard errors. The normal's 1.645 left no room for a skewed score or a misjudged network, and
#: covered as little as 84% in `benchmarks.learning`.
_REJECTED = 1.8
#: Standard errors by which every p must miss before the cascade itself is given up.
_MISFIT = 3.0

#: A p is ruled out, whatever the background, if so few of its cascades stay within the adopters.
_TOO_FAR = 0.01
#: With fewer outcomes than this on either side, the contrast is not close to normal.
_FEWEST_COMPARED = 8
#: An interval from 0 says something if it ends below the first; any other, if it is narrower than
#: the second.
_LITTLE, _WIDEST = 0.05, 0.4
_RUNS, _FEWEST_RUNS, _MOST_CELLS = 160, 40, 20_000_000
_SMALLEST_SITE = 30


@dataclass(frozen=True)
class Estimate:
    """p is the chance that someone whom the programme reached brings a contact to adopt."""

    p: float
    ci90: tuple[float, float]
    #: The share who adopt with no contact.
    background: float
    finding: Finding
    seeds: int
    #: People, other than seeds, whose outcome is known; and those of them tied to a seed.
    outcomes: int
    exposed: int
    #: The seeds have more ties than a lot within sites would give.
    seeds_stand_out: bool


def learn(
    network: Any,
    seeds: ArrayLike,
    adopted: ArrayLike,
    *,
    sites: ArrayLike | None = None,
    plausible: Sequence[Network] = (),
    covariates: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Estimate:
    """Estimate p of the independent cascade. Each array has one entry for each person, in order.

    `seeds` is true or false, and `adopted` is 1, 0 or NaN for unknown. Where `network` holds only
    the ties that a survey saw, `plausible` are whole networks that contain them. The background
    may vary with `sites` and `covariates`. `weights` say how many people each outcome stands for.
    """
    network = as_network(network)
    n = network.n
    is_seed = _column(seeds, n, "seeds").astype(bool)
    outcomes = _column(adopted, n, "adopted").astype(float)
    known = np.flatnonzero(~np.isnan(outcomes) & ~is_seed)
    if not is_seed.any():
        raise InputError(
            gettext_noop("No one is marked as a seed, so there is no spread to learn from.")
        )
    if not len(known):
        raise InputError(
            gettext_noop("It is not known of anyone but the seeds whether they adopted.")
        )
    if not np.isin(outcomes[known], (0, 1)).all():
        raise InputError("Whether someone adopted must be 1, 0 or unknown.")
    took_up = outcomes[known] == 1
    places = _parts(network) if sites is None else _codes(_column(sites, n, "sites"))
    extra = np.empty((n, 0)) if covariates is None else _column(covariates, n, "covariates")
    contrast = Contrast(network, is_seed, known, took_up, places, extra.astype(float))
    stands_for = np.ones(n) if weights is None else _column(weights, n, "weights")
    scan = _Scan(plausible or [network], is_seed, known, took_up, stands_for[known], seed, progress)

    exposed = int(np.count_nonzero(contrast.exposure))
    usual = np.unique(contrast.exposure, return_counts=True)[1].max()
    comparable = min(exposed, len(known) - usual) >= _FEWEST_COMPARED
    passed_on = True
    scores, backgrounds = scan.run(contrast if comparable else None, passed_on)
    if scores.min() > _MISFIT:
        # The seeds' contacts adopt so readily that a cascade would have gone further than it did.
        passed_on = False
        scores, backgrounds = scan.run(contrast, passed_on)
    p, low, high = _read_off(scores, backgrounds)
    return Estimate(
        p=p,
        ci90=(low, high),
        background=float(np.clip(np.interp(p, _GRID[: len(scores)], backgrounds), 0, 1)),
        finding=_finding(low, high, passed_on),
        seeds=int(is_seed.sum()),
        outcomes=len(known),
        exposed=exposed,
        seeds_stand_out=_stand_out(is_seed, places, network.out_degrees),
    )


@dataclass(frozen=True)
class _Scan:
    networks: Sequence[Network]
    seeds: Flags
    known: Codes
    adopted: Flags
    weights: Values
    seed: int
    progress: Progress | None

    def run(self, contrast: Contrast | None, passed_on: bool) -> tuple[Values, Values]:
        """The score and the background at each p, up to the first that reaches too many people."""
        random = np.random.default_rng(stream_key(self.seed, "learn"))
        runs = np.clip(_MOST_CELLS // len(self.seeds), _FEWEST_RUNS, _RUNS) // len(self.networks)
        cascades = [
            rising_cascades(whole, self.seeds, _GRID, max(runs, 1), random, passed_on=passed_on)
            for whole in self.networks
        ]
        scores, backgrounds = [], []
        for p, parts in zip(_GRID, zip(*cascades, strict=True), strict=True):
            if self.progress:
                self.progress(float(np.sqrt(p)), gettext_noop("Trying p = {p:.2f}").format(p=p))
            reached = np.vstack([part.take(self.known, 1) for part in parts], dtype=np.float32)
            scores.append(contrast.score(reached, random) if contrast else 0.0)
            missed = max(self.weights @ (1 - reached.mean(0)), 1e-9)
            backgrounds.append(1 - self.weights @ ~self.adopted / missed)
            if np.mean(reached.sum(1) <= self.adopted.sum()) < _TOO_FAR:
                break
        return np.array(scores), np.array(backgrounds)


def _read_off(scores: Values, backgrounds: Values) -> tuple[float, float, float]:
    """The estimate, and the least and greatest p that the data do not reject."""
    grid = _GRID[: len(scores)]
    fine = np.linspace(0, grid[-1], 2001)
    score, background = np.interp(fine, grid, scores), np.interp(fine, grid, backgrounds)
    # Measured from the best p, so that a result at the edge of what is possible gets no sliver.
    fits = score**2 <= np.min(score**2) + _REJECTED**2
    # No p is below 0, so contacts who adopt less than others speak for 0.
    fits[0] |= score[0] < 0
    low, high = fine[fits][[0, -1]]
    enough = np.flatnonzero((score <= 0) | (background <= 0))
    p = np.clip(fine[enough[0] if len(enough) else -1], low, high)
    return float(p), float(low), float(high)


def _finding(low: float, high: float, passed_on: bool) -> Finding:
    if low == 0:
        return "little_or_none" if high <= _LITTLE else "cannot_tell"
    if high - low > _WIDEST:
        return "cannot_tell"
    return "spread" if passed_on else "first_step_only"


def _stand_out(seeds: Flags, sites: Codes, degrees: Codes) -> bool:
    sizes, drawn = np.bincount(sites), np.bincount(sites, seeds)
    above = degrees - (np.bincount(sites, degrees) / sizes)[sites]
    variance = (
        np.bincount(sites, above**2) / np.maximum(sizes - 1, 1) @ (drawn * (1 - drawn / sizes))
    )
    return bool(above[seeds].sum() > 3 * np.sqrt(variance) + 1e-9)


def _parts(network: Network) -> Codes:
    """With no sites given, the network's separate parts serve, with the small ones as one."""
    ties = coo_array((np.ones(network.tie_count), network.ties()), (network.n, network.n))
    parts = connected_components(ties, directed=False)[1]
    return _codes(np.where(np.bincount(parts)[parts] >= _SMALLEST_SITE, parts, -1))


def _codes(labels: np.ndarray) -> Codes:
    return np.unique(labels, return_inverse=True)[1]


def _column(values: ArrayLike, n: int, name: str) -> np.ndarray:
    array = np.asarray(values)
    if array.shape[:1] != (n,):
        raise InputError(f"`{name}` needs one entry for each of the {n:,} people.")
    return array
