"""What a site's answers say of its groups, as factors on the votes for leads.

A column either holds the names, as hamlets or classes do, or it does not. Leads never leave a
group of the first sort, so interviews are steered to the large ones that have had few. In a column
of the second sort, the groups that are named most are those in which the best seeds are found.
The phone app has a twin, which does its arithmetic in the same order.
"""

from typing import NamedTuple

import numpy as np

from solver.survey.coins import People
from solver.survey.waves import Favour

# Names and pairs of names, as if seen already, that keep the first few answers from deciding.
_NAMES, _PAIRS = 5, 10
# A column holds the names if its pairs are alike by this share of what chance leaves.
_HOLDING = 1 / 3
# Any other column needs this chi-squared a degree of freedom, and only the clearest two count.
_UNEVEN, _MOST_UNEVEN = 1.5, 2


class Seen(NamedTuple):
    """The groups of several sets of people, in one column or with a row for each person."""

    sample: People
    named: People
    done: People
    covered: People
    candidates: People


def favour(seen: Seen, lists: People) -> Favour:
    """`named[i]` stands in the list numbered `lists[i]`."""
    holding, uneven = [], []
    names, pairs, drawn = len(lists), _pairs(lists), len(seen.sample)
    for column in range(seen.sample.shape[1] if names and len(seen.done) else 0):
        groups = Seen(*(people[:, column] for people in seen))
        count = 1 + max(int(people.max(initial=0)) for people in groups)
        sizes, named, done, covered = (np.bincount(one, minlength=count) for one in groups[:4])
        if (present := np.count_nonzero(sizes)) < 2:
            continue
        # Of the sample's `drawn`² pairs, `same` are alike.
        same, alike = int(sizes @ sizes), _pairs(lists * count + groups.named)
        held = (alike * drawn**2 - same * pairs) / ((pairs + _PAIRS) * (drawn**2 - same))
        if held > _HOLDING:
            # People added in the field may have no cell. Their group counts as of average size.
            factors = _factors(named, names * done / len(seen.done))
            factors *= np.where(sizes, sizes, drawn / present) ** 2
            holding.append((held, factors, covered, groups.candidates))
        elif (excess := _unevenness(named, expected := names * sizes / drawn)) > _UNEVEN:
            uneven.append((excess, _factors(named, expected)[groups.candidates]))
    weights = np.ones(len(seen.candidates))
    for _, factors in sorted(uneven, key=lambda column: -column[0])[:_MOST_UNEVEN]:
        weights *= factors
    if not holding:
        return Favour(weights, np.zeros(len(weights), np.int64), [0])
    _, factors, covered, areas = max(holding, key=lambda column: column[0])
    return Favour(weights * factors[areas], areas, covered.tolist())


def _pairs(labels: People) -> int:
    """How many ordered pairs share a label."""
    counts = np.bincount(labels)
    return int(counts @ counts) - len(labels)


def _factors(named: People, expected: np.ndarray) -> np.ndarray:
    ratios = (named + _NAMES) / (expected + _NAMES)
    return ratios * ratios


def _unevenness(named: People, expected: np.ndarray) -> float:
    gaps, expected = (named - expected)[expected > 0], expected[expected > 0]
    return float(np.cumsum(gaps * gaps / expected)[-1]) / (len(expected) - 1)
