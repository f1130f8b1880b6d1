"""Live progress, and the list of assignments behind it."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from surveyplan.fieldwork.assignments.progress import Tally, fieldwork_progress
from surveyplan.fieldwork.assignments.refresh import (
    refresh_assignments,
    refresh_if_quick,
    start_next_wave,
)
from surveyplan.fieldwork.plans.opening import plan_of
from surveyplan.models import Assignment, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.web.pages import account, page_of

#: A longer table shows the rows with the most left to do.
MOST_ROWS = 60


@study_page(Role.COORDINATOR)
def progress(request: HttpRequest, study: Study) -> HttpResponse:
    # A large study's page comes at once, and its first update waits for the replay instead.
    updating = "HX-Request" in request.headers
    (refresh_assignments if updating else refresh_if_quick)(study)
    counts = fieldwork_progress(study)
    names = dict(study.enumerators.values_list("pk", "name"))
    groups: dict[str, list[tuple[Any, Any, Tally]]] = {
        "wave": [(wave, wave + 1, tally) for wave, tally in counts.by_wave.items()],
        "site": [(site, site or "No site", tally) for site, tally in counts.by_site.items()],
        "enumerator": [(pk, names[pk], tally) for pk, tally in counts.by_enumerator.items()],
    }
    tables = [
        {
            "by": by,
            "rows": rows
            if len(rows) <= MOST_ROWS
            else sorted(rows, key=lambda row: -row[2].open)[:MOST_ROWS],
            "more": max(len(rows) - MOST_ROWS, 0),
        }
        for by, rows in groups.items()
    ]
    context = {"plan": plan_of(study), "progress": counts, "tables": tables, "updating": updating}
    return render(request, f"fieldwork/{'progress_live' if updating else 'progress'}.html", context)


@study_page(Role.COORDINATOR)
@require_POST
def next_wave(request: HttpRequest, study: Study) -> HttpResponse:
    start_next_wave(study, account(request))
    messages.success(request, "The next wave has been handed out.")
    return redirect("progress", study.pk)


@study_page(Role.COORDINATOR)
def assignments(request: HttpRequest, study: Study) -> HttpResponse:
    refresh_if_quick(study)
    rows, asked = study.assignments.all(), request.GET
    if asked.get("status") in Assignment.Status.values:
        rows = rows.filter(status=asked["status"])
    if "site" in asked:
        rows = rows.filter(person__site=asked["site"].replace("\0", ""))
    for name in ("wave", "enumerator"):
        if asked.get(name, "").isdecimal() and len(asked[name]) < 10:
            rows = rows.filter(**{name: asked[name]})
    page = page_of(request, rows.order_by("pk").prefetch_related("person", "enumerator"))
    context = {
        "page": page,
        "statuses": Assignment.Status.choices,
        "narrowed": any(name in asked for name in ("site", "wave", "enumerator")),
    }
    return render(request, "fieldwork/assignments.html", context)
