"""The budget planner's pages."""

import json
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_GET

from surveyplan.models import Job, Study
from surveyplan.seeds.budget import options, service
from surveyplan.seeds.budget.summary import METHOD_NAMES
from surveyplan.seeds.budget.words import (
    NOT_EVERYONE,
    is_made_up,
    option_name,
    share_of_best,
    words_on,
)
from surveyplan.seeds.forms import RunForm, Section
from surveyplan.seeds.methods import methods_chart
from surveyplan.seeds.options import SURVEY_MODEL
from surveyplan.seeds.runs import PROPOSALS, result_of
from surveyplan.seeds.views import ask, listed, run_page, show
from surveyplan.studies.access import study_page
from surveyplan.studies.life import plan_of
from surveyplan.studies.reference import current_reference
from surveyplan.studies.roster import current_people
from surveyplan.templatetags.figures import span, whole
from surveyplan.web.charts import Line, Mark, line_chart
from surveyplan.web.pages import account

# A roster this short is likely to be only the people at hand.
_FEW_PEOPLE = 50


@study_page()
def planner(request: HttpRequest, study: Study) -> HttpResponse:
    people, reference = current_people(study).count(), current_reference(study)
    size = _(
        "People on the roster: %(count)s. Interviewing 10 to 20%% of everyone is a good start."
    )
    ties = reference and _("Leave both empty to rehearse on the study's network, %(name)s.") % {
        "name": reference.name
    }
    sections = [
        Section(_("Your budget"), options.BUDGET, size % {"count": whole(people)}),
        Section(
            _("If the roster is not everyone"), [options.POPULATION], folded=people >= _FEW_PEOPLE
        ),
        Section(_("The team"), options.TEAM),
        Section(_("The spread"), [SURVEY_MODEL]),
        Section("", options.CHANCES),
        Section(_("Who knows whom"), [options.CONTACTS, options.FILE], ties),
        Section(_("Is a survey worth its cost?"), options.COSTS, folded=True),
        Section(
            _("For researchers"),
            [options.ANSWERS, options.COST_ROUND],
            folded=True,
            for_researchers=True,
        ),
    ]
    team = study.enumerators.filter(active=True).count()
    initial: dict[str, Any] = {"enumerators": team} if team else {}
    if "p" in request.GET:
        initial |= {"p_low": None, "p_high": None}
    return ask(
        request,
        RunForm(request, sections, initial),
        partial(service.start_proposal, study, account(request)),
        "proposal",
        "seeds/budget/planner.html",
        people=people,
        **listed(
            request,
            PROPOSALS.of(study).annotate(asked=F("params__asked")),
            "proposal",
            lambda job: _title(job.asked),
        ),
    )


def _title(asked: dict[str, Any]) -> str:
    words = ngettext(
        "A plan for %(interviews)s interviews and %(k)s seed",
        "A plan for %(interviews)s interviews and %(k)s seeds",
        asked["k"],
    )
    return words % {name: whole(asked[name]) for name in ("interviews", "k")}


@run_page(PROPOSALS)
@require_GET
def proposal(request: HttpRequest, job: Job) -> HttpResponse:
    asked = job.params["asked"] | {"contacts": job.params["contacts"]}
    again = {each.name: asked.get(each.name) for each in options.SETTINGS}
    again["non_response"] = round(100 * (asked.get("non_response") or 0), 6)
    shown = {"asked": asked, "again": _query(again), "title": _title(asked)}
    return show(request, job, "seeds/budget/proposal.html", partial(_presented, job), **shown)


def _presented(job: Any) -> dict[str, Any]:
    result = result_of(job)
    plan, reach = result["plan"], result["reach"]
    return {
        "words": words_on(result),
        "cut": job.params["asked"]["interviews"] > result["people"] and NOT_EVERYONE,
        "facts": {
            _("Initial nodes"): whole(plan["initial_nodes"]),
            _("Rounds"): plan["rounds"],
            _("Cap"): plan["cap"] or "–",
            _("Probe probability"): plan["probe_probability"],
            _("Waves"): span(result["waves"]),
            _("Edge queries"): span(result["edge_queries"]),
        },
        "scores": [
            (name, reach[key] | {"share": share_of_best(result, reach[key]["mean"])})
            for key, name in METHOD_NAMES.items()
            if key in reach
        ],
        "frozen": plan_of(job.study) is not None,
        "plan_query": _query(plan | {"extra_waves": json.dumps(plan["extra_waves"])}),
        "spans": {
            name: span(result[name]) for name in ("interviews", "days", "trips") if name in result
        },
        "made_up": is_made_up(result),
        "share": share_of_best(result, reach["recommended"]["mean"]),
        "reach_chart": _reach_chart(result),
        **(_value(result["value"]) if result["value"] else {}),
    }


def _reach_chart(result: dict[str, Any]) -> Any:
    unit, axis = 1.0, ""
    if is_made_up(result):
        unit, axis = 100 * share_of_best(result, 1), _("Reach, in per cent of the best")
    bars = {
        method: (unit * reach["mean"], unit * reach["low"], unit * reach["high"])
        for method, reach in result["reach"].items()
    }
    return methods_chart(bars, axis)


def _query(fields: dict[str, Any]) -> str:
    given = {name: v for name, v in fields.items() if v is not None and v is not False}
    return urlencode({name: str(value).removesuffix(".0") for name, value in given.items()})


def _value(value: dict[str, Any]) -> dict[str, Any]:
    best = value["best"]
    lines = [
        Line(option_name(option["method"], option["interviews"]), range(1, len(net) + 1), net)
        for option, net in zip(value["options"], value["net"], strict=True)
    ]
    mark = Mark(_("Best choice"), best["k"], best["net"])
    return {
        "value_chart": line_chart(lines, _("Seeds"), _("Net benefit"), mark=mark),
        "peaks": [
            peak | {"name": line.label, "best": peak == best}
            for peak, line in zip(value["peaks"], lines, strict=True)
        ],
    }
