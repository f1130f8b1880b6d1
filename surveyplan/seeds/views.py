"""What the pages of every kind of run share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.files.downloads import table_download
from surveyplan.models import Study
from surveyplan.models.runs import Run
from surveyplan.seeds.forms import RunForm
from surveyplan.seeds.people import Table
from surveyplan.seeds.runs import Runs, job_of
from surveyplan.studies.access import View, study_page
from surveyplan.web.pages import account, page_of


def run_page(runs: Runs, *roles: str) -> Callable[[View], View]:
    """`study_page`, for a view that takes one of the study's runs."""

    def decorate(view: View) -> View:
        @study_page(*roles)
        @wraps(view)
        def page(request: HttpRequest, study: Study, **arguments: Any) -> Any:
            return view(request, runs.find(study, arguments.pop(f"{runs.noun}_id")), **arguments)

        return page

    return decorate


def ask(
    request: HttpRequest,
    form: RunForm,
    start: Callable[..., Any],
    route: str,
    template: str,
    **shown: Any,
) -> HttpResponse:
    """Show the form, or `start` a run with its values and go to that run's `route`."""
    if form.is_valid():
        try:
            run = start(**form.cleaned_data)
        except InputError as error:
            form.add_error(None, str(error))
            if request.FILES:
                form.add_error(None, _("Choose the file again before you go on."))
        else:
            return redirect(route, run.study_id, run.pk)
    return render(request, template, shown | {"form": form})


def show(
    request: HttpRequest,
    run: Any,
    template: str,
    present: Callable[[], dict[str, Any]],
    **shown: Any,
) -> HttpResponse:
    """A run's page, which extends seeds/run.html. `present` is called once there is a result."""
    job = job_of(run)
    shown |= {"run": run, "job": job, "result": job.result}
    return render(request, template, shown | (present() if job.result else {}))


def listed(
    request: HttpRequest, runs: QuerySet[Any], route: str, title: Callable[[Any], str]
) -> dict[str, Any]:
    """For seeds/parts/runs.html."""
    page = page_of(request, runs, 20)
    return {"page": page, "link": route, "runs": [(run, job_of(run), title(run)) for run in page]}


def seed_download(runs: Runs, name: str, table: Callable[[Any], Table]) -> View:
    @run_page(runs)
    def seed_list(request: HttpRequest, run: Run, kind: str) -> HttpResponse:
        header, rows = table(run)
        runs.audit(run, account(request), "export", kind=kind)
        return table_download(f"{run.study.name} {name}", header, rows, kind)

    return seed_list
