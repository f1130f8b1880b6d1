"""A trial by lot among sites: what it could detect, and what it found."""

from dataclasses import dataclass
from itertools import combinations
from math import comb, sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from solver.errors import InputError
from solver.wording import gettext_noop

#: With fewer in an arm, no lot is rare enough to count at the 5% level.
FEWEST_IN_AN_ARM = 4
LEVEL, POWER = 0.05, 0.8
_MOST_LOTS = 5000


@dataclass(frozen=True)
class Difference:
    """The first arm's mean less the second's. The interval holds the shifts that the test keeps."""

    first: float
    second: float
    difference: float
    ci95: tuple[float, float]
    p_value: float


def draw_lot(sites: int, random: np.random.Generator) -> NDArray[np.bool_]:
    """Which sites go to the first arm: half of them, and the odd one."""
    _require_enough(sites)
    return random.permutation(sites) % 2 == 0


def _require_enough(sites: int) -> None:
    if sites < 2 * FEWEST_IN_AN_ARM:
        raise InputError(
            gettext_noop(
                "A trial needs seeds in at least {fewest} sites, and there are seeds in {sites}. "
                "With fewer, no result could be told from chance."
            ).format(fewest=2 * FEWEST_IN_AN_ARM, sites=sites)
        )


def detectable_difference(sites: int, asked: float, adoption: float, alike: float) -> float:
    """The difference in the share adopting that the test finds four times in five.

    `asked` people answer in each site, `adoption` is the share expected, and `alike` is the
    intraclass correlation: the part of the variance that lies between sites.
    """
    _require_enough(sites)
    variance = adoption * (1 - adoption) * (alike + (1 - alike) / asked)
    # Few sites have few lots, and the test can only spend its level a lot and its mirror at a time.
    pairs = comb(min(sites, 20), min(sites, 20) // 2) / 2
    errors = stdtrit(sites - 2, 1 - int(LEVEL * pairs) / pairs / 2) + stdtrit(sites - 2, POWER)
    return min(1.0, float(errors * sqrt(variance * (1 / (sites // 2) + 1 / (sites - sites // 2)))))


def compare_arms(shares: ArrayLike, in_first: ArrayLike, seed: int = 0) -> Difference | None:
    """A two-sided randomisation test of Welch's t over the sites. None if an arm is too small.

    Every possible lot is tried, or 5,000 of them where there are more.
    """
    values, first = np.asarray(shares, float), np.asarray(in_first, bool)
    if min(first.sum(), (~first).sum()) < FEWEST_IN_AN_ARM:
        return None
    lots = lots_like(first, seed)

    def last_kept(kept: float, beyond: float) -> float:
        for _ in range(16):
            middle = (kept + beyond) / 2
            fits = p_value(values - middle * first, first, lots) > LEVEL
            kept, beyond = (middle, beyond) if fits else (kept, middle)
        return kept

    means = float(values[first].mean()), float(values[~first].mean())
    difference = means[0] - means[1]
    ends = last_kept(difference, -1), last_kept(difference, 1)
    return Difference(*means, difference, ends, p_value(values, first, lots))


def p_value(
    values: NDArray[np.float64], drawn: NDArray[np.bool_], lots: NDArray[np.bool_]
) -> float:
    """The share of `lots` that part the values as far as the one drawn did."""
    seen = _welch(values, drawn[None])[0]
    return float(np.mean(_welch(values, lots) >= seen * (1 - 1e-9) - 1e-9))


def lots_like(drawn: NDArray[np.bool_], seed: int = 0) -> NDArray[np.bool_]:
    """bool[lots, sites]. The lot that was drawn is always among them."""
    sites, chosen = len(drawn), int(drawn.sum())
    if comb(sites, chosen) > _MOST_LOTS:
        others = np.random.default_rng(seed).permuted(np.tile(drawn, (_MOST_LOTS - 1, 1)), axis=1)
        return np.vstack([drawn, others])
    members = np.array(list(combinations(range(sites), chosen)))
    return (members[:, :, None] == np.arange(sites)).any(1)


def _welch(values: NDArray[np.float64], lots: NDArray[np.bool_]) -> NDArray[np.float64]:
    """The size of Welch's t under each lot. Unlike a bare difference, it bears unequal scatter."""
    powers = np.column_stack([np.ones(len(values)), values, values**2])
    first = lots @ powers
    counts, sums, squares = np.moveaxis(np.stack([first, powers.sum(0) - first]), -1, 0)
    means = sums / counts
    errors = np.maximum(squares / counts - means**2, 0) / (counts - 1)
    return np.abs(means[0] - means[1]) / np.sqrt(errors.sum(0) + 1e-12)
