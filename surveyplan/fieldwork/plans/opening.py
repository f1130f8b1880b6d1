"""Opening a plan, and the only change that it allows afterwards: a top-up."""

import secrets
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from solver import survey
from solver.errors import InputError
from surveyplan.fieldwork.plans.shares import (
    HOLDS_A_PLACE,
    open_shares,
    places_on_phones,
    places_used,
)
from surveyplan.models import Assignment, Draw, Person, Plan, Study
from surveyplan.models.fieldwork import Share
from surveyplan.studies.audit import audit
from surveyplan.studies.life import plan_of
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import current_people, sites_being_listed

#: Every request for assignments may replay all the rounds.
MOST_ROUNDS = 1000
MOST_AT_ONCE = 100
#: A seed passes through JavaScript unharmed up to here.
_SEED_BITS = 53


def required_plan(study: Study) -> Plan:
    plan = plan_of(study)
    if plan is None:
        raise InputError(_("This study has no plan yet. Make one to open fieldwork."))
    return plan


def design_of(plan: Plan) -> survey.Design:
    return survey.Design(
        plan.rounds, plan.probe_probability, plan.cap, plan.study.ties, plan.study.mode
    )


def positions_to_trace(plan: Plan, roster_id: str, count: int) -> list[int]:
    """Which of this person's first `count` contacts, from 0, come up in any round."""
    return survey.traced_positions(
        survey.person_keys(plan.seed, [roster_id])[0], design_of(plan), count
    )


def positions_given(assignment: Assignment, plan: Plan, count: int) -> list[int]:
    """The same, as they stood when the assignment first left the office."""
    person, design = assignment.person, design_of(plan)
    if given := assignment.given:
        design = replace(design, rounds=given["rounds"], probe_probability=given["probability"])
    coins_of = person.report.roster_id if person.report else person.roster_id
    return survey.traced_positions(survey.person_keys(plan.seed, [coins_of])[0], design, count)


def places_taken(plan: Plan) -> int:
    """The interviews that count against the limit: done, handed out, or on an offline phone."""
    taken = plan.follow_ups + plan.study.assignments.filter(status__in=HOLDS_A_PLACE).count()
    return taken + (places_on_phones(plan) if plan.way == Plan.Way.OFFLINE else 0)


def has_room(plan: Plan, share: Share | None) -> bool:
    """Whether one more interview fits: in what an offline phone has left, or under the limit."""
    if share and share.token_id and places_used(plan)[share.pk] < share.size:
        return True
    return plan.interview_limit is None or places_taken(plan) < plan.interview_limit


def open_plan(
    study: Study,
    by: User | None,
    *,
    seed: int | None = None,
    extra_waves: Sequence[dict[str, Any]] = (),
    **settings: Any,
) -> Plan:
    """Draw the initial people and the reserve, and open fieldwork. `settings` are `Plan` fields."""
    plan = Plan(
        study=study,
        seed=secrets.randbits(_SEED_BITS) if seed is None else seed,
        coin_format=survey.COIN_FORMAT,
        extra_waves=_checked_waves(extra_waves),
        **settings,
    )
    plan.stratify |= plan.by_site
    _check(plan)
    with changing(study):
        if plan_of(study):
            raise InputError(_("Fieldwork is open, so the plan is frozen. A top-up can add to it."))
        listing = sites_being_listed(study)
        if listing and not plan.by_site:
            raise InputError(
                _(
                    "Some sites are still being listed, and waves need them all. Finish the "
                    "listing, or choose a way in which each site works at its own pace."
                )
            )
        listed = current_people(study).exclude(site__in=listing)
        people = list(listed.values_list("number", "roster_id", "site"))
        if not people:
            raise InputError(_("The roster is empty. Upload or list one before making a plan."))
        if plan.initial_nodes < 1 or (plan.initial_nodes > len(people) and not listing):
            raise InputError(
                _("Choose from 1 to %(people)s initial people, the roster's size.")
                % {"people": f"{len(people):,}"}
            )
        if plan.population and plan.population < len(people):
            raise InputError(_("The rough size must at least cover the people on the roster."))
        plan.save()
        (open_shares if plan.by_site else _draw)(plan, people)
        audit(study, by, "plan.open", **_public(plan))
    return plan


