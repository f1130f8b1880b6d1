"""The list of studies, starting one, and a study's overview."""

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from surveyplan.fieldwork.plans import plan_of
from surveyplan.fieldwork.progress import fieldwork_totals
from surveyplan.fieldwork.refresh import refresh_if_quick
from surveyplan.models import Study
from surveyplan.studies.access import studies_of
from surveyplan.studies.reference import current_reference
from surveyplan.studies.roster import site_sizes
from surveyplan.studies.setup import create_study
from surveyplan.web.pages import account, study_page


class StudyForm(forms.Form):
    name = forms.CharField(label="Name of the study", max_length=255)
    ties = forms.ChoiceField(
        label="Which way does influence run?",
        widget=forms.RadioSelect,
        choices=[
            (Study.Ties.MUTUAL, "Both ways: “Whom do you talk to?”"),
            (Study.Ties.INFLUENCER, "From the person named: “Whom do you ask for advice?”"),
        ],
        initial=Study.Ties.MUTUAL,
    )
    mode = forms.ChoiceField(
        label="What does a respondent tell?",
        widget=forms.RadioSelect,
        choices=[
            (Study.Mode.NAMES, "The name of every contact"),
            (Study.Mode.COINS, "How many contacts, then the names of a random few"),
        ],
        initial=Study.Mode.NAMES,
        help_text="Every name tells you most. A random few make for shorter, more private visits.",
    )


@login_required
def studies(request: HttpRequest) -> HttpResponse:
    mine = studies_of(account(request)).select_related("plan")
    return render(request, "web/studies.html", {"studies": mine})


@login_required
def new_study(request: HttpRequest) -> HttpResponse:
    form = StudyForm(request.POST or None)
    if form.is_valid():
        return redirect("study", create_study(account(request), **form.cleaned_data).pk)
    return render(request, "web/new_study.html", {"form": form})


@study_page()
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    refresh_if_quick(study)
    sites = site_sizes(study)
    context = {
        "people": sum(sites.values()),
        "sites": len([site for site in sites if site]),
        "enumerators": study.enumerators.filter(active=True).count(),
        "plan": plan_of(study),
        "progress": fieldwork_totals(study),
        "to_review": study.reports.filter(needs_review=True).count()
        + study.people.filter(unconfirmed=True).count(),
        "analyses": study.analyses.count(),
        "reference": current_reference(study),
    }
    return render(request, "web/overview.html", context)
