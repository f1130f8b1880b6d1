"""Bringing the assignments up to date with the reports."""

import threading
from functools import lru_cache
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import F
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.fieldwork.assignments.by_site import hand_out_visits
from surveyplan.fieldwork.assignments.issuing import issue
from surveyplan.fieldwork.assignments.replaying import changes_nothing, next_wave, replay_and_write
from surveyplan.fieldwork.assignments.staffing import settle_shares
from surveyplan.fieldwork.plans.opening import design_of, places_taken, required_plan
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.models import Enumerator, Plan, Study
from surveyplan.studies.audit import audit
from surveyplan.studies.life import plan_of
from surveyplan.studies.revisions import changing, locked

#: People on the roster.
QUICK_UP_TO = 20_000


@lru_cache(maxsize=256)
def _turn(study_id: UUID) -> threading.Lock:
    """Requests that arrive during a replay wait, and then share the next one."""
    return threading.Lock()


def refresh_assignments(study: Study, only: Enumerator | None = None) -> Plan | None:
    """On return, the assignments reflect every report acknowledged before the call.

    With `only`, that holds for one enumerator's. Returns the plan.
    """
    plan = _refresh(study, only)
    if plan and not only and plan.study.assigned_revision < (seen := plan.study.revision):
        # Uploads alone need no catching up, but pages ask whether the assignments are current.
        behind = Study.objects.filter(pk=study.pk, desk_revision__lte=F("assigned_revision"))
        if plan.by_site:
            behind.filter(assigned_revision__lt=seen).update(assigned_revision=seen)
    return plan


def refresh_if_quick(study: Study) -> None:
    """For pages, which should not wait while a process reads a large study for the first time."""
    if not study.people.filter(number=QUICK_UP_TO).exists():
        refresh_assignments(study)


def start_next_wave(study: Study, by: User | None, site: str | None = None) -> None:
    """Hand out the next extra wave now, without waiting for the last people of the one before.

    In a plan of two visits, it is the list of leads for `site`, or for every site.
    """
    refresh_assignments(study)
    before = required_plan(study)
    if before.way == Plan.Way.TWO_VISITS:
        _hurry(before, site, by)
        return
    waves_drawn, members = next_wave(before, current_survey(study))
    with changing(study):
        plan = required_plan(study)
        if not members or plan.waves_drawn != before.waves_drawn:
            raise InputError(_("There is no wave waiting to be handed out."))
        if issue(plan, members) == len(members):
            raise InputError(
                _("The limit on interviews has no room. Raise it with a top-up first.")
            )
        plan.waves_drawn = waves_drawn
        plan.save()
        audit(study, by, "plan.next_wave", wave=waves_drawn)


def _hurry(plan: Plan, site: str | None, by: User | None) -> None:
    study, taken = plan.study, places_taken(plan)
    shares = plan.shares.all() if site is None else plan.shares.filter(site=site)
    with changing(study):
        # A site that has had both lists gets a third, for the places that non-response freed.
        if site is not None:
            shares.filter(lists=2).update(lists=1)
        audit(study, by, "plan.next_wave", shares=shares.count())
    _refresh(study, None, set(shares.values_list("site", flat=True)))
    if places_taken(required_plan(study)) == taken:
        raise InputError(_("There is no list waiting to be handed out."))


def _refresh(study: Study, asking: Enumerator | None, hurry: set[str] | None = None) -> Plan | None:
    while plan := plan_of(study):
        _catch_up(plan)
        if not (plan.by_site and plan.study.is_open) or hand_out_visits(plan, asking, hurry=hurry):
            return plan
    return None


def _catch_up(plan: Plan) -> None:
    """Do what needs the whole study. Where PROBE traces nobody, an upload calls for none of it."""
    study = plan.study
    replays = not plan.by_site or design_of(plan).traces
    goal = study.revision if replays else study.desk_revision
    if study.assigned_revision >= goal:
        return
    row = Study.objects.filter(pk=study.pk)
    with _turn(study.pk):
        while (assigned := row.values_list("assigned_revision", flat=True).get()) < goal:
            if replays and changes_nothing(required_plan(study), assigned):
                row.filter(assigned_revision=assigned).update(assigned_revision=goal)
                continue
            if replays or study.mode == Study.Mode.COINS:
                replay_and_write(study, assigned)
                continue
            with locked(study):
                settle_shares(required_plan(study))
                row.update(assigned_revision=F("revision"))
