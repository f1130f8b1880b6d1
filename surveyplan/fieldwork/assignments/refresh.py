"""Bringing the assignments up to date with the reports, by replaying PROBE."""

import threading
from functools import lru_cache
from uuid import UUID

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max, QuerySet
from numpy.typing import NDArray

from solver.errors import InputError
from solver.survey import ExtraWave, Sketch, wave_members
from surveyplan.fieldwork.assignments.issuing import Wanted, deal, issue, release
from surveyplan.fieldwork.plans.opening import plan_of, required_plan
from surveyplan.fieldwork.reports.counted import set_counted_report
from surveyplan.fieldwork.reports.intake import HARMLESS_FLAGS
from surveyplan.fieldwork.reports.survey import Survey, current_survey
from surveyplan.models import Assignment, Flag, Outcome, Person, Plan, Study
from surveyplan.studies.audit import audit
from surveyplan.studies.bulk import whole_numbers
from surveyplan.studies.revisions import changing

Reason = Assignment.Reason
#: People on the roster.
QUICK_UP_TO = 20_000


@lru_cache(maxsize=256)
def _turn(study_id: UUID) -> threading.Lock:
    """Requests that arrive during a replay wait, and then share the next one."""
    return threading.Lock()


def refresh_assignments(study: Study) -> None:
    """On return, the assignments reflect every report acknowledged before the call."""
    revisions = Study.objects.filter(pk=study.pk).values_list("revision", "assigned_revision")
    goal, assigned = revisions.get()
    if assigned >= goal or plan_of(study) is None:
        return
    with _turn(study.pk):
        while (assigned := revisions.get()[1]) < goal:
            _replay_and_write(study, assigned)


def refresh_if_quick(study: Study) -> None:
    """For pages, which should not wait while a process reads a large study for the first time."""
    if not study.people.filter(number=QUICK_UP_TO).exists():
        refresh_assignments(study)


def start_next_wave(study: Study, by: User | None) -> None:
    """Hand out the next extra wave now, without waiting for the last people of the one before."""
    refresh_assignments(study)
    before = required_plan(study)
    waves_drawn, members = _next_wave(before, current_survey(study))
    with changing(study):
        plan = required_plan(study)
        if not members or plan.waves_drawn != before.waves_drawn:
            raise InputError("There is no wave waiting to be handed out.")
        if issue(plan, members) == len(members):
            raise InputError("The limit on interviews has no room. Raise it with a top-up first.")
        plan.waves_drawn = waves_drawn
        plan.save()
        audit(study, by, "plan.next_wave", wave=waves_drawn)


def _replay_and_write(study: Study, assigned: int) -> None:
    """Think first, with no lock, so that uploads go on; then write, unless someone else has."""
    survey = current_survey(study)
    sketch = survey.sketch()
    plan = required_plan(study)
    to_do = study.assignments.filter(status=Assignment.Status.OPEN)
    opened = whole_numbers(to_do, "person__number")
    wanted = _wanted(plan, survey, sketch, opened)
    if _adopt_early_reports(plan, wanted):
        return
    needed = np.concatenate([sketch.needed, sketch.waiting, sketch.incomplete])
    traced = to_do.exclude(reason=Reason.EXTRA, follow_up=False)
    unneeded = _among(traced, opened[~np.isin(opened, needed)])
    idle = sketch.complete and len(unneeded) == len(opened) and not (unneeded and _kept(plan))
    waves_drawn, extra = _next_wave(plan, survey) if idle else (0, [])

    with transaction.atomic():
        row = Study.objects.filter(pk=study.pk)
        if not row.filter(assigned_revision=assigned).update(assigned_revision=survey.revision):
            return
        plan = required_plan(study)
        release(plan, unneeded)
        plan.beyond_limit, plan.held_back = issue(plan, wanted), len(sketch.waiting)
        # A wave is chosen from all earlier answers, so if one has just come in, it is left to the
        # next replay. One for which the limit has no room at all waits for a top-up.
        due = waves_drawn and plan.study.revision == survey.revision
        if due and (not extra or issue(plan, extra) < len(extra)):
            plan.waves_drawn = waves_drawn
        plan.save()
        deal(plan, survey)