def _draw(plan: Plan, people: Sequence[tuple[int, str, str]]) -> None:
    numbers, ids, sites = zip(*people, strict=True)
    if plan.stratify and not any(sites):
        raise InputError(_("The roster has no sites, so the sample cannot be spread over them."))
    order = survey.draw_order(plan.seed, ids, sites if plan.stratify else None)
    strata = np.unique(sites, return_inverse=True)[1] if plan.stratify else np.zeros(len(ids))
    Draw.objects.create(
        plan=plan,
        order=np.array(numbers)[order].astype("<i4").tobytes(),
        strata=strata[order].astype("<i4").tobytes(),
    )


def top_up(
    study: Study,
    by: User | None,
    *,
    probe_probability: float | None = None,
    rounds: int | None = None,
    interview_limit: int | None = None,
    extra_waves: Sequence[dict[str, Any]] = (),
) -> Plan:
    """Raise p′, the rounds or the limit, or add waves. The coins stay, so only new work is issued.

    A plan with no limit can be given one, as long as it covers the work already handed out.
    One that needs interviews for which the limit has no room is refused.
    """
    with changing(study):
        plan = required_plan(study)
        before, taken = _public(plan), places_taken(plan)
        full = plan.interview_limit is not None and taken >= plan.interview_limit
        raised = {
            "probe_probability": (probe_probability, _("The chance of tracing a contact")),
            "rounds": (rounds, _("The number of rounds")),
            "interview_limit": (interview_limit, _("The limit on interviews")),
        }
        for field, (value, name) in raised.items():
            if value is None:
                continue
            if value < (least := getattr(plan, field) or taken):
                raise InputError(
                    _("A top-up only adds work. %(setting)s must be at least %(least)s.")
                    % {"setting": name, "least": least}
                )
            setattr(plan, field, value)
        plan.extra_waves = plan.extra_waves + _checked_waves(extra_waves)
        _check(plan)
        if _public(plan) == before:
            return plan
        room = (plan.interview_limit or 0) - taken
        if full and room <= 0 and (extra_waves or _may_need_visits(plan)):
            raise InputError(
                _(
                    "The limit of %(limit)s interviews is used up, so nothing more could be "
                    "handed out. Raise the limit in the same top-up."
                )
                % {"limit": f"{plan.interview_limit:,}"}
            )
        if full and room > 0 and 0 < plan.waves_drawn == len(plan.extra_waves):
            # The last wave was cut short at the old limit, and goes on to the new one.
            plan.extra_waves.append(plan.extra_waves[-1] | {"size": room})
        if plan.interview_limit != before["interview_limit"]:
            plan.shares.filter(lists=2).update(lists=1)
        plan.save()
        audit(study, by, "plan.top_up", **_public(plan))
    return plan


def _may_need_visits(plan: Plan) -> bool:
    """Whether more coins can call for more interviews."""
    if plan.study.mode == Study.Mode.COINS:
        return True
    unseen = current_people(plan.study).filter(state=Person.State.UNSEEN)
    return design_of(plan).traces and unseen.exists()


def _check(plan: Plan) -> None:
    waves = tuple(survey.ExtraWave(**wave) for wave in plan.extra_waves)
    limit = plan.interview_limit
    survey.Plan(plan.initial_nodes, design_of(plan), waves, limit, plan.way, plan.leads_at_once)
    if plan.rounds > MOST_ROUNDS:
        raise InputError(
            _("A plan can have at most %(most)s rounds.") % {"most": f"{MOST_ROUNDS:,}"}
        )
    if limit is not None and limit < plan.initial_nodes:
        raise InputError(_("The limit on interviews must at least cover the initial people."))
    if plan.population and plan.way != Plan.Way.ROLLING:
        raise InputError(_("Only rolling fieldwork can start from the people at hand."))


def _checked_waves(waves: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return [asdict(survey.ExtraWave(**wave)) for wave in waves]


def _public(plan: Plan) -> dict[str, Any]:
    fields = ("way", "initial_nodes", "rounds", "probe_probability", "cap", "interview_limit")
    return {field: getattr(plan, field) for field in fields} | {"waves": len(plan.extra_waves)}
