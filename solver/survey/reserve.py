"""Replacing initial people who do not respond, from the reserve that was drawn with them."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray


def initial_people(
    order: NDArray[Any], strata: NDArray[Any], count: int, lost: NDArray[np.bool_] | None
) -> NDArray[np.int64]:
    """The first `count` of the draw, then a replacement for each who is `lost`.

    A replacement is the next in the draw from the same stratum, and is replaced in turn if they
    too are lost. So the result depends on who is lost, not on when that became known.
    """
    places = [np.arange(count)]
    owed = Counter([] if lost is None else strata[:count][lost[order[:count]]].tolist())
    if lost is not None and owed:
        by_stratum = count + np.argsort(strata[count:], kind="stable")
        sorted_strata = strata[by_stratum]
        for stratum, wanted in owed.items():
            first, last = np.searchsorted(sorted_strata, [stratum, stratum + 1])
            reserve = by_stratum[first:last]
            found = np.cumsum(~lost[order[reserve]])
            places.append(reserve[: np.searchsorted(found, wanted) + 1])
    return order[np.sort(np.concatenate(places))].astype(np.int64)
