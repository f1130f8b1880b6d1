"""The budget planner's pages."""

import json
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET

from solver.errors import InputError
from surveyplan.fieldwork.plans.opening import plan_of
from surveyplan.models import Study
from surveyplan.seeds.budget import service
from surveyplan.seeds.budget.forms import ProposalForm
from surveyplan.seeds.budget.summary import METHOD_NAMES, option_name, span
from surveyplan.studies.access import study_page
from surveyplan.studies.reference import current_reference
from surveyplan.studies.roster import current_people
from surveyplan.web.charts import Bar, Line, Mark, bar_chart, line_chart
from surveyplan.web.pages import account


@study_page()
def planner(request: HttpRequest, study: Study) -> HttpResponse:
    earlier = service.proposals_of(study).values("pk", "status", "created_at", "params__asked")[:10]
    form = ProposalForm(
        request.POST or None, request.FILES or None, initial=_initial(request, study)
    )
    if form.is_valid():
        try:
            job = service.start_proposal(study, account(request), **form.cleaned_data)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            return redirect("proposal", study.pk, job.pk)
    shown = {
        "form": form,
        "earlier": earlier,
        "people": current_people(study).count(),
        "reference": current_reference(study),
    }
    return render(request, "seeds/budget/planner.html", shown)


def _initial(request: HttpRequest, study: Study) -> dict[str, Any]:
    """The figures of the proposal being changed, or else what the study itself suggests."""
    initial = {name: request.GET[name] for name in ProposalForm.base_fields if name in request.GET}
    if team := study.enumerators.filter(active=True).count():
        initial.setdefault("enumerators", str(team))
    return initial


@study_page()
@require_GET
def proposal(request: HttpRequest, study: Study, proposal_id: UUID) -> HttpResponse:
    job = service.find_proposal(study, proposal_id)
    asked = job.params["asked"] | {"contacts": job.params["contacts"]}
    percent = round(100 * (asked.get("non_response") or 0), 6)
    shown = {"job": job, "asked": asked, "again": _query(asked | {"non_response": percent})}
    if result := job.result:
        waves = json.dumps(result["plan"]["extra_waves"])
        shown |= {
            "result": result,
            "frozen": plan_of(study) is not None,
            "plan_query": _query(result["plan"] | {"extra_waves": waves}),
            "spans": {name: span(result[name]) for name in ("interviews", "waves", "days")},
            "reach_chart": _reach_chart(result["reach"]),
        }
        if result["value"]:
            shown |= _value(result["value"])
    return render(request, "seeds/budget/proposal.html", shown)


def _query(fields: dict[str, Any]) -> str:
    given = {name: v for name, v in fields.items() if v is not None and v is not False}
    return urlencode({name: str(value).removesuffix(".0") for name, value in given.items()})


def _reach_chart(reach: dict[str, dict[str, float]]) -> str:
    bars = [
        Bar(name, reach[key]["mean"], reach[key]["low"], reach[key]["high"], key == "recommended")
        for key, name in METHOD_NAMES.items()
    ]
    return bar_chart(bars, "People reached")


def _value(value: dict[str, Any]) -> dict[str, Any]:
    best = value["best"]
    lines = [
        Line(option_name(option["method"], option["interviews"]), range(1, len(net) + 1), net)
        for option, net in zip(value["options"], value["net"], strict=True)
    ]
    mark = Mark("Best choice", best["k"], best["net"])
    return {
        "value_chart": line_chart(lines, "Seeds", "Net benefit", mark=mark),
        "peaks": [
            peak | {"name": line.label, "best": peak == best}
            for peak, line in zip(value["peaks"], lines, strict=True)
        ],
    }
