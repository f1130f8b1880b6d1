"""Where the ties that nobody reported are likely to lie.

Placing them anywhere in the roster would join villages that have nothing to do with each other.
They go among the contacts of one respondent, within a community, or between communities as often
as the answers show.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from solver.compiling import kernel
from solver.survey.coins import People, coin
from solver.survey.pooling.communities import communities
from solver.survey.pooling.degrees import Degrees, estimate_degrees
from solver.survey.pooling.reported import Reported, Values

# Below 1, because sparse answers show more structure than the network has.
_RESOLUTION = 0.5
_SLOTS_A_TIE = 4
# A community is taken to be a piece of its site until many more listings than this overlap in it.
_SITE_PULL = 3.0
# Without sites, a community takes at most this many times its estimate of unmentioned members.
_STRETCH = 4.0


class UnseenTies(NamedTuple):
    """`counts[i]` ties are expected from a slot of `slots[sources[i, 0] : sources[i, 1]]` to one
    of `targets[i]`. A person has slots in proportion to their unseen ties."""

    slots: Any
    sources: Any
    targets: Any
    counts: Any


def fit_unseen(reported: Reported) -> tuple[Values, People, UnseenTies]:
    """Each person's expected number of unseen ties, their community, and where the ties lead."""
    if not len(reported.contacts):
        nowhere = np.empty((0, 2), np.int64)
        ties = UnseenTies(np.empty(0, np.int32), nowhere, nowhere, np.empty(0))
        return np.zeros(reported.n), np.arange(reported.n), ties
    mentioned = reported.counted + reported.times_named > 0
    seen, place = np.flatnonzero(mentioned), np.cumsum(mentioned) - 1
    ones, others = reported.ties
    if reported.sites is not None:
        within = reported.sites[ones] == reported.sites[others]
        ones, others = ones[within], others[within]
    community = np.full(reported.n, -1)
    community[seen] = communities(len(seen), place[ones], place[others], _RESOLUTION)
    degrees = estimate_degrees(reported, seen, community[seen])
    unseen = _place_unmentioned(reported, degrees, community)
    return unseen, community, _spread_ties(reported, unseen, community)


