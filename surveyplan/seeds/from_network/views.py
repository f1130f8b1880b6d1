"""The “Full network” pages: pick a method, run it, read its seeds."""

from dataclasses import asdict
from itertools import groupby
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from solver.algorithms.catalogue import METHODS, Method, method_named
from solver.errors import InputError
from surveyplan.files.downloads import table_download
from surveyplan.models import Role, Study
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.from_network import presenting, results, service
from surveyplan.seeds.from_network.forms import RunForm, starting_values
from surveyplan.seeds.from_survey.forms import LimitsForm
from surveyplan.seeds.groups import Columns
from surveyplan.studies.access import study_page
from surveyplan.studies.audit import audit
from surveyplan.studies.reference import current_reference
from surveyplan.web.pages import account, page_of

# As plain values, since a template would call a `Method` to see what it returns.
_WORDS = {name: asdict(method) for name, method in METHODS.items()}


@study_page()
@require_GET
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    page = page_of(request, service.runs_of(study).annotate(spread=F("job__result__spread")), 10)
    others = (words for name, words in _WORDS.items() if name != "auto")
    context = {
        "reference": current_reference(study),
        "page": page,
        "runs": [(run, _WORDS[run.method]) for run in page],
        "goals": [(goal, list(some)) for goal, some in groupby(others, lambda one: one["goal"])],
    }
    return render(request, "seeds/from_network/overview.html", context)


@study_page(Role.COORDINATOR)
def new_run(request: HttpRequest, study: Study) -> HttpResponse:
    method = method_named(request.GET.get("method", "auto"))
    values = starting_values(method, service.runs_of(study).first(), whole=False)
    return _ask(request, study, method, values)


@study_page(Role.COORDINATOR)
def run_again(request: HttpRequest, study: Study, run_id: UUID) -> HttpResponse:
    run = service.find_run(study, run_id)
    method = METHODS[run.method]
    return _ask(request, study, method, starting_values(method, run, whole=True), run)


def _ask(
    request: HttpRequest,
    study: Study,
    method: Method,
    values: dict[str, Any],
    before: SeedingRun | None = None,
) -> HttpResponse:
    reference, posted = current_reference(study), request.POST or None
    form = RunForm(method, posted, request.FILES or None, has_ties=bool(reference), initial=values)
    stored = before.inputs if before else {}
    kept = {name: stored[name] for name in service.FILE_OPTIONS if name in stored}
    for name in kept:
        form.fields[name].required = False
        form.fields[name].help_text = "Choose no file, and that of the earlier run is used again."
    limits = None
    if method.takes_constraints:
        limits = LimitsForm(posted, Columns(study).attributes)
        limits.initial = values
        del limits.fields["seed"]
    if form.is_valid() and (limits is None or limits.is_valid()):
        arguments = form.arguments()
        arguments |= {name: kept[name] for name in kept if name not in arguments["files"]}
        if limits is not None:
            # Quotas for single sites come only through the API, so the form would drop them.
            arguments["constraints"] = (before.constraints if before else {}) | limits.cleaned_data
        try:
            run, warnings = service.start_run(study, account(request), **arguments)
        except InputError as error:
            again = " Choose the file again before you go on." if request.FILES else ""
            form.add_error(None, f"{error}{again}")
        else:
            for warning in warnings:
                messages.warning(request, warning)
            return redirect("seeding-run", study.pk, run.pk)
    context = {
        "method": _WORDS[method.name],
        "reference": reference,
        "form": form,
        "limits": limits,
        "limited": limits and any(field.value() for field in limits),
    }
    return render(request, "seeds/from_network/new.html", context)


@study_page()
@require_GET
def one_run(request: HttpRequest, study: Study, run_id: UUID) -> HttpResponse:
    run = service.find_run(study, run_id)
    context = {
        "run": run,
        "method": _WORDS[run.method],
        "assumptions": presenting.assumptions(run),
        "can_stop": service.can_stop_early(run),
    }
    if result := run.job.result:
        context |= {
            "result": result,
            "share": result["spread"] / result["people"],
            "rows": presenting.named_rows(run),
            "chart": presenting.reach_chart(result),
            "answers": results.answers(result),
            "assurance": results.assurance(result),
        }
    return render(request, "seeds/from_network/run.html", context)


@study_page(Role.COORDINATOR)
@require_POST
def stop(request: HttpRequest, study: Study, run_id: UUID) -> HttpResponse:
    service.stop_early(service.find_run(study, run_id), account(request))
    return redirect("seeding-run", study.pk, run_id)


@study_page()
@require_GET
def seed_list(request: HttpRequest, study: Study, run_id: UUID, kind: str) -> HttpResponse:
    run = service.find_run(study, run_id)
    header, rows = presenting.seed_table(run)
    audit(study, account(request), "seeding.export", run=str(run.pk), kind=kind)
    return table_download(f"{study.name} full network seeds", header, rows, kind)
