"""The list of studies, starting one, and a study's settings."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from surveyplan.models import Role, Study
from surveyplan.studies.access import studies_of, study_page
from surveyplan.studies.forms import ColumnsForm, NameForm, StudyForm
from surveyplan.studies.life import delete_study, has_plan, update_study
from surveyplan.studies.setup import copy_study, create_study
from surveyplan.web.pages import account, way_back


@login_required
def studies(request: HttpRequest) -> HttpResponse:
    mine = studies_of(account(request)).select_related("plan")
    archived = Study.State.ARCHIVED
    context = {"studies": mine.exclude(state=archived), "archived": mine.filter(state=archived)}
    return render(request, "studies/studies.html", context)


@login_required
def new_study(request: HttpRequest) -> HttpResponse:
    form = StudyForm(request.POST or None)
    if form.is_valid():
        return redirect("study", create_study(account(request), **form.cleaned_data).pk)
    return render(request, "studies/new_study.html", {"form": form})


@study_page(Role.COORDINATOR)
def settings(request: HttpRequest, study: Study) -> HttpResponse:
    by, action = account(request), request.POST.get("action")
    name = NameForm(request.POST if action == "rename" else None, initial=vars(study))
    copy = NameForm(request.POST if action == "copy" else None, prefix="copy")
    columns = ColumnsForm(request.POST if action == "columns" else None, study)
    if action == "delete":
        delete_study(study, request.POST.get("confirm", ""), by)
        messages.success(request, _("The study is deleted. Now remove it from the team's phones."))
        return redirect("studies")
    if copy.is_valid():
        made = copy_study(study, copy.cleaned_data["name"], by)
        messages.success(request, _("This is the new study, with the same questions and team."))
        return redirect("study", made.pk)
    if valid := next((form for form in (name, columns) if form.is_valid()), None):
        update_study(study, by, **valid.cleaned_data)
    elif action in Study.State.values:
        update_study(study, by, state=action)
    elif action in ("start_practice", "end_practice"):
        update_study(study, by, practice=action == "start_practice")
    else:
        context = {"name": name, "copy": copy, "columns": columns, "has_plan": has_plan(study)}
        return render(request, "studies/settings.html", context)
    messages.success(request, _("Saved. Phones get the change when they next sync."))
    return redirect(way_back(request, study.pk))