def _place_unmentioned(reported: Reported, degrees: Degrees, community: People) -> Values:
    """Fill the gaps in `community`, and return everyone's unseen ties."""
    unseen, room = degrees.unseen.copy(), degrees.unmentioned
    seen, rest = np.flatnonzero(community >= 0), np.flatnonzero(community < 0)
    sites = np.zeros(reported.n, np.int64) if reported.sites is None else reported.sites
    site_of = np.zeros(len(room), np.int64)
    site_of[community[seen]] = sites[seen]
    site_room = np.bincount(site_of, room, sites.max() + 1)
    rest = rest[np.argsort(sites[rest], kind="stable")]
    site, waiting = sites[rest], np.bincount(sites[rest], minlength=len(site_room))
    turn = np.arange(len(rest)) - (np.cumsum(waiting) - waiting)[site]
    places = waiting * (site_room > 0)
    if reported.sites is None:
        places = np.minimum(places, int(_STRETCH * room.sum()))
    placed, site_start = turn < places[site], np.cumsum(site_room) - site_room

    by_site = np.argsort(site_of, kind="stable")
    points = site_start[site] + site_room[site] * (turn + 0.5) / np.maximum(places[site], 1)
    homes = by_site[np.searchsorted(np.cumsum(room[by_site])[:-1], points[placed])]
    community[rest[placed]] = homes
    unseen[rest[placed]] = degrees.unmentioned_contacts[homes]

    # The others live where the survey has not been: in their site, or in places of the usual size.
    sizes = np.bincount(community[community >= 0])
    usual = int(np.average(sizes, weights=sizes))
    unvisited = (turn // usual if reported.sites is None else site)[~placed]
    community[rest[~placed]] = len(room) + np.unique(unvisited, return_inverse=True)[1]
    unseen[rest[~placed]] = np.average(degrees.unmentioned_contacts, weights=room)
    if not reported.design.directed:
        unseen[rest[reported.answered[rest]]] = 0
    return unseen


def _spread_ties(reported: Reported, unseen: Values, community: People) -> UnseenTies:
    everyone, contacts = np.arange(reported.n), reported.contacts
    directed, times_named = reported.design.directed, reported.times_named
    overlaps = _overlaps(reported, community)
    near = reported.closure * (times_named > 0)
    loose = np.zeros(reported.n)
    if reported.sites is not None:
        loose = (1 - near) * (_SITE_PULL / (_SITE_PULL + overlaps.sum(1)))[community]
    layers = [
        (community, everyone, 1 - near - loose, overlaps),
        (reported.respondents, contacts, near[contacts] / times_named[contacts], None),
    ]
    if reported.sites is not None:
        layers.append((reported.sites, everyone, loose, None))
    heeding = _unseen_influencers(reported) if directed else unseen
    slots: list[People] = []
    sources, targets, counts = [], [], []
    for groups, people, shares, mixing in layers:
        starts = _add_slots(slots, groups, people, unseen[people] * shares)
        ends = _add_slots(slots, groups, people, heeding[people] * shares) if directed else starts
        volumes = (starts[:, 1] - starts[:, 0]) * (ends[:, 1] > ends[:, 0]) / _SLOTS_A_TIE
        pairs = sparse.diags_array(volumes).tocoo() if mixing is None else _balance(mixing, volumes)
        real = pairs.data > 0
        sources.append(starts[pairs.row[real]])
        targets.append(ends[pairs.col[real]])
        counts.append(pairs.data[real] / (1 if directed else 2))
    return UnseenTies(
        np.concatenate(slots).astype(np.int32), *map(np.concatenate, (sources, targets, counts))
    )


def _unseen_influencers(reported: Reported) -> Values:
    """How long the lists not taken would be, from how list length goes with being named."""
    answered = reported.answered
    fame = np.log1p(reported.times_named)
    lengths, offsets = reported.counted[answered], fame[answered] - fame[answered].mean()
    slope = max(0.0, float(offsets @ lengths / (offsets @ offsets + 1)))
    guess = np.maximum(lengths.mean() + slope * (fame - fame[answered].mean()), lengths.mean() / 10)
    return np.where(answered, reported.counted - reported.identified, guess)


def _overlaps(reported: Reported, community: People) -> sparse.csr_array:
    """How often respondents of one community and of another name the same person.

    The ties themselves would not do: someone named once always joins the namer's community.
    """
    namers = sparse.csr_array(
        (np.ones(len(reported.contacts)), (reported.contacts, community[reported.respondents])),
        shape=(reported.n, community.max() + 1),
    )
    times = reported.times_named
    weights = (times > 1) / np.maximum(times - 1, 1)
    pairs = namers.T @ sparse.diags_array(weights) @ namers
    return (pairs - sparse.diags_array(namers.T @ weights)).tocsr()


def _balance(overlaps: sparse.csr_array, volumes: Values) -> sparse.coo_array:
    """Scale the overlaps, keeping them symmetric, until each row adds up to its volume."""
    mixing = overlaps + sparse.eye_array(len(volumes))
    scale = (volumes > 0).astype(np.float64)
    for _ in range(20):
        scale = np.sqrt(scale * volumes / np.maximum(mixing @ scale, 1e-9))
    pairs = mixing.tocoo()
    pairs.data *= scale[pairs.row] * scale[pairs.col]
    return pairs


def _add_slots(slots: list[People], groups: People, people: People, ties: Values) -> People:
    """Append the slots of `people`, group by group, and return where each group starts and ends."""
    order = np.argsort(groups, kind="stable")
    each = np.diff(np.rint(np.cumsum(ties[order]) * _SLOTS_A_TIE), prepend=0).astype(np.int64)
    sizes = np.bincount(groups[order], each).astype(np.int64)
    ends = sum(map(len, slots)) + np.cumsum(sizes)
    slots.append(np.repeat(people[order], each))
    return np.column_stack((ends - sizes, ends))


@kernel
def most_ties(unseen: UnseenTies, share: float) -> int:
    """The room that `draw_ties` needs."""
    return int(unseen.counts.sum() * share) + 2


@kernel
def draw_ties(unseen: UnseenTies, share: float, state: Any, sources: Any, targets: Any) -> int:
    """Draw `share` of the unseen ties into `sources` and `targets`, and return how many."""
    slots, drawn, due = unseen.slots, 0, coin(state, 0)
    for pair in range(len(unseen.counts)):
        due += unseen.counts[pair] * share
        source, source_end = unseen.sources[pair, 0], unseen.sources[pair, 1]
        target, target_end = unseen.targets[pair, 0], unseen.targets[pair, 1]
        while drawn + 1 <= due:
            one, other = coin(state, 2 * drawn + 1), coin(state, 2 * drawn + 2)
            sources[drawn] = slots[source + int(one * (source_end - source))]
            targets[drawn] = slots[target + int(other * (target_end - target))]
            drawn += 1
    return drawn
