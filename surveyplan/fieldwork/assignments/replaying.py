"""The assignments that follow from replaying PROBE over the whole study, and its extra waves."""

import numpy as np
from django.db import transaction
from django.db.models import Max, Q, QuerySet
from numpy.typing import NDArray

from solver.survey import ExtraWave, Sketch, wave_members
from surveyplan.fieldwork.assignments.issuing import Wanted, deal, issue, release
from surveyplan.fieldwork.assignments.staffing import settle_shares
from surveyplan.fieldwork.plans.opening import design_of, required_plan
from surveyplan.fieldwork.reports.counted import HARMLESS_FLAGS, set_counted_report
from surveyplan.fieldwork.reports.survey import Survey, current_survey
from surveyplan.models import Assignment, Flag, Outcome, Person, Plan, Study
from surveyplan.studies.bulk import whole_numbers
from surveyplan.studies.revisions import changing

Reason = Assignment.Reason


def replay_and_write(study: Study, assigned: int) -> None:
    """Replay outside the lock, so that uploads go on. Then write, unless someone else has."""
    survey = current_survey(study)
    sketch = survey.sketch()
    plan = required_plan(study)
    to_do = study.assignments.filter(status=Assignment.Status.OPEN)
    opened = whole_numbers(to_do, "person__number")
    wanted = _wanted(plan, survey, sketch, opened)
    if _adopt_early_reports(plan, wanted):
        return
    needed = np.concatenate([sketch.needed, sketch.waiting, sketch.incomplete])
    kept = [Reason.EXTRA, Reason.LEAD, *[Reason.INITIAL] * plan.by_site]
    traced = to_do.filter(~Q(reason__in=kept) | Q(follow_up=True))
    unneeded = _among(traced, opened[~np.isin(opened, needed)])
    idle = sketch.complete and len(unneeded) == len(opened) and not (unneeded and _kept(plan))
    waves_drawn, extra = next_wave(plan, survey) if idle else (0, [])

    with transaction.atomic():
        row = Study.objects.filter(pk=study.pk)
        if not row.filter(assigned_revision=assigned).update(assigned_revision=survey.revision):
            return
        plan = required_plan(study)
        # Settling the shares looks at what has changed since the assignments were last current.
        plan.study.assigned_revision = assigned
        release(plan, unneeded)
        plan.beyond_limit, plan.held_back = issue(plan, wanted), len(sketch.waiting)
        # A wave is chosen from all earlier answers, so if one has just come in, it is left to the
        # next replay. One for which the limit has no room at all waits for a top-up.
        due = waves_drawn and plan.study.revision == survey.revision
        if due and (not extra or issue(plan, extra) < len(extra)):
            plan.waves_drawn = waves_drawn
        if plan.by_site:
            settle_shares(plan)
        else:
            deal(
                plan, dict(zip(survey.site_names, np.bincount(survey.sites).tolist(), strict=True))
            )
        plan.save()


def changes_nothing(plan: Plan, assigned: int) -> bool:
    """Whether a replay is sure to leave the assignments as they were at revision `assigned`.

    Where PROBE traces nobody, an interview calls for no other until it ends its wave.
    """
    study = plan.study
    if design_of(plan).traces or study.mode == Study.Mode.COINS or plan.beyond_limit:
        return False
    # It is 0 in a study of version 0.1, which did not tell uploads from other changes.
    if not 0 < study.desk_revision <= assigned:
        return False
    changed = study.people.filter(revision__gt=assigned)
    if changed.exclude(state=Person.State.ANSWERED, report__supersedes=None).exists():
        return False
    return study.assignments.filter(status=Assignment.Status.OPEN).exists()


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
    first_visits = np.column_stack([sketch.needed, sketch.needed_waves])[new].tolist()
    follow_ups = sketch.incomplete[~np.isin(sketch.incomplete, opened)].tolist()
    if plan.by_site:
        # Without tracing the sites hand out the initial nodes. One that has stopped takes no more.
        stopped = set(plan.shares.filter(stopped=True).values_list("site", flat=True))
        ended = np.array([name in stopped for name in survey.site_names])[survey.sites]
        first_visits = [
            (n, wave) for n, wave in first_visits if survey.design.traces and not ended[n]
        ]
        follow_ups = [n for n in follow_ups if not ended[n]]
    return [
        *(Wanted(n, names[reasons[n]], wave) for n, wave in first_visits),
        *(Wanted(n, names[2], 0, True) for n in follow_ups),
    ]


def next_wave(plan: Plan, survey: Survey) -> tuple[int, list[Wanted]]:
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