def _kept(plan: Plan) -> bool:
    """Whether some open assignment would stay open though unneeded: see `release`."""
    delivered = plan.study.assignments.filter(status=Assignment.Status.OPEN, delivered=True)
    return plan.interview_limit is not None and delivered.exists()


def _among(assignments: QuerySet[Assignment], people: NDArray[np.int64]) -> list[int]:
    """The keys of those assignments that are of these people."""
    if not len(people):
        return []
    chosen = set(people.tolist())
    return [pk for pk, n in assignments.values_list("pk", "person__number") if n in chosen]


def _wanted(plan: Plan, survey: Survey, sketch: Sketch, opened: NDArray[np.int64]) -> list[Wanted]:
    reasons = np.full(len(survey.ids), 2)
    reasons[survey.initial] = 1
    reasons[survey.initial[: plan.initial_nodes]] = 0
    names = (Reason.INITIAL.value, Reason.REPLACEMENT.value, Reason.TRACED.value)
    new = ~np.isin(sketch.needed, opened)
    first_visits = zip(sketch.needed[new].tolist(), sketch.needed_waves[new].tolist(), strict=True)
    follow_ups = sketch.incomplete[~np.isin(sketch.incomplete, opened)].tolist()
    return [
        *(Wanted(n, names[reasons[n]], wave) for n, wave in first_visits),
        *(Wanted(n, names[2], 0, True) for n in follow_ups),
    ]


def _next_wave(plan: Plan, survey: Survey) -> tuple[int, list[Wanted]]:
    """The members of the first extra wave left that has any, and how many waves that uses up."""
    if plan.waves_drawn == len(plan.extra_waves):
        return 0, []
    assignments = plan.study.assignments
    taken = survey.ineligible.copy()
    to_do = assignments.filter(status=Assignment.Status.OPEN, person__number__lt=len(taken))
    taken[list(to_do.values_list("person__number", flat=True))] = True
    number = 1 + (assignments.aggregate(last=Max("wave"))["last"] or 0)
    for place in range(plan.waves_drawn, len(plan.extra_waves)):
        wave = ExtraWave(**plan.extra_waves[place])
        members = wave_members(
            wave, survey.design, survey.keys, survey.answers, survey.sites, taken
        ).tolist()
        if members:
            return place + 1, [Wanted(member, Reason.EXTRA.value, number) for member in members]
    return len(plan.extra_waves), []


def _adopt_early_reports(plan: Plan, wanted: list[Wanted]) -> bool:
    """Count a report that was flagged only for coming before the replay asked for it.

    Otherwise the order of arrival would matter, and someone would be interviewed twice.
    """
    if not wanted:
        return False
    by_number = {entry.number: entry for entry in wanted if not entry.follow_up}
    pending = (
        plan.study.reports.filter(needs_review=True, person__state=Person.State.UNSEEN)
        .filter(person__assignment=None, variant=False)
        .exclude(outcome=Outcome.ABSENT)
    )
    early = [
        pk
        for pk, number, flags in pending.values_list("pk", "person__number", "flags")
        if number in by_number and HARMLESS_FLAGS.union([Flag.UNASSIGNED]).issuperset(flags)
    ]
    if not early:
        return False
    with changing(plan.study) as revision:
        for pk in sorted(early):
            report = pending.select_related("person").filter(pk=pk).first()
            if report and report.person:
                entry = by_number[report.person.number]
                plan.study.assignments.create(
                    person=report.person,
                    enumerator=report.enumerator,
                    reason=entry.reason,
                    wave=entry.wave,
                )
                set_counted_report(report, report.person, revision)
    return True
