import re
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.fieldwork.assignments.delivery import open_assignments
from surveyplan.fieldwork.assignments.refresh import refresh_assignments, refresh_if_quick
from surveyplan.fieldwork.visits.delivery import open_visits, refresh_visits
from surveyplan.fieldwork.visits.issuing import still_to_make
from surveyplan.interviews.paper.entry import HOW_TO_TYPE, SheetForm, assignment_of
from surveyplan.interviews.paper.forms import RespondentForm
from surveyplan.interviews.paper.lookup import describe, find_person
from surveyplan.interviews.paper.sheets import print_sheets, print_visit_sheets
from surveyplan.interviews.paper.visit_entry import VisitSheetForm
from surveyplan.models import Assignment, Enumerator, Flag, Person, Report, Role, Study
from surveyplan.models.visits import Visit
from surveyplan.studies.access import study_page
from surveyplan.studies.audit import audit
from surveyplan.studies.roster import roster_for
from surveyplan.web.pages import account, page_of

SHEETS_AT_ONCE = 100
ROSTER_AT_ONCE = 1000
PARTS = ("places", "about")


@study_page(Role.COORDINATOR)
def desk(request: HttpRequest, study: Study) -> HttpResponse:
    context: dict[str, Any] = {"has_plan": hasattr(study, "plan")}
    (refresh_assignments if request.method == "POST" else refresh_if_quick)(study)
    # Posted, so that no name ends up in an address or a proxy's log.
    form = RespondentForm(request.POST)
    if form.is_valid():
        try:
            choices = _sheets_of(find_person(study, form.cleaned_data["respondent"]))
            if len(choices) == 1:
                return redirect(choices[0][0])
            context["choices"] = choices
        except InputError as error:
            context |= {"problem": str(error), "typed": form.cleaned_data["respondent"]}
    is_open = Q(assignments__status=Assignment.Status.OPEN)
    enumerators = list(
        study.enumerators.filter(active=True)
        .annotate(
            open=Count("assignments", filter=is_open),
            new=Count("assignments", filter=is_open & Q(assignments__delivered=False)),
        )
        .order_by("name")
    )
    refresh_visits(study)
    held = dict(still_to_make(study).values_list("enumerator").annotate(Count("pk")))
    context["enumerators"] = [(each, held.get(each.pk, 0)) for each in enumerators]
    context |= {"has_visits": study.visits.exists(), "sites": _lists_by_site(study)}
    if "stored" in request.GET:
        context |= _just_stored(study, request.GET["stored"])
    return render(request, "interviews/paper/desk.html", context)


def _sheets_of(person: Person) -> list[tuple[str, str]]:
    """The address and title of each sheet that this person may have, the open ones first."""
    visits = Visit.objects.filter(
        Q(person=person) | Q(person__merged_into=person), person__withdrawn=False
    ).select_related("form")
    sheets = [
        (each.status, reverse("paper-visit-entry", args=[each.study_id, each.pk]), each.form.title)
        for each in visits
    ]
    if not sheets or hasattr(person, "assignment"):
        url = reverse("paper-entry", args=[person.study_id, person.number])
        sheets.append((assignment_of(person).status, url, _("Interview")))
    sheets.sort(key=lambda sheet: sheet[0] != Visit.Status.OPEN)
    return [(url, title) for _status, url, title in sheets]


def _lists_by_site(study: Study) -> list[dict[str, Any]]:
    """Where a team makes two visits to each site: which list each is on, and who holds it."""
    if not hasattr(study, "plan") or study.plan.way != "two_visits":
        return []
    to_do = study.assignments.filter(status=Assignment.Status.OPEN).exclude(enumerator=None)
    holders: dict[str, list[Any]] = {}
    for site, *holder in to_do.values_list(
        "person__site", "enumerator", "enumerator__name"
    ).annotate(Count("pk")):
        holders.setdefault(site, []).append(holder)
    return [
        {"name": share.site, "second": share.lists > 1, "holders": holders.get(share.site, [])}
        for share in study.plan.shares.order_by("site")
    ]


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
        # As they type: who each entry is, or the boxes that go with a new count or new names.
        form.is_valid()
        for answers in form.about.values():
            answers.errors.clear()
        part = target if (target := request.headers.get("HX-Target")) in PARTS else "understood"
        return render(request, f"interviews/paper/{part}.html", context | {"typing": True})
    if form.is_bound:
        stored = study.reports.filter(uuid=form.report_uuid())
        if not stored.exists() and form.is_valid():
            form.save(account(request))
        if report := stored.first():
            return redirect(f"{reverse('paper', args=[study.pk])}?stored={report.pk}")
    return render(request, "interviews/paper/entry.html", context)


@study_page(Role.COORDINATOR)
def visit_entry(request: HttpRequest, study: Study, visit_id: int) -> HttpResponse:
    visit = get_object_or_404(Visit, study=study, pk=visit_id, person__withdrawn=False)
    form = VisitSheetForm(visit, request.POST if request.method == "POST" else None)
    if form.is_valid():
        receipt = form.save(account(request))
        tell = messages.warning if receipt.status == "flagged" else messages.success
        stored = _("Stored the sheet of %(name)s.") % {"name": visit.person}
        tell(request, f"{stored} {receipt.reason}")
        return redirect("paper", study.pk)
    context = {"form": form, "respondent": describe(visit.person)}
    return render(request, "interviews/paper/visit_entry.html", context)


@study_page(Role.COORDINATOR)
def visit_sheets(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    visits = open_visits(enumerator).order_by("form", "person__site", "person__name", "pk")
    return _print(request, enumerator, visits, print_visit_sheets)


@study_page(Role.COORDINATOR)
def sheets(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    """All open assignments, or with `new` only those not yet handed out; all sites', or one's."""
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    assignments = open_assignments(enumerator)
    if "site" in request.GET:
        assignments = assignments.filter(person__site=request.GET["site"])
    if "new" in request.GET:
        # Pinned in the address, so that reloading or changing language shows the same sheets.
        fresh = assignments.filter(delivered=False).values_list("pk", flat=True)[:SHEETS_AT_ONCE]
        return redirect(f"{request.path}?only={'.'.join(map(str, fresh))}")
    if "only" in request.GET:
        chosen = re.findall(r"[0-9]{1,18}", request.GET["only"])[:SHEETS_AT_ONCE]
        assignments = assignments.filter(pk__in=chosen)
    ordered = assignments.order_by("person__site", "person__name", "pk")
    return _print(request, enumerator, ordered, print_sheets)


def _print(
    request: HttpRequest, enumerator: Enumerator, rows: QuerySet[Any], make: Callable[..., Any]
) -> HttpResponse:
    page = page_of(request, rows, SHEETS_AT_ONCE)
    sheets = make(enumerator, list(page), request.GET.get("language"), account(request))
    context = {"enumerator": enumerator, "page": page, "sheets": sheets}
    return render(request, "interviews/paper/sheets.html", context)


@study_page(Role.COORDINATOR)
def roster(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    enumerator = get_object_or_404(study.enumerators, pk=enumerator_id)
    people = roster_for(enumerator).order_by("site", Lower("name"), "number")
    page = page_of(request, people, ROSTER_AT_ONCE)
    audit(study, account(request), "roster.print", enumerator=enumerator.pk, people=len(page))
    return render(request, "interviews/paper/roster.html", {"enumerator": enumerator, "page": page})
