"""What the lead rule needs to know of one site, read without touching the rest of the study."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.survey.leads import Choice, SiteState, next_visits
from surveyplan.fieldwork.plans.shares import order_of, still_to_see
from surveyplan.models import Assignment, Person, Plan
from surveyplan.models.fieldwork import Share
from surveyplan.studies.bulk import slices
from surveyplan.studies.identity.people import stands_for


def choose(plan: Plan, share: Share, count: int) -> Choice:
    """The share's next visits. It reads the site's answers, and of its people only those named."""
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


def read_state(plan: Plan, share: Share) -> SiteState:
    """It may still list as free someone who has been merged, has withdrawn or has moved."""
    visited = Person.objects.filter(study=plan.study_id, site=share.site, report__isnull=False)
    rows = [
        (number, contacts)
        for number, withdrawn, merged_into, contacts in visited.values_list(
            "number", "withdrawn", "merged_into", "report__contacts"
        )
        if not (withdrawn or merged_into)
    ]
    number_of = _in_site(
        plan, share.site, {who for _, listed in rows for who in listed or () if who}
    )
    lists = [
        {number_of.get(who, number) for who in listed} - {number}
        for number, listed in rows
        if listed is not None
    ]
    order, named = order_of(share), _numbers(who for listed in lists for who in listed)
    to_do = share.assignments.filter(status=Assignment.Status.OPEN, follow_up=False)
    return SiteState(
        order=order,
        initial_nodes=share.initial_nodes,
        replace=plan.replace_initial,
        lists=np.repeat(np.arange(len(lists)), _numbers(map(len, lists))),
        named=named,
        done=_numbers(number for number, listed in rows if listed is not None),
        open=_numbers(to_do.values_list("person__number", flat=True)),
        lost=_numbers(number for number, listed in rows if listed is None),
        # An offline phone keeps to its own part of the draw.
        newcomers=order[:0] if plan.way == Plan.Way.OFFLINE else np.setdiff1d(named, order),
    )


def _in_site(plan: Plan, site: str, roster_ids: set[str]) -> dict[Any, int]:
    """The number of whoever each id stands for, if they live in this site."""
    found = {}
    for part in slices(list(roster_ids)):
        people = Person.objects.filter(study=plan.study_id, roster_id__in=part)
        for roster_id, number, home, withdrawn, kept, kept_home in people.values_list(
            "roster_id", "number", "site", "withdrawn", "merged_into__number", "merged_into__site"
        ):
            now = stands_for(number, withdrawn, kept)
            if now is not None and (home if kept is None else kept_home) == site:
                found[roster_id] = now
    return found


def _checked(plan: Plan, state: SiteState, numbers: list[int]) -> SiteState:
    """`state` itself if all these people are free, or else with what has become of them."""
    for part in slices(numbers):
        people = Person.objects.filter(study=plan.study_id, number__in=part)
        for number, withdrawn, kept, seen, status in people.values_list(
            "number", "withdrawn", "merged_into__number", "state", "assignment__status"
        ):
            now = stands_for(number, withdrawn, kept)
            if now is None or (now == number and seen == Person.State.UNREACHABLE):
                state = replace(state, lost=np.append(state.lost, number))
            elif now != number:
                order = np.where(state.order == number, now, state.order)
                state = replace(state, order=order, newcomers=np.setdiff1d(state.newcomers, number))
            elif seen == Person.State.ANSWERED:
                state = replace(state, done=np.append(state.done, number))
            elif status == Assignment.Status.OPEN:
                state = replace(state, open=np.append(state.open, number))
    return state


def _numbers(values: Any) -> NDArray[np.int64]:
    return np.fromiter(values, np.int64)
