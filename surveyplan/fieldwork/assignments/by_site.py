"""Handing out each site's next visits. A fetch looks only at the sites of whoever asks."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

from django.db.models import Count, QuerySet

from solver.survey.sites import hand_out, is_due
from surveyplan.fieldwork.assignments.issuing import Wanted, issue_within_shares, move
from surveyplan.fieldwork.assignments.site_state import choose
from surveyplan.fieldwork.assignments.staffing import Member, deal_within_teams
from surveyplan.fieldwork.plans.shares import HOLDS_A_PLACE, rebalance, split_among
from surveyplan.models import Assignment, Enumerator, Plan
from surveyplan.models.fieldwork import Share
from surveyplan.studies.bulk import slices
from surveyplan.studies.revisions import locked

Reason, Status = Assignment.Reason, Assignment.Status


@dataclass
class _Standing:
    share: Share
    team: list[int | None] = field(default_factory=list)
    used: int = 0
    interviewed: int = 0
    #: By enumerator, the people whom they have yet to try.
    hands: Counter[int | None] = field(default_factory=Counter)
    wanted: list[Wanted] = field(default_factory=list)
    #: It has used more than its share, or cannot use it all.
    resize: bool = False


def hand_out_visits(
    plan: Plan, asking: Enumerator | None, *, hurry: set[str] | None = None
) -> bool:
    """Fill the lists in the sites of the enumerator `asking`, or in all.

    Returns False if something changed meanwhile: the caller must then catch up and ask again.
    In the sites of `hurry`, the second of two visits does not wait for the end of the first.
    """
    standings = _standings(plan, asking)
    if asking and plan.way == Plan.Way.OFFLINE and _split(plan, standings):
        return False
    if hurry is not None:
        standings = [standing for standing in standings if standing.share.site in hurry]
    # Choosing is the slow part, and is done before the lock is taken, so that uploads go on.
    changed = [each for each in standings if _choose(plan, each, asking, hurry is not None)]
    if changed and not _write(plan, changed):
        return False
    if asking and plan.way == Plan.Way.ROLLING:
        _take_over(plan, standings, asking)
    return True


def _standings(plan: Plan, asking: Enumerator | None) -> list[_Standing]:
    members = Member.objects.filter(share__plan=plan)
    shares: QuerySet[Share] = plan.shares.defer("order")
    if asking:
        shares = shares.filter(team=asking.pk)
    standings = {share.pk: _Standing(share) for share in shares}
    for part in slices(list(standings)):
        for share, member in sorted(
            members.filter(share__in=part).values_list("share", "enumerator")
        ):
            standings[share].team.append(member)
        held = Assignment.objects.filter(share__in=part, status__in=HOLDS_A_PLACE)
        for share, status, member, absences, count in held.values_list(
            "share", "status", "enumerator", "absences"
        ).annotate(n=Count("*")):
            standing = standings[share]
            standing.used += count
            if status == Status.DONE:
                standing.interviewed += count
            elif not absences:
                standing.hands[member] += count
    return list(standings.values())


def _split(plan: Plan, standings: list[_Standing]) -> bool:
    """The team of an offline site is taken as it stands when the first of its phones syncs."""
    whole = [standing for standing in standings if standing.share.holder_id is None]
    if whole:
        with locked(plan.study) as settled:
            for standing in whole if settled else ():
                if share := _unchanged(standing.share).first():
                    split_among(share, list(filter(None, standing.team)))
    return bool(whole)


def _choose(plan: Plan, standing: _Standing, asking: Enumerator | None, hurry: bool) -> bool:
    """Fill in what the share wants now, and say whether there is anything to write."""
    share, team = standing.share, standing.team or [None]
    room = 0 if share.stopped else share.size - standing.used
    hands = [0 if hurry else standing.hands[member] for member in team]
    standing.resize = share.size < standing.used
    if not is_due(share, plan.way, plan.leads_at_once, hands, room):
        return standing.resize
    rule = partial(choose, plan, share)
    if share.token_id:
        share.exhausted = standing.resize = not (any(hands) or rule(1).visits)
        return standing.resize
    given = hand_out(share, plan.way, plan.leads_at_once, hands, room, standing.interviewed, rule)
    for turn, visit in given:
        reason, wave = (Reason.INITIAL, 0) if visit.initial else (Reason.LEAD, 1)
        fetched = asking is not None and asking.pk == team[turn]
        wanted = Wanted(visit.person, reason.value, wave, False, share.pk, team[turn], fetched)
        standing.wanted.append(wanted)
    share.exhausted = standing.resize = not (given or any(hands))
    return bool(given) or standing.resize


def _write(plan: Plan, standings: list[_Standing]) -> bool:
    with locked(plan.study) as settled:
        if not settled:
            return False
        written = [standing for standing in standings if _store(standing.share)]
        wanted = [entry for standing in written for entry in standing.wanted]
        sites = {standing.share.pk: standing.share.site for standing in written}
        issued, moved = issue_within_shares(plan, wanted, sites)
        if moved:
            deal_within_teams(plan)
        if resize := any(standing.resize for standing in written):
            rebalance(Plan.objects.get(pk=plan.pk))
    return len(written) == len(standings) and issued == len(wanted) and not resize


def _store(share: Share) -> int:
    kept = {name: getattr(share, name) for name in ("upcoming", "lists", "drawn", "exhausted")}
    return _unchanged(share).update(version=share.version + 1, **kept)


def _unchanged(share: Share) -> QuerySet[Share]:
    return Share.objects.filter(pk=share.pk, version=share.version)


def _take_over(plan: Plan, standings: list[_Standing], asking: Enumerator) -> None:
    """Someone with nothing left in a site takes visits there that no other phone has fetched."""
    for standing in standings:
        if standing.hands[asking.pk] or standing.wanted or not standing.hands.total():
            continue
        share = standing.share
        spare = share.assignments.filter(
            status=Status.OPEN, delivered=False, person__site=share.site
        ).exclude(enumerator=asking)
        if spare.exists():
            with locked(plan.study):
                move(spare.order_by("pk")[: plan.leads_at_once], asking)
