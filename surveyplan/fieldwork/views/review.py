"""The review queue: flagged reports, and people added in the field."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from surveyplan.fieldwork.review import corrections
from surveyplan.fieldwork.review.matching import likely_ids, likely_matches
from surveyplan.fieldwork.review.showing import shown_reports, typed_person
from surveyplan.models import Role, Study
from surveyplan.studies.access import study_page
from surveyplan.web.pages import account, page_of, way_back

PAGE = 10


@study_page(Role.COORDINATOR)
def review(request: HttpRequest, study: Study) -> HttpResponse:
    reports = study.reports.filter(needs_review=True)
    people = study.people.filter(unconfirmed=True)
    context: dict[str, Any] = {"report_count": reports.count(), "people_count": people.count()}
    default = "people" if context["people_count"] and not context["report_count"] else "reports"
    if request.GET.get("show", default) == "people":
        page = page_of(request, people.order_by("pk"), PAGE)
        matches = likely_matches(study, list(page))
        context["added"] = [(person, matches[person.pk]) for person in page]
        return render(request, "fieldwork/review/review_people.html", context | {"page": page})
    page = page_of(request, reports.order_by("pk").select_related("person__report"), PAGE)
    shown = shown_reports(study, page)
    close = likely_ids(study, [wrong for entry in shown for wrong in entry.unknown_ids[:5]])
    rivals = [e.report.person.report for e in shown if e.report.person and e.report.person.report]
    counting = {entry.report.pk: entry for entry in shown_reports(study, rivals)}
    context["reports"] = [
        (
            entry,
            [(wrong, close[wrong]) for wrong in entry.unknown_ids[:5]],
            entry.report.person and counting.get(entry.report.person.report_id or 0),
        )
        for entry in shown
    ]
    return render(request, "fieldwork/review/review_reports.html", context | {"page": page})


@study_page(Role.COORDINATOR)
@require_POST
def settle(request: HttpRequest, study: Study, report_id: int) -> HttpResponse:
    report, by = get_object_or_404(study.reports, pk=report_id), account(request)
    action = request.POST.get("action")
    if action == "use":
        corrections.use_report(report, by)
        messages.success(request, _("That report now counts."))
    elif action == "identify":
        person = typed_person(study, request.POST.get("person", ""))
        corrections.identify(report, request.POST.get("unknown", ""), person, by)
        messages.success(request, _("Corrected to %(person)s.") % {"person": person})
    elif action == "leave":
        corrections.leave_report(report, by)
        messages.success(request, _("That report has left the queue. It is still stored."))
    return redirect(way_back(request, study.pk))
