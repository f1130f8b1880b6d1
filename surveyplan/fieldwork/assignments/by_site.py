"""Handing out each site's next visits. A fetch looks only at the sites of whoever asks."""

import json
from bisect import insort
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from solver.survey.sites import hand_out, is_due
from surveyplan.fieldwork.assignments.issuing import Wanted, issue_within_shares, move
from surveyplan.fieldwork.assignments.site_state import choose
from surveyplan.fieldwork.assignments.staffing import deal_within_teams
from surveyplan.fieldwork.plans.shares import rebalance, split_among
from surveyplan.models import Assignment, Enumerator, Plan
from surveyplan.models.fieldwork import Share
from surveyplan.studies.bulk import loaded, select
from surveyplan.studies.revisions import locked

Reason, Status = Assignment.Reason, Assignment.Status
_SHARE = (
    *("id", "site", "initial_nodes", "size", "lists", "drawn"),
    *("exhausted", "stopped", "holder_id", "token_id", "version"),
)
_SHARES = f"""
    SELECT team.enumerator_id, share.upcoming, share.{", share.".join(_SHARE)}
    FROM surveyplan_share AS share
    LEFT JOIN surveyplan_share_team AS team ON team.share_id = share.id
    WHERE share.plan_id = %s
"""
_OF_ENUMERATOR = (
    "AND share.id IN (SELECT share_id FROM surveyplan_share_team WHERE enumerator_id = %s)"
)
_HELD = """
    SELECT share_id, status, enumerator_id, absences, COUNT(*) FROM surveyplan_assignment
    WHERE share_id IN ({}) AND status IN ('open', 'done') GROUP BY 1, 2, 3, 4
"""
_STORE = """
    UPDATE surveyplan_share
    SET upcoming = %s, lists = %s, drawn = %s, exhausted = %s, version = version + 1
    WHERE id = %s AND version = %s RETURNING id
"""


@dataclass
class _Standing:
    share: Share
    team: list[int] = field(default_factory=list)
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
    mine = (_SHARES + _OF_ENUMERATOR, plan.pk, asking.pk) if asking else (_SHARES, plan.pk)
    standings: dict[int, _Standing] = {}
    for member, upcoming, *row in select(*mine):
        if row[0] not in standings:
            fields = dict(zip(_SHARE, row, strict=True))
            standings[row[0]] = _Standing(loaded(Share, upcoming=json.loads(upcoming), **fields))
        if member:
            insort(standings[row[0]].team, member)
    for share, status, member, absences, count in select(_HELD, among=list(standings)):
        standing = standings[share]
        standing.used += count
        if status == Status.DONE:
            standing.interviewed += count
        elif not absences:
            standing.hands[member] += count
    return [standings[share] for share in sorted(standings)]


def _split(plan: Plan, standings: list[_Standing]) -> bool:
    """The team of an offline site is taken as it stands when the first of its phones syncs."""
    whole = [standing for standing in standings if standing.share.holder_id is None]
    if whole:
        with locked(plan.study) as settled:
            for standing in whole if settled else ():
                if share := plan.shares.filter(
                    pk=standing.share.pk, version=standing.share.version
                ).first():
                    split_among(share, standing.team)
    return bool(whole)


def _choose(plan: Plan, standing: _Standing, asking: Enumerator | None, hurry: bool) -> bool:
    """Fill in what the share wants now, and say whether there is anything to write."""
    share = standing.share
    team: Sequence[int | None] = standing.team or [None]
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
    # Whoever holds nothing would have been given anyone who was left.
    share.exhausted = standing.resize = not given and not min(hands)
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


def _store(share: Share) -> bool:
    """False if the share has changed since it was read."""
    kept = json.dumps(share.upcoming), share.lists, share.drawn, bool(share.exhausted)
    return bool(select(_STORE, *kept, share.pk, share.version))


def _take_over(plan: Plan, standings: list[_Standing], asking: Enumerator) -> None:
    """Someone with nothing left in a site takes visits there that no other phone has fetched."""
    for standing in standings:
        hands = standing.hands + Counter(entry.enumerator for entry in standing.wanted)
        if hands[asking.pk] or not hands:
            continue
        share = standing.share
        spare = share.assignments.filter(
            status=Status.OPEN, delivered=False, person__site=share.site
        ).exclude(enumerator=asking)
        if spare.exists():
            with locked(plan.study):
                move(spare.order_by("pk")[: plan.leads_at_once], asking)
