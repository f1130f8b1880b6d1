import re
from typing import Any

from django import forms
from django.db.models import Count, Q
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from solver.errors import InputError
from surveyplan.fieldwork.assignments.delivery import open_assignments
from surveyplan.fieldwork.assignments.refresh import refresh_assignments, refresh_if_quick
from surveyplan.interviews.paper.entry import HOW_TO_TYPE, SheetForm, assignment_of
from surveyplan.interviews.paper.lookup import describe, find_person
from surveyplan.interviews.paper.sheets import print_sheets, wording
from surveyplan.models import Assignment, Flag, Report, Role, Study
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.access import study_page
from surveyplan.studies.audit import audit
from surveyplan.studies.roster import roster_for
from surveyplan.web.pages import account, page_of

SHEETS_AT_ONCE = 100
ROSTER_AT_ONCE = 1000


class RespondentForm(forms.Form):
    respondent = forms.CharField(max_length=NAME_LENGTH)


@study_page(Role.COORDINATOR)
def desk(request: HttpRequest, study: Study) -> HttpResponse:
    context: dict[str, Any] = {"has_plan": hasattr(study, "plan")}
    (refresh_assignments if request.method == "POST" else refresh_if_quick)(study)
    # Posted, so that no name ends up in an address or a proxy's log.
    form = RespondentForm(request.POST)
    if form.is_valid():
        try:
            person = find_person(study, form.cleaned_data["respondent"])
            assignment_of(person)
            return redirect("paper-entry", study.pk, person.number)
        except InputError as error:
            context |= {"problem": str(error), "typed": form.cleaned_data["respondent"]}
    is_open = Q(assignments__status=Assignment.Status.OPEN)
    context["enumerators"] = (
        study.enumerators.filter(active=True)
        .annotate(
            open=Count("assignments", filter=is_open),
            new=Count("assignments", filter=is_open & Q(assignments__delivered=False)),
        )
        .order_by("name")
    )
    if "stored" in request.GET:
        context |= _just_stored(study, request.GET["stored"])
    return render(request, "interviews/paper/desk.html", context)


def _just_stored(study: Study, report_id: str) -> dict[str, Any]:
    reports = study.reports.filter(source=Report.Source.PAPER).select_related("person")
    report = (
        reports.filter(pk=report_id).first() if re.fullmatch(r"[0-9]{1,18}", report_id) else None
    )
    return {"stored": report, "doubts": report and [Flag(flag).label for flag in report.flags]}


@study_page(Role.COORDINATOR)
def entry(request: HttpRequest, study: Study, number: int) -> HttpResponse:
    assignment = assignment_of(get_object_or_404(study.people, number=number))
    form = SheetForm(study, assignment, request.POST if request.method == "POST" else None)
    context = {"form": form, "respondent": describe(assignment.person), "how": HOW_TO_TYPE}
    if request.headers.get("HX-Request"):
        # As they type: who each entry is, or the boxes that go with a new count.
        form.is_valid()
        part = "places" if request.headers.get("HX-Target") == "places" else "understood"
        return render(request, f"interviews/paper/{part}.html", context | {"typing": True})
    if form.is_bound:
        stored = study.reports.filter(uuid=form.report_uuid())
        if not stored.exists() and form.is_valid():
            form.save(account(request))
        if report := stored.first():
            return redirect(f"{reverse('paper', args=[study.pk])}?stored={report.pk}")
    return render(request, "interviews/paper/entry.html", context)


@study_page(Role.COORDINATOR)
def sheets(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    """All open assignments, or with `new` only those that have not been handed out."""
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    assignments = open_assignments(enumerator)
    if "new" in request.GET:
        # Pinned in the address, so that reloading or changing language shows the same sheets.
        fresh = assignments.filter(delivered=False).values_list("pk", flat=True)[:SHEETS_AT_ONCE]
        return redirect(f"{request.path}?only={'.'.join(map(str, fresh))}")
    if "only" in request.GET:
        chosen = re.findall(r"[0-9]{1,18}", request.GET["only"])[:SHEETS_AT_ONCE]
        assignments = assignments.filter(pk__in=chosen)
    ordered = assignments.order_by("person__site", "person__name", "pk")
    page = page_of(request, ordered, SHEETS_AT_ONCE)
    context = {
        "enumerator": enumerator,
        "page": page,
        "sheets": print_sheets(enumerator, list(page), account(request)),
        **wording(study.questionnaire, request.GET.get("language")),
    }
    return render(request, "interviews/paper/sheets.html", context)


@study_page(Role.COORDINATOR)
def roster(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    people = roster_for(enumerator).order_by("site", Lower("name"), "number")
    page = page_of(request, people, ROSTER_AT_ONCE)
    audit(study, account(request), "roster.print", enumerator=enumerator.pk, people=len(page))
    return render(request, "interviews/paper/roster.html", {"enumerator": enumerator, "page": page})
