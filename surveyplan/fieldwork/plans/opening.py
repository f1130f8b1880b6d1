"""Opening a plan, and the only change that it allows afterwards: a top-up."""

import secrets
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from django.contrib.auth.models import User

from solver import survey
from solver.errors import InputError
from surveyplan.models import Assignment, Draw, Plan, Study
from surveyplan.studies.audit import audit
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import current_people

#: Every request for assignments may replay all the rounds.
MOST_ROUNDS = 1000
#: A seed passes through JavaScript unharmed up to here.
_SEED_BITS = 53


def plan_of(study: Study) -> Plan | None:
    """The plan as it is stored now."""
    return Plan.objects.select_related("study").filter(study=study).first()


def required_plan(study: Study) -> Plan:
    plan = plan_of(study)
    if plan is None:
        raise InputError("This study has no plan yet. Make one to open fieldwork.")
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


def places_taken(plan: Plan) -> int:
    """The interviews that count against the limit: those done and those handed out."""
    statuses = (Assignment.Status.OPEN, Assignment.Status.DONE)
    return plan.follow_ups + plan.study.assignments.filter(status__in=statuses).count()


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
    _check(plan)
    with changing(study):
        if plan_of(study):
            raise InputError("Fieldwork is open, so the plan is frozen. A top-up can add to it.")
        people = list(current_people(study).values_list("number", "roster_id", "site"))
        if not people:
            raise InputError("The roster is empty. Upload one before making a plan.")
        if not 1 <= plan.initial_nodes <= len(people):
            raise InputError(f"Choose from 1 to {len(people):,} initial people, the roster's size.")
        numbers, ids, sites = zip(*people, strict=True)
        if plan.stratify and not any(sites):
            raise InputError("The roster has no sites, so the sample cannot be spread over them.")
        order = survey.draw_order(plan.seed, ids, sites if plan.stratify else None)
        strata = np.unique(sites, return_inverse=True)[1] if plan.stratify else np.zeros(len(ids))
        plan.save()
        Draw.objects.create(
            plan=plan,
            order=np.array(numbers)[order].astype("<i4").tobytes(),
            strata=strata[order].astype("<i4").tobytes(),
        )
        audit(study, by, "plan.open", **_public(plan))
    return plan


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
    """
    with changing(study):
        plan = required_plan(study)
        before = _public(plan)
        raised = {
            "probe_probability": probe_probability,
            "rounds": rounds,
            "interview_limit": interview_limit,
        }
        for field, value in raised.items():
            if value is None:
                continue
            least = getattr(plan, field) or places_taken(plan)
            if value < least:
                name = field.replace("_", " ")
                raise InputError(f"A top-up only adds work: the {name} must be at least {least}.")
            setattr(plan, field, value)
        plan.extra_waves = plan.extra_waves + _checked_waves(extra_waves)
        _check(plan)
        if _public(plan) != before:
            plan.save()
            audit(study, by, "plan.top_up", **_public(plan))
    return plan


def _check(plan: Plan) -> None:
    design_of(plan)
    if plan.rounds > MOST_ROUNDS:
        raise InputError(f"A plan can have at most {MOST_ROUNDS:,} rounds.")
    if plan.interview_limit is not None and plan.interview_limit < plan.initial_nodes:
        raise InputError("The limit on interviews must at least cover the initial people.")


def _checked_waves(waves: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return [asdict(survey.ExtraWave(**wave)) for wave in waves]


def _public(plan: Plan) -> dict[str, Any]:
    fields = ("initial_nodes", "rounds", "probe_probability", "cap", "interview_limit")
    return {field: getattr(plan, field) for field in fields} | {"waves": len(plan.extra_waves)}
