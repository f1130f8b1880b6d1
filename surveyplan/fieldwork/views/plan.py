"""The page that makes a plan, and then shows it and tops it up."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from solver.errors import InputError
from solver.survey import theorem_parameters
from surveyplan.fieldwork.assignments.refresh import refresh_if_quick
from surveyplan.fieldwork.forms import PlanForm, TopUpForm, read_waves, wave_words
from surveyplan.fieldwork.plans.opening import design_of, open_plan, plan_of, top_up
from surveyplan.models import Plan, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.roster import current_people, site_sizes
from surveyplan.web.pages import account

#: The plan comes before k is chosen, so the theorem is shown for a lenient case.
EXAMPLE_K, EXAMPLE_LOSS = 10, 0.5


@study_page(Role.COORDINATOR)
def plan(request: HttpRequest, study: Study) -> HttpResponse:
    stored = plan_of(study)
    return _frozen(request, study, stored) if stored else _new(request, study)


def _new(request: HttpRequest, study: Study) -> HttpResponse:
    sites = site_sizes(study)
    proposed: dict[str, object] = {"stratify": len(sites) > 1, **request.GET.dict()}
    if "initial_nodes" in request.GET:
        proposed.setdefault("cap", "")
        proposed["stratify"] = request.GET.get("stratify", "").lower() in ("1", "true", "on")
    form = PlanForm(request.POST or None, initial=proposed)
    if len(sites) < 2:
        del form.fields["stratify"]
    waves = read_waves(form["extra_waves"].value())
    if form.is_valid():
        try:
            open_plan(study, account(request), **form.cleaned_data | {"extra_waves": waves})
        except InputError as error:
            form.add_error(None, str(error))
        else:
            refresh_if_quick(study)
            messages.success(request, "Fieldwork is open.")
            return redirect("progress", study.pk)
    context = {"form": form, "people": sum(sites.values()), "waves": wave_words(waves)}
    return render(request, "fieldwork/new_plan.html", context)


def _frozen(request: HttpRequest, study: Study, plan: Plan) -> HttpResponse:
    if "initial_nodes" in request.POST:
        raise InputError("Fieldwork is already open, so the plan is frozen.")
    form = TopUpForm(request.POST or None, initial=vars(plan))
    if form.is_valid():
        try:
            top_up(study, account(request), **form.changes())
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "The plan is topped up. Only the extra work is handed out.")
            return redirect("progress", study.pk)
    people = max(current_people(study).count(), 2)
    k = min(EXAMPLE_K, people)
    theorem = theorem_parameters(people, k, EXAMPLE_LOSS)
    context = {
        "plan": plan,
        "form": form,
        "waves": wave_words(plan.extra_waves),
        "k": k,
        "theorem": theorem,
        "theorem_met": theorem.met_by(plan.initial_nodes, design_of(plan)),
    }
    return render(request, "fieldwork/plan.html", context)
