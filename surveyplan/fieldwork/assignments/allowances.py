"""One visit, offline: a phone takes its part of a site, and then chooses for itself."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.db.models import F

from surveyplan.fieldwork.assignments.delivery import POSITIONS_SENT
from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.fieldwork.assignments.site_state import read_state
from surveyplan.fieldwork.plans.opening import positions_to_trace
from surveyplan.fieldwork.plans.shares import HOLDS_A_PLACE
from surveyplan.models import Assignment, Enumerator, Person, Plan, Study, Token
from surveyplan.models.fieldwork import Share
from surveyplan.studies.life import plan_of
from surveyplan.studies.revisions import locked


@dataclass
class Allowances:
    results: list[dict[str, Any]] = field(default_factory=list)
    #: Sites whose allowance another phone of this enumerator has, and may be using offline.
    held_elsewhere: list[str] = field(default_factory=list)


def take_allowances(enumerator: Enumerator, token: Token) -> Allowances:
    """From now on the server chooses nobody in these shares, and takes none of their places."""
    plan, allowances = plan_of(enumerator.study), Allowances()
    if plan is None or plan.way != Plan.Way.OFFLINE or not plan.study.is_open:
        return allowances
    refresh_assignments(enumerator.study, only=enumerator)
    held = plan.shares.filter(holder=enumerator)
    free = held.filter(stopped=False).exclude(token__isnull=False, token__revoked_at=None)
    if free.exists():
        with locked(plan.study):
            free.update(token=token, version=F("version") + 1)
    for share in held.exclude(token=None).order_by("site", "pk"):
        if share.token_id == token.pk:
            allowances.results.append(_describe(plan, share))
        elif share.site not in allowances.held_elsewhere:
            allowances.held_elsewhere.append(share.site)
    return allowances


def _describe(plan: Plan, share: Share) -> dict[str, Any]:
    state = read_state(plan, share, for_phones=True)
    ids: dict[int, str] = {}
    taken = defaultdict(list)
    for number, roster_id, withdrawn, merged_into, seen, status in plan.study.people.filter(
        site=share.site
    ).values_list("number", "roster_id", "withdrawn", "merged_into", "state", "assignment__status"):
        ids[number] = roster_id
        if withdrawn or seen == Person.State.UNREACHABLE:
            taken["lost"].append(roster_id)
        elif seen == Person.State.ANSWERED:
            taken["done"].append(roster_id)
        # Whoever a duplicate stands for may be in another phone's part, so it is never chosen.
        elif merged_into or status == Assignment.Status.OPEN:
            taken["open"].append(roster_id)
    answers: defaultdict[int, list[str]] = defaultdict(list)
    for place, number in zip(state.lists.tolist(), state.named.tolist(), strict=True):
        answers[place] += [ids[number]] if number in ids else []
    order = [ids[number] for number in state.order.tolist() if number in ids]
    used = share.assignments.filter(status__in=HOLDS_A_PLACE).count()
    groups = state.groups(np.array([*ids], np.int64)).tolist()
    described = {
        "site": share.site,
        "left": 0 if share.stopped else max(share.size - used, 0),
        "visits": plan.visits,
        "order": order,
        "initial": share.initial_nodes,
        "replace": plan.replace_initial,
        # Sorted, so that a lost phone does not tell whose list is whose.
        "answers": sorted(map(sorted, answers.values())),
        **{kind: sorted(taken[kind]) for kind in ("done", "open", "lost")},
        "groups": {who: row for who, row in zip(ids.values(), groups, strict=True) if row},
    }
    if plan.study.mode == Study.Mode.COINS:
        described["coins"] = {
            who: f"{sum(1 << at for at in positions_to_trace(plan, who, POSITIONS_SENT)):x}"
            for who in order
        }
    return described
