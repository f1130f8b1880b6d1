"""The budget planner's pages."""

import json
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from surveyplan.fieldwork.plans.opening import plan_of
from surveyplan.models import Job, Study
from surveyplan.seeds.budget import options, service
from surveyplan.seeds.budget.summary import METHOD_NAMES, option_name, span
from surveyplan.seeds.forms import RunForm, Section
from surveyplan.seeds.runs import PROPOSALS, result_of
from surveyplan.seeds.views import ask, listed, run_page, show
from surveyplan.studies.access import study_page
from surveyplan.studies.reference import current_reference
from surveyplan.studies.roster import current_people
from surveyplan.web.charts import Bar, Line, Mark, bar_chart, line_chart
from surveyplan.web.pages import account


@study_page()
def planner(request: HttpRequest, study: Study) -> HttpResponse:
    people, reference = current_people(study).count(), current_reference(study)
    size = f"The roster has {people:,} people. Interviewing 10 to 20% of them is a good start."
    ties = reference and f"Leave both empty to rehearse on the reference network, {reference.name}."
    sections = [
        Section(_("Your budget"), options.BUDGET, size),
        Section(_("How readily it spreads"), options.SPREAD),
        Section(_("The network"), options.NETWORK, ties),
        Section(_("The team"), options.TEAM),
        Section(_("Is a survey worth it? (optional)"), options.COSTS),
    ]
    team = study.enumerators.filter(active=True).count()
    return ask(
        request,
        RunForm(request, sections, {"enumerators": team} if team else {}),
        partial(service.start_proposal, study, account(request)),
        "proposal",
        "seeds/budget/planner.html",
        people=people,
        **listed(
            request, PROPOSALS.of(study).annotate(asked=F("params__asked")), "proposal", _title
        ),
    )


def _title(job: Any) -> str:
    return "Interviews: {interviews:,}, seeds: {k:,}, p = {p}".format_map(job.asked)


@run_page(PROPOSALS)
@require_GET
def proposal(request: HttpRequest, job: Job) -> HttpResponse:
    asked = job.params["asked"] | {"contacts": job.params["contacts"]}
    again = _query(asked | {"non_response": round(100 * (asked.get("non_response") or 0), 6)})
    template = "seeds/budget/proposal.html"
    return show(request, job, template, partial(_presented, job), asked=asked, again=again)


def _presented(job: Any) -> dict[str, Any]:
    result = result_of(job)
    plan, waves = result["plan"], json.dumps(result["plan"]["extra_waves"])
    return {
        "facts": {
            "Start from": f"{plan['initial_nodes']:,} drawn at random",
            "Rounds, and cap": f"{plan['rounds']}, {plan['cap'] or 'none'}",
            "Probe at": f"p′ = {plan['probe_probability']}, so any p up to that can be analysed",
            "Then": result["words"]["waves"],
            "Stop at": f"{plan['interview_limit']:,} interviews",
            "Edge queries": f"About {result['edge_queries']['mean']:,.0f}",
        },
        "frozen": plan_of(job.study) is not None,
        "plan_query": _query(plan | {"extra_waves": waves}),
        "spans": {name: span(result[name]) for name in ("interviews", "waves", "days")},
        "reach_chart": _reach_chart(result["reach"]),
        **(_value(result["value"]) if result["value"] else {}),
    }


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
