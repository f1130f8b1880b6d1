"""The progress box that a page includes while its job runs."""

from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST
from django_htmx.http import HttpResponseClientRefresh

from surveyplan.models import Role
from surveyplan.studies.access import study_for
from surveyplan.studies.job_access import cancel_for, job_for
from surveyplan.web.pages import account


@require_GET
@login_required
def progress(request: HttpRequest, job_id: UUID) -> HttpResponse:
    job = job_for(account(request), job_id)
    if job.finished and "HX-Request" in request.headers:
        return HttpResponseClientRefresh()
    if "HX-Request" in request.headers:
        return render(request, "jobs/status.html", {"job": job})
    role = study_for(account(request), job.study_id).role if job.study_id else None
    return render(
        request, "jobs/job.html", {"job": job, "is_coordinator": role == Role.COORDINATOR}
    )


@require_POST
@login_required
def cancel(request: HttpRequest, job_id: UUID) -> HttpResponse:
    cancel_for(account(request), job_id)
    if "HX-Request" in request.headers:
        return HttpResponseClientRefresh()
    return redirect("job", job_id)
