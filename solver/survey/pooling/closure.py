"""Contacts of contacts. Groups alone make too few triangles, and so too much reach."""

from typing import Any

import numpy as np

from solver.compiling import kernel
from solver.survey.coins import People, coin
from solver.survey.pooling.prior import PRIOR
from solver.survey.pooling.reported import Flags, Reported

# Someone whose contacts' contacts are nearly all their own keeps the name that was drawn.
_TRIES = 6


def with_triangles(
    namers: People, named: People, reported: Reported, directed: bool, random: np.random.Generator
) -> tuple[People, People]:
    """The reported names and these drawn ones, of which some go to a contact's contact instead."""
    drawn = np.repeat([0, 1], [len(reported.contacts), len(namers)])
    namers, named = np.append(reported.respondents, namers), np.append(reported.contacts, named)
    # A tie moves as a whole, or a returned name would become two ties. Of a tie's names, a
    # reported one sorts first, and otherwise either.
    turned = np.zeros(len(drawn), np.bool_) if directed else namers > named
    ties = np.where(turned, named << 30 | namers, namers << 30 | named)
    either = turned ^ random.integers(2)
    packed = np.sort(ties << 3 | drawn << 2 | either << 1 | turned)
    packed = packed[np.diff(packed >> 3, prepend=-1) > 0]
    ends = packed >> 33, packed >> 3 & 2**30 - 1
    namers, named = np.where(packed & 1, ends[::-1], ends)
    # Reported ties are left out of the paths as often as others, or respondents would gain ties.
    paths = random.random(len(packed)) >= PRIOR.closure
    degrees = np.bincount(np.append(namers[paths], named[paths]), minlength=reported.n)
    starts, moving = np.append(0, np.cumsum(degrees)), (packed & 4 > 0) & ~paths
    # Where lists are complete, a respondent has no ties but those on their list.
    barred = reported.answered & (reported.unidentified == 0) & reported.complete
    space = starts, starts.copy(), np.empty(starts[-1], np.int64)
    _move((namers, named, paths, moving), barred, random.integers(2**63, dtype=np.uint64), space)
    return namers, named


@kernel
def _move(ties: tuple, barred: Flags, key: Any, space: tuple) -> None:
    """Each tie that is `moving` ends two steps from its namer, along ties that are `paths`."""
    namers, named, paths, moving = ties
    starts, places, contacts = space
    for tie in range(len(namers)):
        if paths[tie]:
            for one, other in ((namers[tie], named[tie]), (named[tie], namers[tie])):
                contacts[places[one]] = other
                places[one] += 1
    used = 0
    for tie in range(len(namers)):
        namer = namers[tie]
        for _ in range(_TRIES if moving[tie] and starts[namer] < starts[namer + 1] else 0):
            found = namer
            for _step in range(2):
                first, used = starts[found], used + 1
                found = contacts[first + int(coin(key, used) * (starts[found + 1] - first))]
            known = found == namer or barred[found]
            for at in range(starts[namer], starts[namer + 1]):
                known |= contacts[at] == found
            if not known:
                named[tie] = found
                break
