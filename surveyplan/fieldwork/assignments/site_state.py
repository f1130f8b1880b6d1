"""What the lead rule needs to know of one site, read without touching the rest of the study."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.survey.leads import Choice, SiteState, next_visits
from surveyplan.fieldwork.assignments.issuing import standing_of
from surveyplan.fieldwork.assignments.site_columns import groups_in
from surveyplan.fieldwork.plans.shares import still_to_see
from surveyplan.models import Assignment, Person, Plan
from surveyplan.models.fieldwork import Share
from surveyplan.studies.bulk import select
from surveyplan.studies.identity.people import stands_for

_VISITED = """
    SELECT person.number, report.contacts FROM surveyplan_person AS person
    JOIN surveyplan_report AS report ON report.id = person.report_id
    WHERE person.study_id = %s AND person.site = %s AND person.report_id IS NOT NULL
        AND NOT person.withdrawn AND COALESCE(person.merged_into_id, 0) = 0
"""
_NAMED = """
    SELECT person.roster_id, person.number, person.withdrawn, kept.number,
        COALESCE(kept.site, person.site)
    FROM surveyplan_person AS person
    LEFT JOIN surveyplan_person AS kept ON kept.id = person.merged_into_id
    WHERE person.study_id = %s AND person.roster_id IN ({})
"""
_OPEN = """
    SELECT person.number FROM surveyplan_assignment AS visit
    JOIN surveyplan_person AS person ON person.id = visit.person_id
    WHERE visit.share_id = %s AND visit.status = 'open' AND NOT visit.follow_up
"""
_ORDER = 'SELECT "order" FROM surveyplan_share WHERE id = %s'


def choose(plan: Plan, share: Share, count: int) -> Choice:
    """The share's next visits. It reads the site's answers, and only some of its people."""
    state, searched = read_state(plan, share), plan.way == Plan.Way.OFFLINE
    while True:
        choice = next_visits(state, count)
        if (fresh := _checked(plan, state, [visit.person for visit in choice.visits])) is not state:
            state = fresh
        elif len(choice.visits) < count and not searched:
            rest = still_to_see(plan.study).filter(site=share.site).values_list("number", flat=True)
            others = np.setdiff1d(_numbers(rest), state.order)
            state, searched = replace(state, newcomers=others), True
        else:
            return choice


def read_state(plan: Plan, share: Share, *, for_phones: bool = False) -> SiteState:
    """It may still list as free someone who has been merged, has withdrawn or has moved."""
    visited = select(_VISITED, plan.study_id.hex, share.site)
    rows = [(number, json.loads(contacts or "null")) for number, contacts in visited]
    number_of = _in_site(
        plan, share.site, {who for _, listed in rows for who in listed or () if who}
    )
    lists = [
        {number_of.get(who, number) for who in listed} - {number}
        for number, listed in rows
        if listed is not None
    ]
    order = np.frombuffer(select(_ORDER, share.pk)[0][0], "<i4").astype(np.int64)
    named = _numbers(who for listed in lists for who in listed)
    return SiteState(
        order=order,
        initial_nodes=share.initial_nodes,
        replace=plan.replace_initial,
        lists=np.repeat(np.arange(len(lists)), _numbers(map(len, lists))),
        named=named,
        done=_numbers(number for number, listed in rows if listed is not None),
        open=_numbers(number for (number,) in select(_OPEN, share.pk)),
        lost=_numbers(number for number, listed in rows if listed is None),
        # An offline phone keeps to its own part of the draw.
        newcomers=order[:0] if plan.way == Plan.Way.OFFLINE else np.setdiff1d(named, order),
        groups=groups_in(plan.study, order, for_phones=for_phones),
    )


def _in_site(plan: Plan, site: str, roster_ids: set[str]) -> dict[Any, int]:
    """The number of whoever each id stands for, if they live in this site."""
    rows = select(_NAMED, plan.study_id.hex, among=list(roster_ids))
    return {
        roster_id: now
        for roster_id, number, withdrawn, kept, home in rows
        if home == site and (now := stands_for(number, withdrawn, kept)) is not None
    }


def _checked(plan: Plan, state: SiteState, numbers: list[int]) -> SiteState:
    """`state` itself if all these people are free, or else with what has become of them."""
    for number, person in standing_of(plan, numbers).items():
        if person.now not in (number, None):
            order = np.where(state.order == number, person.now, state.order)
            state = replace(state, order=order, newcomers=np.setdiff1d(state.newcomers, number))
        elif person.now is None or person.state == Person.State.UNREACHABLE:
            state = replace(state, lost=np.append(state.lost, number))
        elif person.state == Person.State.ANSWERED:
            state = replace(state, done=np.append(state.done, number))
        elif person.status == Assignment.Status.OPEN:
            state = replace(state, open=np.append(state.open, number))
    return state


def _numbers(values: Any) -> NDArray[np.int64]:
    return np.fromiter(values, np.int64)
