"""The list of studies, and starting one."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from surveyplan.studies.access import studies_of
from surveyplan.studies.forms import StudyForm
from surveyplan.studies.setup import create_study
from surveyplan.web.pages import account


@login_required
def studies(request: HttpRequest) -> HttpResponse:
    mine = studies_of(account(request)).select_related("plan")
    return render(request, "studies/studies.html", {"studies": mine})


@login_required
def new_study(request: HttpRequest) -> HttpResponse:
    form = StudyForm(request.POST or None)
    if form.is_valid():
        return redirect("study", create_study(account(request), **form.cleaned_data).pk)
    return render(request, "studies/new_study.html", {"form": form})
