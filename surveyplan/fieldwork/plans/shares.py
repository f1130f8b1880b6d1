"""Each site's share of a plan's interviews. Whatever writes here needs the study's lock."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from solver.errors import InputError
from solver.survey import sites as rules
from surveyplan.models import Assignment, Enumerator, Person, Plan, Study
from surveyplan.models.fieldwork import Share
from surveyplan.studies.audit import audit
from surveyplan.studies.bulk import update_rows
from surveyplan.studies.life import plan_of
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import current_people, sites_being_listed

HOLDS_A_PLACE = (Assignment.Status.OPEN, Assignment.Status.DONE)


@dataclass
class SiteShare:
    """`used` counts the interviews done or handed out."""

    size: int = 0
    used: int = 0
    stopped: bool = True
    exhausted: bool = True


def site_shares(study: Study) -> dict[str, SiteShare]:
    """By site, in the order of their names. A plan in waves has none."""
    plan = plan_of(study)
    if plan is None or not plan.by_site:
        return {}
    used, sites = places_used(plan), dict[str, SiteShare]()
    for share in plan.shares.defer("order", "upcoming").order_by("site"):
        site = sites.setdefault(share.site, SiteShare())
        site.size += share.size
        site.used += used[share.pk]
        site.stopped &= share.stopped
        site.exhausted &= share.exhausted
    return sites


def sites_outside(plan: Plan) -> list[str]:
    """Sites that came onto the roster after the draw, and are ready to join."""
    sites = set(current_people(plan.study).values_list("site", flat=True).distinct())
    inside = plan.shares.values_list("site", flat=True)
    return sorted(sites.difference(inside, sites_being_listed(plan.study)))


def places_used(plan: Plan) -> Counter[int | None]:
    """By share. Interviews traced into a site that has none are under None."""
    held = Assignment.objects.filter(study=plan.study_id, status__in=HOLDS_A_PLACE)
    return Counter(dict(held.values_list("share").annotate(n=Count("*"))))


def places_on_phones(plan: Plan) -> int:
    """Interviews that offline phones may have made, and of which the server has not heard."""
    used, carried = places_used(plan), plan.shares.exclude(token=None).values_list("pk", "size")
    return sum(max(size - used[share], 0) for share, size in carried)


def order_of(share: Share) -> NDArray[np.int64]:
    return np.frombuffer(share.order, "<i4").astype(np.int64)


def open_shares(plan: Plan, people: Sequence[tuple[int, str, str]]) -> None:
    """Draw each site's people, given as (number, id, site), and share out the plan among them."""
    shares = _drawn(plan, people)
    none, most = [0] * len(shares), [share.people for share in shares]
    for share, count in zip(
        shares, _apportion(plan, shares, plan.initial_nodes, none, most), strict=True
    ):
        share.initial_nodes = count
    Share.objects.bulk_create(shares, batch_size=200)
    rebalance(plan)


def add_site(study: Study, site: str, by: User | None) -> None:
    """Let a site join the open plan, with its share of the interviews not yet handed out."""
    with changing(study):
        plan = plan_of(study)
        if plan and plan.by_site and not plan.shares.filter(site=site).exists():
            join(plan, site)
            audit(study, by, "plan.add_site", shares=plan.shares.count())


def join(plan: Plan, site: str) -> None:
    people = current_people(plan.study).filter(site=site)
    if rows := list(people.values_list("number", "roster_id", "site")):
        _drawn(plan, rows)[0].save()
        rebalance(plan)
        share = plan.shares.get(site=site)
        # Someone who was named into a site that nobody had at hand is a lead, not a fresh start.
        if not plan.population:
            at_random = plan.initial_nodes / (plan.interview_limit or 1)
            share.initial_nodes = min(max(round(share.size * at_random), 1), share.size)
            share.save(update_fields=["initial_nodes"])


def stop_site(study: Study, site: str, by: User | None, stopped: bool = True) -> None:
    """End a site's fieldwork, or take it up again. What it has not used goes to the others.

    Whatever a phone has already fetched keeps its place, since it may be done offline.
    """
    with changing(study):
        shares = Share.objects.filter(plan__study=study, site=site)
        if not shares.update(stopped=stopped):
            raise InputError(_("That site has no share of its own in the plan."))
        audit(study, by, "plan.stop_site", share=shares.earliest("pk").pk, stopped=stopped)


