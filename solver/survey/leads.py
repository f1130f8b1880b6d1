"""Whom a site interviews next. The phone app has a twin of this rule, and shares its vectors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.survey.coins import People
from solver.survey.favour import Seen, favour
from solver.survey.reserve import initial_people
from solver.survey.site_groups import SAMPLED
from solver.survey.waves import elect


@dataclass(frozen=True, eq=False)
class SiteState:
    """What is known in one site. People are any whole numbers, 0 or more.

    `named[i]`, of this site, stands in the list numbered `lists[i]`, and nobody twice in one list.
    `newcomers` joined after the draw: they can be leads, but never initial nodes.
    `groups` gives a row for each person, with their group in each column that divides the site.
    """

    order: People
    initial_nodes: int
    replace: bool
    lists: People
    named: People
    done: People
    open: People
    lost: People
    newcomers: People
    groups: Callable[[People], People]


class Visit(NamedTuple):
    person: int
    initial: bool


class Choice(NamedTuple):
    visits: list[Visit]
    #: How far along the order the initial nodes and their replacements go.
    drawn: int


def starting_people(order: People, count: int, lost: People | None) -> People:
    """The initial nodes of one site, with a replacement for each who is `lost`."""
    if lost is None:
        return order[:count]
    head = order[: count + len(lost)]
    places = np.arange(len(head))
    count = min(count, len(head))
    return head[initial_people(places, np.zeros_like(places), count, np.isin(head, lost))]


def next_visits(site: SiteState, count: int) -> Choice:
    """Up to `count` people: initial nodes still to see, then fresh leads, then people at random."""
    starting = starting_people(site.order, site.initial_nodes, site.lost if site.replace else None)
    taken = np.concatenate([site.done, site.open, site.lost])
    first = starting[~np.isin(starting, taken)][:count]
    visits = [Visit(person, True) for person in first.tolist()]
    if count > len(first):
        everyone = np.concatenate([site.order, site.newcomers])
        taken = np.concatenate([taken, first])
        leads = _leads(site, everyone, taken, first, count - len(first))
        visits += [Visit(person, False) for person in leads.tolist()]
        if count > len(visits):
            rest = everyone[: len(taken) + len(leads) + count]
            rest = rest[~np.isin(rest, np.concatenate([taken, leads]))][: count - len(visits)]
            visits += [Visit(person, False) for person in rest.tolist()]
    return Choice(visits, len(starting))


def _leads(site: SiteState, everyone: People, taken: People, first: People, count: int) -> People:
    """From those who are named, and those who stand for the site."""
    sample, standing = site.order[:SAMPLED], np.isin(everyone, site.named)
    standing[: len(sample)] = True
    candidates = everyone[standing]
    candidates = candidates[~np.isin(candidates, taken)]
    covered = np.unique(np.concatenate([site.done, site.open, first]))
    people = Seen(sample, site.named, site.done, covered, candidates)
    groups = np.split(site.groups(np.concatenate(people)), np.cumsum([*map(len, people)])[:-1])
    followed, favoured = np.isin(site.named, covered), favour(Seen(*groups), site.lists)
    return elect(candidates, site.lists, site.named, followed, count, favoured)
