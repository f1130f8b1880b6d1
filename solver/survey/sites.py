"""Each site's share of the interviews, and the pace at which it is handed out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from solver.survey.coins import People, Sites, draw_order, person_keys, site_numbers
from solver.survey.leads import Choice, Visit

#: The most initial nodes that one enumerator is given in one site at a time.
_FIRST_LIST = 20
#: Leads are chosen anew when the answers have grown by one part in this many. Reading a site's
#: answers then costs the same for each interview, however large the site.
_FRESHNESS = 20


@dataclass(eq=False)
class Share:
    """The people of a site as drawn, or one phone's part of them, and their interviews."""

    order: People
    weight: float
    #: In [0, 1). It decides the rounding, so that people in small sites have their fair chance.
    offset: float
    size: int = 0
    initial_nodes: int = 0
    upcoming: list[Any] = field(default_factory=list)
    lists: int = 0
    drawn: int | None = None


class Pace(Protocol):
    """What `hand_out` keeps from one call to the next."""

    #: Visits already chosen and not yet handed out.
    upcoming: Any
    #: Of two visits, how many have had their list.
    lists: Any
    #: After the last list nobody is replaced: the initial nodes end here in the order.
    drawn: Any


def draw_shares(seed: int, ids: Sequence[str], sites: Sites | None) -> list[Share]:
    """A share for each site, in the order of their labels, with no interviews yet."""
    order = draw_order(seed, ids)
    site = site_numbers(sites, len(ids))[order]
    parts = np.split(order[np.argsort(site, kind="stable")], np.cumsum(np.bincount(site))[:-1])
    keys = person_keys(seed, [ids[part[0]] for part in parts]).tolist()
    return [
        Share(part, len(part), key % 2**32 / 2**32) for part, key in zip(parts, keys, strict=True)
    ]


def split(share: Share, phones: int) -> list[Share]:
    """Deal a site's people out like cards, so that phones need no word from each other."""
    parts = min(phones, len(share.order))
    return [
        replace(
            share,
            order=share.order[part::parts],
            weight=share.weight / parts,
            # With these, `apportion` gives the parts together what it would give the whole.
            offset=(share.offset + parts - 1 - part) / parts,
            size=len(range(part, share.size, parts)),
            initial_nodes=len(range(part, share.initial_nodes, parts)),
            upcoming=[],
        )
        for part in range(parts)
    ]


def apportion(
    total: int, weights: ArrayLike, offsets: ArrayLike, least: ArrayLike, most: ArrayLike
) -> list[int]:
    """Whole numbers in proportion to `weights` that add up to `total`, if the bounds allow.

    A larger total takes nothing from anyone, and what one may not have goes to the others.
    """
    weight, start = np.asarray(weights, float), np.asarray(offsets, float)
    ceiling = np.maximum(most, least)

    def sizes(rate: float) -> People:
        return np.clip(np.floor(rate * weight + start), least, ceiling).astype(np.int64)

    low, high = 0.0, (total + 1) / weight.min()
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if sizes(middle).sum() <= total else (low, middle)
    shares = sizes(low)
    tied = np.flatnonzero(sizes(high) > shares)
    shares[tied[: max(total - shares.sum(), 0)]] += 1
    return shares.tolist()


def hand_out(
    pace: Pace,
    way: str,
    at_once: int,
    hands: Sequence[int],
    room: int,
    interviewed: int,
    choose: Callable[[int], Choice],
) -> list[tuple[int, Visit]]:
    """The visits to give now, each with its enumerator's place in `hands`.

    `hands` counts the people whom each enumerator has yet to try: someone found absent holds up
    nobody. `choose(count)` applies the lead rule, and is called only when it must be.
    """
    if not is_due(pace, way, at_once, hands, room):
        return []
    held, given = list(hands), []
    if way == "two_visits":
        choice = choose(room)
        first = [visit for visit in choice.visits if visit.initial and not pace.lists]
        visits = first or choice.visits
        pace.lists, pace.drawn = (1, None) if first else (2, choice.drawn)
        return [(at % len(held), visit) for at, visit in enumerate(visits)]
    visits = [Visit(*visit) for visit in pace.upcoming[:room]]
    ahead = 0 if way == "offline" else interviewed // _FRESHNESS
    if len(visits) < min(room, sum(max(at_once - hand, 0) for hand in held)):
        visits = choose(min(room, ahead + max(at_once, _FIRST_LIST) * len(held))).visits
    for visit in visits:
        turn = held.index(min(held))
        # Before the first answer there are no leads, and a guess would only spend the share.
        most = max(at_once, _FIRST_LIST) if visit.initial else at_once if interviewed else 1
        if held[turn] >= most:
            break
        held[turn] += 1
        given.append((turn, visit))
    pace.upcoming = [list(visit) for visit in visits[len(given) : len(given) + ahead]]
    return given


def is_due(pace: Pace, way: str, at_once: int, hands: Sequence[int], room: int) -> bool:
    """Whether a share is ready for more visits."""
    if way == "two_visits":
        return room > 0 and pace.lists < 2 and not (pace.lists and any(hands))
    return room > 0 and min(hands) < at_once
