"""The page of quality flags and back-checks."""

from django import forms
from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from surveyplan.fieldwork.locations import far_from_home
from surveyplan.fieldwork.review import quality
from surveyplan.models import BackCheck, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.web.pages import account, page_of, way_back

MOST_ROWS = 50


class DrawForm(forms.Form):
    percent = forms.IntegerField(
        label=gettext_lazy("Share of each enumerator’s interviews, in percent"),
        min_value=1,
        max_value=100,
        initial=10,
    )


@study_page(Role.COORDINATOR)
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    form = DrawForm(request.POST or None)
    if form.is_valid():
        share = form.cleaned_data["percent"] / 100
        drawn = quality.draw_back_checks(study, share, account(request))
        messages.success(request, _("Interviews added to the sample: %(n)s.") % {"n": drawn})
        return redirect(request.path)
    shortest = quality.shortest_plausible(study)
    standings = quality.standings(study, shortest)
    short = quality.interviews(study).filter(seconds__lt=shortest).order_by("-pk")
    checks = BackCheck.objects.filter(report__study=study).order_by(
        Case(When(result=BackCheck.Result.PENDING, then=0), default=1), "pk"
    )
    short_count = sum(standing.short for standing in standings)
    context = {
        "form": form,
        "shortest": shortest,
        "standings": standings[:MOST_ROWS],
        "more": max(len(standings) - MOST_ROWS, 0),
        "short": short.prefetch_related("person", "enumerator")[: min(short_count, MOST_ROWS)],
        "far": far_from_home(study),
        "short_count": short_count,
        "page": page_of(
            request, checks.prefetch_related("report__person", "report__enumerator"), 20
        ),
        "results": BackCheck.Result.choices,
    }
    return render(request, "fieldwork/review/quality.html", context)


@study_page(Role.COORDINATOR)
@require_POST
def back_check(request: HttpRequest, study: Study, check_id: int) -> HttpResponse:
    check = get_object_or_404(BackCheck, report__study=study, pk=check_id)
    quality.record_back_check(check, request.POST.get("result", ""), account(request))
    messages.success(request, _("The check is recorded."))
    return redirect(way_back(request, study.pk))
