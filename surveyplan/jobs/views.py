"""The progress box that a page includes while its job runs."""

from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST
from django_htmx.http import HttpResponseClientRefresh

from surveyplan.jobs.access import cancel_for, job_for
from surveyplan.web.pages import account


@require_GET
@login_required
def progress(request: HttpRequest, job_id: UUID) -> HttpResponse:
    job = job_for(account(request), job_id)
    if job.finished and "HX-Request" in request.headers:
        return HttpResponseClientRefresh()
    template = "jobs/status.html" if "HX-Request" in request.headers else "jobs/job.html"
    return render(request, template, {"job": job})


@require_POST
@login_required
def cancel(request: HttpRequest, job_id: UUID) -> HttpResponse:
    cancel_for(account(request), job_id)
    if "HX-Request" in request.headers:
        return HttpResponseClientRefresh()
    return redirect("job", job_id)
