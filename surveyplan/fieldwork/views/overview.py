"""A study's overview: what is done, and what comes next."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from surveyplan.fieldwork.assignments.progress import fieldwork_totals
from surveyplan.fieldwork.assignments.refresh import refresh_if_quick
from surveyplan.fieldwork.plans.opening import plan_of
from surveyplan.models import Study
from surveyplan.studies.access import study_page
from surveyplan.studies.reference import current_reference
from surveyplan.studies.roster import site_sizes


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
    return render(request, "fieldwork/overview.html", context)
