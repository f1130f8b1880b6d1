"""The pages that start an analysis and show its results."""

from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from solver.errors import InputError
from surveyplan.fieldwork.plans.opening import required_plan
from surveyplan.files.downloads import download
from surveyplan.models import Role, Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import limits_section, take_limits
from surveyplan.seeds.forms import RunForm, Section
from surveyplan.seeds.from_survey import service
from surveyplan.seeds.from_survey.headline import title
from surveyplan.seeds.from_survey.presenting import from_other_areas, presented
from surveyplan.seeds.from_survey.results import recommended_seeds, seed_table
from surveyplan.seeds.options import P_RANGE, RANDOM_SEED, SURVEY_MODEL, K, P
from surveyplan.seeds.people import whom_to_seed
from surveyplan.seeds.runs import ANALYSES
from surveyplan.seeds.views import ask, listed, run_page, seed_download, show
from surveyplan.studies.access import study_page
from surveyplan.studies.life import plan_of
from surveyplan.web.pages import account


@study_page()
@require_GET
def analyses(request: HttpRequest, study: Study) -> HttpResponse:
    shown = listed(request, ANALYSES.of(study), "analysis", title)
    return render(request, "seeds/from_survey/list.html", shown | {"plan": plan_of(study)})


@study_page(Role.COORDINATOR)
def new_analysis(request: HttpRequest, study: Study) -> HttpResponse:
    plan, last = required_plan(study), ANALYSES.of(study).first()
    initial = {"p": min(P.initial, plan.probe_probability)} | service.planned(study)
    if last:
        initial |= {name: getattr(last, name) for name in ("k", "model", "p", "p_low", "p_high")}
    if "p" in request.GET:
        initial |= {"model": SURVEY_MODEL.initial, "p_low": None, "p_high": None}
    sections = [
        Section("", [K, SURVEY_MODEL]),
        Section(
            "",
            [P, *P_RANGE],
            _("With a lowest and a highest chance, the seeds do well across that range."),
        ),
        limits_section(study, fair=True),
        Section(_("For researchers"), [RANDOM_SEED], folded=True, for_researchers=True),
    ]

    def start(**asked: Any) -> Analysis:
        if (asked["p"] or 0) > plan.probe_probability:
            words = _(
                "The survey was planned for a chance of at most %(most)s. Give a lower best guess, "
                "or raise that limit on the Plan page."
            )
            raise InputError(words % {"most": plan.probe_probability})
        constraints = take_limits(asked)
        # The form showed the planner's range, so an empty one was emptied.
        asked["p_low"] = asked["p"] if asked["p_low"] is None else asked["p_low"]
        return service.start_analysis(study, account(request), constraints=constraints, **asked)

    form = RunForm(request, sections, initial)
    return ask(request, form, start, "analysis", "seeds/from_survey/new.html", plan=plan)


@run_page(ANALYSES)
@require_GET
def results(request: HttpRequest, analysis: Analysis) -> HttpResponse:
    def present() -> dict[str, Any]:
        shown = presented(analysis, request.GET.get("column", ""), afresh="afresh" in request.GET)
        return shown | {"actions": from_other_areas("actions", analysis)}

    return show(request, analysis, "seeds/from_survey/results.html", present, title=title(analysis))


@run_page(ANALYSES, Role.COORDINATOR)
@require_POST
def reproduce(request: HttpRequest, analysis: Analysis) -> HttpResponse:
    return redirect("analysis", analysis.study_id, service.reproduce(analysis, account(request)).pk)


team_list = seed_download(
    ANALYSES, "whom to seed", lambda run: whom_to_seed(recommended_seeds(run))
)
seed_list = seed_download(
    ANALYSES,
    "seeds by method",
    lambda run: seed_table(run, every_method=run.study.role == Role.COORDINATOR),
)


@run_page(ANALYSES)
@require_GET
def report(request: HttpRequest, analysis: Analysis) -> HttpResponse:
    """One file that needs no server: its charts and its style are inside it."""
    study = analysis.study
    sheets = [Path(str(finders.find(name))) for name in ("web/site.css", "seeds/results.css")]
    style = "\n".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
    shown = presented(analysis) | {"study": study, "style": style}
    ANALYSES.audit(analysis, account(request), "export", kind="report")
    page = render_to_string("seeds/from_survey/report.html", shown).encode()
    return download(f"{study.name} report", "html", page, "text/html; charset=utf-8")