def split_among(share: Share, enumerators: Sequence[int]) -> None:
    """Give each offline phone of a site its own part, with the visits that are not yet fetched."""
    whole = rules.Share(
        order_of(share), share.weight, share.offset, share.size, share.initial_nodes
    )
    parts = rules.split(whole, len(enumerators))
    held = dict(share.assignments.values_list("person__number", "pk"))
    for place, (part, holder) in enumerate(zip(parts, enumerators, strict=False)):
        stored = _stored(share.plan, share.site, part, holder_id=holder, stopped=share.stopped)
        stored.pk, stored.version = (None, 0) if place else (share.pk, share.version + 1)
        stored.save()
        stored.team.set([holder])
        own = Assignment.objects.filter(pk__in=[held[n] for n in part.order.tolist() if n in held])
        own.update(share=stored)
        own.filter(status=Assignment.Status.OPEN, delivered=False).update(enumerator=holder)


def claim_place(plan: Plan, enumerator: Enumerator, person: Person) -> bool:
    """Record that an offline phone chose `person`, if they are in its part and it had a place."""
    for share in plan.shares.filter(holder=enumerator).exclude(token=None):
        if person.number not in order_of(share):
            continue
        held = Assignment.objects.filter(status__in=HOLDS_A_PLACE)
        if held.filter(share=share).count() >= share.size or held.filter(person=person).exists():
            return False
        waiting = person.state == Person.State.UNSEEN and not person.merged_into_id
        starts = person.number in order_of(share)[: share.initial_nodes]
        chosen = {
            "share": share,
            "enumerator": enumerator,
            "delivered": True,
            "reason": Assignment.Reason.INITIAL if starts else Assignment.Reason.LEAD,
            "wave": int(not starts),
            "status": Assignment.Status.OPEN if waiting else Assignment.Status.RELEASED,
        }
        assignments = plan.study.assignments
        person.assignment = assignments.update_or_create(person=person, defaults=chosen)[0]
        return True
    return False


def rebalance(plan: Plan) -> None:
    """Share out the limit anew. Nobody loses what is done, handed out, or on an offline phone."""
    shares, used = list(plan.shares.defer("order").order_by("pk")), places_used(plan)
    total = (plan.interview_limit or 0) - plan.follow_ups - used[None]
    least = [max(used[share.pk], share.size if share.token_id else 0) for share in shares]
    most = [total if plan.population else share.people for share in shares]
    for at, share in enumerate(shares):
        if share.exhausted:
            least[at] = most[at] = used[share.pk]
        elif share.stopped or share.lists == 2:
            most[at] = 0 if share.stopped else share.size
    # Where there is room, a site that joins late takes nobody's initial nodes away.
    starts = [
        max(low, min(s.initial_nodes, high))
        for s, low, high in zip(shares, least, most, strict=True)
    ]
    sizes = _apportion(plan, shares, total, starts if sum(starts) <= total else least, most)
    changed = [
        (size, share.upcoming if size > share.size else [], share.version + 1, share.pk)
        for share, size in zip(shares, sizes, strict=True)
        if size != share.size
    ]
    update_rows(Share, ["size", "upcoming", "version"], changed)


def still_to_see(study: Study) -> QuerySet[Person]:
    """Everyone who has neither been visited nor handed out."""
    unseen = current_people(study).filter(state=Person.State.UNSEEN)
    return unseen.exclude(assignment__status=Assignment.Status.OPEN)


def _apportion(
    plan: Plan, shares: Sequence[Share], total: int, least: list[int], most: list[int]
) -> list[int]:
    """A site that is still being listed is taken to be of average size, and its part kept."""
    sites = {share.site for share in shares}
    coming = len(sites_being_listed(plan.study) - sites)
    weights = [share.weight for share in shares]
    return rules.apportion(
        total,
        weights + [sum(weights) / len(sites)] * coming,
        [share.offset for share in shares] + [0.5] * coming,
        least + [0] * coming,
        most + [total] * coming,
    )[: len(shares)]


def _drawn(plan: Plan, people: Sequence[tuple[int, str, str]]) -> list[Share]:
    numbers, ids, sites = zip(*people, strict=True)
    shares, number = [], np.array(numbers)
    for share in rules.draw_shares(plan.seed, ids, sites):
        site, share.order = sites[share.order[0]], number[share.order]
        shares.append(_stored(plan, site, share))
    return shares


def _stored(plan: Plan, site: str, share: rules.Share, **fields: Any) -> Share:
    packed = {"order": share.order.astype("<i4").tobytes(), "people": len(share.order)}
    return Share(plan=plan, site=site, **vars(share) | packed | fields)
