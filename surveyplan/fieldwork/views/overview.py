"""A study's overview: what is done, and what comes next."""

from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from surveyplan.fieldwork.assignments.progress import Progress, fieldwork_totals
from surveyplan.fieldwork.assignments.refresh import refresh_if_quick
from surveyplan.models import Plan, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.life import plan_of
from surveyplan.studies.questions.questionnaire import questions_confirmed
from surveyplan.studies.roster import current_people, sites_being_listed
from surveyplan.templatetags.figures import whole


@dataclass
class Step:
    title: str
    done: bool
    #: Why it is needed, and how it stands once it is done.
    why: str
    outcome: str
    route: str
    button: str
    for_planners: bool = False


@study_page()
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    refresh_if_quick(study)
    plan, progress = plan_of(study), fieldwork_totals(study)
    steps = [*_preparation(study, plan), *_programme(study, plan, progress)]
    # A step that was passed over, such as unfinished fieldwork, no longer leads once seeds exist.
    last_done = max((at for at, step in enumerate(steps) if step.done and plan), default=-1)
    context = {
        "plan": plan,
        "progress": progress,
        "steps": [(step, step.for_planners or study.role == Role.COORDINATOR) for step in steps],
        "next": next((step for step in steps[last_done + 1 :] if not step.done), None),
        "to_review": study.reports.filter(needs_review=True).count()
        + study.people.filter(unconfirmed=True).count(),
    }
    return render(request, "fieldwork/overview.html", context)


def _preparation(study: Study, plan: Plan | None) -> list[Step]:
    people, listing = current_people(study).count(), sites_being_listed(study)
    enumerators = study.enumerators.filter(active=True).count()
    roster = Step(
        _("List the people"),
        people > 0 and not listing,
        _("The survey draws from a list of everyone. Upload one, or have your team make it."),
        _("People on the roster: %(count)s.") % {"count": whole(people)},
        "roster",
        _("Roster"),
    )
    questions = Step(
        _("Write the questions"),
        bool(plan) or questions_confirmed(study),
        _("Decide what enumerators ask, and put the consent text in your own words."),
        _("The questions and the consent text are set."),
        "questionnaire",
        _("Questions"),
    )
    team = Step(
        _("Form the team"),
        enumerators > 0,
        _("Add the enumerators who will interview, and set up their phones."),
        _("Enumerators: %(count)s.") % {"count": enumerators},
        "enumerators",
        _("Enumerators"),
    )
    if not listing:
        return [roster, questions, team]
    roster.why = _("Sites still being listed: %(count)s.") % {"count": len(listing)}
    roster.route, roster.button = "listing", _("Household listing")
    return [questions, team, roster]


def _programme(study: Study, plan: Plan | None, progress: Progress) -> list[Step]:
    return [
        Step(
            _("Make a plan"),
            bool(plan),
            _("Say how many interviews you can afford, and see what they will buy."),
            _("The plan is open, and can be given more interviews."),
            "plan" if plan else "planning",
            _("Plan") if plan else _("Budget planner"),
            for_planners=not plan,
        ),
        Step(
            _("Do the interviews"),
            progress.finished,
            _("Each answer points to the next people to visit. See whether anything holds it up."),
            _("Fieldwork is finished."),
            "progress",
            _("Progress"),
        ),
        Step(
            _("Choose the seeds"),
            study.analyses.filter(job__status="done").exists(),
            _("Seeds are the few people who get the programme first, and pass it on."),
            _("See whom to seed, and how far it should spread."),
            "analyses",
            _("Results"),
            for_planners=True,
        ),
        Step(
            _("Invite them, and follow up"),
            study.campaigns.filter(follow_ups__isnull=False).exists(),
            _("Record who agrees and is trained. Later, ask a sample how far it has spread."),
            _("Compare what happened with what was forecast."),
            "campaigns",
            _("Campaigns"),
            for_planners=True,
        ),
    ]
