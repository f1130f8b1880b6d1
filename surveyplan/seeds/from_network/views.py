"""The “Full network” pages: pick a method, run it, read its seeds."""

from dataclasses import asdict
from functools import partial
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from solver.algorithms.catalogue import METHODS, Method, method_named
from surveyplan.models import Role, Study
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.constraints import limits_section, take_limits
from surveyplan.seeds.forms import RunForm
from surveyplan.seeds.from_network import presenting, service
from surveyplan.seeds.from_network.options import sections, starting_values
from surveyplan.seeds.people import whom_to_seed
from surveyplan.seeds.runs import SEEDINGS
from surveyplan.seeds.views import ask, listed, run_page, seed_download, show
from surveyplan.studies.access import study_page
from surveyplan.studies.reference import current_reference
from surveyplan.web.pages import account

# As plain values, since a template would call a `Method` to see what it returns.
_WORDS = {name: asdict(method) for name, method in METHODS.items()}


@study_page()
@require_GET
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    runs = SEEDINGS.of(study).annotate(spread=F("job__result__spread"))
    others = (words for name, words in _WORDS.items() if name != "auto")
    context = {
        "reference": current_reference(study),
        **listed(request, runs, "seeding-run", presenting.title),
        "goals": [(goal, list(some)) for goal, some in groupby(others, lambda one: one["goal"])],
    }
    return render(request, "seeds/from_network/overview.html", context)


@study_page(Role.COORDINATOR)
def new_run(request: HttpRequest, study: Study) -> HttpResponse:
    method = method_named(request.GET.get("method", "auto"))
    values = starting_values(method, SEEDINGS.of(study).first(), whole=False)
    return _ask(request, study, method, values)


@run_page(SEEDINGS, Role.COORDINATOR)
def run_again(request: HttpRequest, run: SeedingRun) -> HttpResponse:
    method = METHODS[run.method]
    return _ask(request, run.study, method, starting_values(method, run, whole=True), run)


def _ask(
    request: HttpRequest,
    study: Study,
    method: Method,
    values: dict[str, Any],
    before: SeedingRun | None = None,
) -> HttpResponse:
    reference, stored = current_reference(study), before.inputs if before else {}
    kept = {name: stored[name] for name in service.FILE_OPTIONS if name in stored}
    parts = sections(method, has_ties=bool(reference), kept=list(kept))
    if method.takes_constraints:
        parts.insert(2, limits_section(study))

    def start(ties: str | None = None, **asked: Any) -> SeedingRun:
        # Quotas for single sites come only through the API, so the form would drop them.
        limits = (before.constraints if before else {}) | take_limits(asked)
        asked |= {name: kept[name] for name in kept if not asked[name]}
        asked |= {"p": ties} if ties not in (None, "same") else {}
        asked |= {"k": None} if asked.get("seeds") else {}
        run = service.start_run(
            study, account(request), method=method.name, constraints=limits, **asked
        )
        for warning in run.warnings:
            messages.warning(request, warning)
        return run

    form, shown = (
        RunForm(request, parts, values),
        {
            "method": _WORDS[method.name],
            "title": presenting.method_title(method.name),
            "reference": reference,
        },
    )
    return ask(request, form, start, "seeding-run", "seeds/from_network/new.html", **shown)


@run_page(SEEDINGS)
@require_GET
def one_run(request: HttpRequest, run: SeedingRun) -> HttpResponse:
    return show(
        request,
        run,
        "seeds/from_network/run.html",
        partial(presenting.presented, run),
        method=_WORDS[run.method],
        title=presenting.method_title(run.method),
        asked=presenting.asked(run),
        facts=presenting.settings_in_words(run),
        can_stop=service.can_stop_early(run),
    )


@run_page(SEEDINGS, Role.COORDINATOR)
@require_POST
def stop(request: HttpRequest, run: SeedingRun) -> HttpResponse:
    service.stop_early(run, account(request))
    return redirect("seeding-run", run.study_id, run.pk)


team_list = seed_download(
    SEEDINGS, "whom to seed", lambda run: whom_to_seed(presenting.seeds_of(run))
)
seed_list = seed_download(SEEDINGS, "full network seeds", presenting.seed_table)
