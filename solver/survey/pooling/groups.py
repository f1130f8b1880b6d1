"""The groups within which people name one another.

Each layer divides everyone into groups. The first layers come from the roster. The last are
unobserved: small circles of people who share contacts and, where the roster's groups are large,
the communities that hold the circles.
"""

import numpy as np

from solver.survey.coins import People
from solver.survey.pooling.communities import communities
from solver.survey.pooling.prior import PRIOR
from solver.survey.pooling.reported import Reported, Values

# Beyond so many people, a place is searched for communities.
ONE_COMMUNITY = 400
# Only the start of that search: below 1, as sparse answers show more structure than there is.
_RESOLUTION = 0.5
# Circles lie within the groups of a roster column if this share of the names does.
_HOLDS_CIRCLES = 2 / 3


class Groups:
    """`of[person, layer]` is a group's number. `layer`, `place` and `others` are by group.

    Nobody leaves their `area`. Within it, `circle` is each person's present circle, and
    `above[circle]` its group in each unobserved layer.
    """

    def __init__(
        self, reported: Reported, layers: list[People], random: np.random.Generator
    ) -> None:
        self.area, community = starting_communities(reported, layers, random)
        self._divided = community is not self.area
        sizes = np.bincount(community)
        self._area_of = np.zeros(len(sizes), np.int64)
        self._area_of[community] = self.area
        self._circles = np.maximum(1, np.rint(sizes / PRIOR.circle)).astype(np.int64)
        firsts = np.cumsum(self._circles) - self._circles
        self._community_of = held_by = np.repeat(np.arange(len(sizes)), self._circles)
        self.circle = firsts[community] + random.integers(self._circles[community])
        #: By circle: its area, and the first and the number of its community's circles.
        self.around = np.array([self._area_of, firsts, self._circles])[:, held_by].copy()

        levels = [np.arange(len(held_by)), *[held_by] * self._divided]
        counts = [int(labels.max()) + 1 for labels in (*layers, *levels)]
        self.starts = np.cumsum([0, *counts])
        self.layer, self.circle_layer = np.repeat(np.arange(len(counts)), counts), len(layers)
        table = np.column_stack([*layers, *(level[self.circle] for level in levels)])
        self.of = (table + self.starts[:-1]).astype(np.int32)
        self.above = (np.column_stack(levels) + self.starts[len(layers) : -1]).astype(np.int32)

        # Groups of one place share its density. Those that span places share a number, 0.
        sites, self.place = reported.sites, np.zeros(len(self.layer), np.int64)
        self.place[self.of] = 1 + sites[:, None]
        places = np.zeros(len(sizes), np.int64)
        places[community] = 1 + (sites.max() + 1 + community if self._divided else sites)
        self.place[self.above] = places[held_by, None]
        self.place[self.starts[:-1][np.array(counts) == 1]] = 0
        self.others = np.maximum(np.bincount(self.of.ravel(), minlength=len(self.layer)) - 1.0, 1)
        self._resize(sizes.astype(np.float64))

    def offers(self, random: np.random.Generator) -> People:
        """Draw the sizes of the communities afresh, and then a circle for everyone by those."""
        lots = random.random(len(self.circle))
        if not self._divided:
            _, first, count = self.around[:, self.circle]
            return first + (lots * count).astype(np.int64)
        members = np.bincount(self._community_of[self.circle], minlength=len(self._circles))
        self._resize(random.standard_gamma(members + 1.0))
        return np.cumsum(self.chances)[:-1].searchsorted(self.area + lots)

    def _resize(self, sizes: Values) -> None:
        """`chances` is each circle's prior chance of holding a given person of its area."""
        each, first = (sizes / self._circles)[self._community_of], self.starts[self.circle_layer]
        members = np.bincount(self.above.ravel(), np.repeat(each, self.above.shape[1]))
        self.others[first:] = np.maximum(members[first:], 1)
        self.chances = each / np.bincount(self._area_of, sizes)[self.around[0]]


def starting_communities(
    reported: Reported, layers: list[People], random: np.random.Generator
) -> tuple[People, People]:
    """Each person's area and community, numbered area by area. In small areas they are the same."""
    sites, namers, named = reported.sites, reported.respondents, reported.contacts

    def holds_circles(layer: People) -> bool:
        within = int(np.count_nonzero(layer[namers] == layer[named]))
        return within > _HOLDS_CIRCLES * len(named) and _usual_size(layer) > 2 * PRIOR.circle

    areas = min([sites, *filter(holds_circles, layers)], key=_usual_size)
    if _usual_size(areas) <= ONE_COMMUNITY:
        return areas, areas
    namers, named, _ = reported.pairs
    ends = np.array([namers, named])[:, sites[namers] == sites[named]]
    found = 1 + communities(reported.n, ends[0].copy(), ends[1].copy(), _RESOLUTION)
    mentioned = np.bincount(ends.ravel(), minlength=reported.n) > 0
    # Someone whom no answer mentions starts in the community of a random person of their site.
    hosts = np.flatnonzero(mentioned)[np.argsort(sites[mentioned], kind="stable")]
    counts = np.bincount(sites[mentioned], minlength=sites.max() + 1)
    guests = ~mentioned & (counts[sites] > 0)
    turns = (np.cumsum(counts) - counts)[sites[guests]] + random.integers(counts[sites[guests]])
    found[~mentioned] = 0
    found[guests] = found[hosts[turns]]
    return sites, np.unique(sites * (reported.n + 1) + found, return_inverse=True)[1]


def _usual_size(labels: People) -> float:
    """The size of the average person's group."""
    return float(np.bincount(labels)[labels].mean())
