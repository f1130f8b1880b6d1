"""Drawing a follow-up sample, and reading a share off it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: Nine tenths of a normal distribution lie within this many standard deviations.
Z90 = 1.645


@dataclass(frozen=True)
class Share:
    """A share of some people with its 90% interval, from `asked` of them."""

    value: float
    low: float
    high: float
    asked: int


def share_of(yes: ArrayLike, weights: ArrayLike) -> Share | None:
    """Wilson's interval, where each answer stands for `weights` people. None with no answers.

    Only those who were not asked leave any doubt, so a census has an interval of no width.
    """
    answers, stands_for = np.asarray(yes, float), np.asarray(weights, float)
    if not len(answers):
        return None
    value = float(stands_for @ answers / stands_for.sum())
    doubt = Z90**2 * max(0.0, stands_for @ (stands_for - 1)) / stands_for.sum() ** 2
    middle = (value + doubt / 2) / (1 + doubt)
    margin = np.sqrt(doubt * value * (1 - value) + doubt**2 / 4) / (1 + doubt)
    low, high = np.clip([middle - margin, middle + margin], [0, value], [value, 1]).tolist()
    return Share(value, low, high, len(answers))


def draw_sample(
    near: NDArray[np.bool_], sites: NDArray[np.int64], size: int, random: np.random.Generator
) -> NDArray[np.intp]:
    """Positions of `size` people, up to half of them from those who are `near` a seed.

    Few people are known to be tied to a seed, and p is learnt from them. Within each of the two
    groups everyone has the same chance, and each site gets its proportion.
    """
    size, close, others = min(size, len(near)), np.flatnonzero(near), np.flatnonzero(~near)
    from_close = min(len(close), max(size // 2, round(size * near.mean())))
    from_close = max(from_close, size - len(others))
    parts = []
    for group, count in ((close, from_close), (others, size - from_close)):
        if count:
            by_site = group[np.lexsort((random.random(len(group)), sites[group]))]
            steps = (random.random() + np.arange(count)) * len(group) / count
            parts.append(by_site[steps.astype(np.intp)])
    return np.sort(np.concatenate(parts))
