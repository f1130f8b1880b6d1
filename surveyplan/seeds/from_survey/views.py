"""The pages that start an analysis and show its results."""

from pathlib import Path
from uuid import UUID

from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_GET, require_POST

from solver.errors import InputError
from surveyplan.fieldwork.plans.opening import plan_of, required_plan
from surveyplan.files.downloads import download, table_download
from surveyplan.models import Role, Study
from surveyplan.seeds.from_survey import service
from surveyplan.seeds.from_survey.forms import AnalysisForm, LimitsForm
from surveyplan.seeds.from_survey.presenting import presented
from surveyplan.seeds.from_survey.results import seed_table
from surveyplan.seeds.groups import Columns
from surveyplan.seeds.inputs import split_ids
from surveyplan.studies.access import study_page
from surveyplan.studies.audit import audit
from surveyplan.web.pages import account, page_of


@study_page()
@require_GET
def analyses(request: HttpRequest, study: Study) -> HttpResponse:
    page = page_of(request, service.analyses_of(study))
    return render(request, "seeds/from_survey/list.html", {"page": page, "plan": plan_of(study)})


@study_page(Role.COORDINATOR)
def new_analysis(request: HttpRequest, study: Study) -> HttpResponse:
    plan, last = required_plan(study), service.analyses_of(study).first()
    initial = {"k": last.k, "p": last.p} if last else {"p": min(0.1, plan.probe_probability)}
    form = AnalysisForm(request.POST or None, initial=initial)
    limits = LimitsForm(request.POST or None, Columns(study).attributes)
    if form.is_valid() and limits.is_valid():
        constraints = dict(limits.cleaned_data)
        try:
            for name in ("excluded", "already_seeded"):
                constraints[name] = split_ids(constraints[name])
            analysis = service.start_analysis(
                study,
                account(request),
                **form.cleaned_data,
                seed=constraints.pop("seed"),
                constraints=constraints,
            )
        except InputError as error:
            form.add_error(None, str(error))
        else:
            return redirect("analysis", study.pk, analysis.pk)
    return render(
        request, "seeds/from_survey/new.html", {"form": form, "limits": limits, "plan": plan}
    )


@study_page()
@require_GET
def results(request: HttpRequest, study: Study, analysis_id: UUID) -> HttpResponse:
    analysis = service.find_analysis(study, analysis_id)
    if analysis.job.result is None:
        return render(request, "seeds/from_survey/waiting.html", {"analysis": analysis})
    shown = presented(analysis, request.GET.get("column", ""))
    return render(request, "seeds/from_survey/results.html", shown)


@study_page(Role.COORDINATOR)
@require_POST
def reproduce(request: HttpRequest, study: Study, analysis_id: UUID) -> HttpResponse:
    again = service.reproduce(service.find_analysis(study, analysis_id), account(request))
    return redirect("analysis", study.pk, again.pk)


@study_page()
@require_GET
def seed_list(request: HttpRequest, study: Study, analysis_id: UUID, kind: str) -> HttpResponse:
    analysis = service.find_analysis(study, analysis_id)
    header, rows = seed_table(analysis, every_method=study.role == Role.COORDINATOR)
    audit(study, account(request), "analysis.export", analysis=str(analysis.pk), kind=kind)
    return table_download(f"{study.name} seeds", header, rows, kind)


@study_page()
@require_GET
def report(request: HttpRequest, study: Study, analysis_id: UUID) -> HttpResponse:
    """One file that needs no server: its charts and its style are inside it."""
    analysis = service.find_analysis(study, analysis_id)
    sheets = [Path(str(finders.find(name))) for name in ("web/site.css", "seeds/results.css")]
    style = "\n".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
    shown = presented(analysis) | {"study": study, "style": style}
    audit(study, account(request), "analysis.export", analysis=str(analysis.pk), kind="report")
    page = render_to_string("seeds/from_survey/report.html", shown).encode()
    return download(f"{study.name} report", "html", page, "text/html; charset=utf-8")
