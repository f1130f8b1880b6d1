"""The page that makes a plan, and then shows it and adds to it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from solver.errors import InputError
from solver.survey import theorem_parameters
from surveyplan.fieldwork.assignments.progress import fieldwork_complete
from surveyplan.fieldwork.assignments.refresh import refresh_if_quick
from surveyplan.fieldwork.forms import WAY_WORDS, PlanForm, TopUpForm, read_waves, wave_words
from surveyplan.fieldwork.plans.opening import design_of, open_plan, top_up
from surveyplan.fieldwork.plans.shares import add_site, site_shares, sites_outside
from surveyplan.models import Plan, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.life import plan_of
from surveyplan.studies.questions.questionnaire import require_confirmed
from surveyplan.studies.roster import current_people, site_sizes, sites_being_listed
from surveyplan.web.pages import account

#: The plan comes before k is chosen, so the theorem is shown for a lenient case.
EXAMPLE_K, EXAMPLE_LOSS = 10, 0.5


@study_page(Role.COORDINATOR)
def plan(request: HttpRequest, study: Study) -> HttpResponse:
    stored = plan_of(study)
    return _frozen(request, study, stored) if stored else _new(request, study)


def _new(request: HttpRequest, study: Study) -> HttpResponse:
    sites, listing = site_sizes(study), sites_being_listed(study)
    people = sum(size for site, size in sites.items() if site not in listing)
    proposed: dict[str, object] = {"way": Plan.Way.ROLLING, "stratify": len(sites) > 1}
    if "initial_nodes" in request.GET:
        proposed["way"] = Plan.Way.WAVES
    proposed |= request.GET.dict()
    if "initial_nodes" in request.GET:
        proposed["stratify"] = request.GET.get("stratify", "").lower() in ("1", "true", "on")
    form = PlanForm(request.POST or None, initial=proposed)
    if len(sites) < 2:
        del form.fields["stratify"]
    if form.is_valid():
        try:
            require_confirmed(study)
            open_plan(study, account(request), **form.settings(study, people))
        except InputError as error:
            form.add_error(None, str(error))
        else:
            refresh_if_quick(study)
            messages.success(request, _("Fieldwork is open."))
            return redirect("progress", study.pk)
    context = {
        "form": form,
        "ways": [(choice, WAY_WORDS[choice.data["value"]]) for choice in form["way"]],
        "people": people,
        "listing": len(listing),
        "waves": wave_words(read_waves(form["extra_waves"].value())),
    }
    return render(request, "fieldwork/new_plan.html", context)


def _frozen(request: HttpRequest, study: Study, plan: Plan) -> HttpResponse:
    if "initial_nodes" in request.POST:
        raise InputError(_("Fieldwork is already open, so the plan is frozen."))
    outside = sites_outside(plan) if plan.by_site and not plan.population else []
    if (site := request.POST.get("add_site")) is not None:
        if site in outside:
            add_site(study, site, account(request))
            if site_shares(study)[site].size:
                messages.success(request, _("The site has joined, with its share of what is left."))
            else:
                messages.warning(
                    request, _("No interviews are left for that site. Add some below.")
                )
        return redirect(request.path)
    form = TopUpForm(request.POST or None, initial=vars(plan))
    if plan.by_site:
        del form.fields["wave_size"]
    if form.is_valid():
        try:
            top_up(study, account(request), **form.changes())
        except InputError as error:
            form.add_error(None, str(error))
        else:
            if fieldwork_complete(study):
                messages.warning(request, _("The plan is saved, but it calls for no more visits."))
            else:
                messages.success(request, _("The plan is topped up."))
            return redirect("progress", study.pk)
    people = max(current_people(study).count(), 2)
    k = min(EXAMPLE_K, people)
    theorem = theorem_parameters(people, k, EXAMPLE_LOSS)
    context = {
        "plan": plan,
        "way_words": WAY_WORDS[Plan.Way(plan.way)],
        "outside": outside,
        "form": form,
        "waves": wave_words(plan.extra_waves),
        "k": k,
        "needs": (theorem.initial_nodes, theorem.rounds, theorem.cap),
        "theorem_met": theorem.met_by(plan.initial_nodes, design_of(plan)),
    }
    return render(request, "fieldwork/plan.html", context)
