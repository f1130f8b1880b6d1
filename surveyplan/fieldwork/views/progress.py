"""Live progress, and the list of assignments behind it."""

from itertools import groupby

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from solver.errors import InputError
from surveyplan.fieldwork.assignments.holdups import holdups_of
from surveyplan.fieldwork.assignments.outlook import last_heard, outlook_of
from surveyplan.fieldwork.assignments.refresh import (
    refresh_assignments,
    refresh_if_quick,
    start_next_wave,
)
from surveyplan.fieldwork.plans.shares import site_shares, stop_site
from surveyplan.fieldwork.review.corrections import give_up
from surveyplan.fieldwork.views.team import team_rows
from surveyplan.models import Assignment, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.web.pages import account, page_of, posted_row, way_back

#: A longer table shows the rows with the most left to do.
MOST_ROWS = 60
MOST_OF_A_KIND = 3


@study_page(Role.COORDINATOR)
def progress(request: HttpRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        messages.success(request, _mend(request, study))
        return redirect(
            way_back(request, study.pk) if "Referer" in request.headers else request.path
        )
    # A large study's page comes at once, and its first update waits for the replay instead.
    updating = "HX-Request" in request.headers
    (refresh_assignments if updating else refresh_if_quick)(study)
    outlook, heard = outlook_of(study), last_heard(study)
    kinds = [list(same) for kind, same in groupby(holdups_of(outlook, heard), lambda h: h.kind)]
    sites = list(outlook.sites.items())
    if len(sites) > MOST_ROWS:
        sites.sort(key=lambda row: -row[1].left)
    members = study.enumerators.filter(active=True).order_by("name", "pk")
    team = team_rows(members, outlook.counts.by_enumerator, heard)
    if len(team) > MOST_ROWS:
        team.sort(key=lambda row: -row.tally.open)
    context = {
        "plan": outlook.plan,
        "progress": outlook.counts,
        "outlook": outlook,
        "busiest": max(outlook.whole.daily),
        "holdups": [(same[:MOST_OF_A_KIND], len(same[MOST_OF_A_KIND:])) for same in kinds],
        "sites": sites[:MOST_ROWS],
        "more_sites": len(sites[MOST_ROWS:]),
        "rows": team[:MOST_ROWS],
        "more_team": len(team[MOST_ROWS:]),
        "wave_is_late": any(same[0].kind == "next_wave" for same in kinds),
        "updating": updating,
    }
    return render(request, f"fieldwork/{'progress_live' if updating else 'progress'}.html", context)


def _mend(request: HttpRequest, study: Study) -> str:
    by = account(request)
    if "person" in request.POST:
        who = posted_row(request, "person", study.people.all())
        give_up(who, by)
        return _("%(name)s now counts as not responding.") % {"name": who}
    if "stop" in request.POST:
        stop_site(study, _site(request.POST["stop"]), by)
        return _("That site gets no more visits. The rest of its share goes to the others.")
    if "resume" in request.POST:
        stop_site(study, _site(request.POST["resume"]), by, stopped=False)
        return _("That site takes part again, with its share of what is not yet handed out.")
    raise InputError(_("Choose what to do."))


def _site(given: str) -> str:
    return given.replace("\0", "")


@study_page(Role.COORDINATOR)
@require_POST
def next_wave(request: HttpRequest, study: Study) -> HttpResponse:
    site = _site(request.POST["site"]) if "site" in request.POST else None
    start_next_wave(study, account(request), site)
    messages.success(request, _("The next visits have been handed out."))
    return redirect("progress", study.pk)


@study_page(Role.COORDINATOR)
def assignments(request: HttpRequest, study: Study) -> HttpResponse:
    refresh_if_quick(study)
    rows, asked = study.assignments.all(), request.GET
    if asked.get("status") in Assignment.Status.values:
        rows = rows.filter(status=asked["status"])
    if "site" in asked:
        rows = rows.filter(person__site=_site(asked["site"]))
    for name in ("wave", "enumerator"):
        if asked.get(name, "").isdecimal() and len(asked[name]) < 10:
            rows = rows.filter(**{name: asked[name]})
    page = page_of(request, rows.order_by("pk").prefetch_related("person", "enumerator"))
    context = {
        "page": page,
        "statuses": Assignment.Status.choices,
        "narrowed": any(name in asked for name in ("site", "wave", "enumerator")),
        "share": site_shares(study).get(asked["site"]) if "site" in asked else None,
    }
    return render(request, "fieldwork/assignments.html", context)
