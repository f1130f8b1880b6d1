"""Starting a campaign, and the page that shows how its invitations stand."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_GET, require_POST

from solver.errors import InputError
from solver.learning.trial import FEWEST_IN_AN_ARM
from surveyplan.campaigns import delivery
from surveyplan.campaigns.access import find_campaign
from surveyplan.campaigns.forms import CampaignForm, MarkForm, RoundForm, TrialForm, WordingForm
from surveyplan.campaigns.invitations import State, invitations_of, tally
from surveyplan.campaigns.presenting import delivery_shown, holders_of
from surveyplan.campaigns.rounds import ask_for_seeds
from surveyplan.campaigns.wording import set_wording, untranslated
from surveyplan.fieldwork.visits.delivery import refresh_visits
from surveyplan.models import Role, Study
from surveyplan.seeds.runs import ANALYSES
from surveyplan.studies.access import study_page
from surveyplan.web.pages import account, page_of, posted_row, way_back


@study_page()
@require_GET
def campaigns(request: HttpRequest, study: Study) -> HttpResponse:
    page = page_of(request, study.campaigns.all(), 20)
    latest = ANALYSES.of(study).filter(job__status="done").first()
    shown = {
        "page": page,
        "rows": [(campaign, tally(invitations_of(campaign))) for campaign in page],
        "unused": latest if latest and not latest.campaigns.exists() else None,
    }
    return render(request, "campaigns/list.html", shown)


@study_page(Role.COORDINATOR)
def new_campaign(request: HttpRequest, study: Study, analysis_id: UUID) -> HttpResponse:
    analysis = ANALYSES.find(study, analysis_id)
    sites = len(delivery.seeds_by_site(analysis))
    form, trial = CampaignForm(request.POST or None), TrialForm(request.POST or None)
    wants_trial = bool(request.POST.get("rival"))
    if not request.headers.get("HX-Request") and form.is_valid():
        try:
            if not wants_trial or trial.is_valid():
                plan = trial.plan() if wants_trial else None
                campaign = delivery.start_campaign(
                    analysis, account(request), trial=plan, **form.cleaned_data
                )
                return redirect("campaign", study.pk, campaign.pk)
        except InputError as error:
            form.add_error(None, str(error))
    shown = {"analysis": analysis, "form": form, "sites": sites, "fewest": 2 * FEWEST_IN_AN_ARM}
    if sites >= 2 * FEWEST_IN_AN_ARM:
        plan = trial.plan() if trial.is_valid() else delivery.TrialPlan("")
        shown |= {"trial": trial, "wants_trial": wants_trial, "detectable": plan.detectable(sites)}
    return render(request, "campaigns/new.html", shown)


@study_page()
@require_GET
def campaign_page(request: HttpRequest, study: Study, campaign_id: UUID) -> HttpResponse:
    campaign = find_campaign(study, campaign_id)
    refresh_visits(study)
    invitations = invitations_of(campaign)
    shown = delivery_shown(campaign, invitations) | {"follow_ups": campaign.follow_ups.all()}
    if study.role == Role.COORDINATOR:
        site = request.GET.get("site")
        listed = [each for each in invitations if site in (None, each.person.site)]
        listed.sort(key=lambda each: each.person.site)
        to_make = delivery.open_visits_of(campaign)
        shown |= {
            "site": site,
            "page": Paginator(listed, 100).get_page(request.GET.get("page")),
            "marks": MarkForm(campaign),
            "holders": holders_of(to_make.filter(form=campaign.invitation_form_id)),
            "team": study.enumerators.filter(active=True).order_by("name"),
            "busy_sites": sorted(set(to_make.values_list("person__site", flat=True))),
            "untranslated": untranslated(campaign),
        }
    return render(request, "campaigns/campaign.html", shown)


def _valid(form: forms.Form) -> dict[str, Any]:
    if not form.is_valid():
        raise InputError(str(next(iter(form.errors.values()))[0]))
    return form.cleaned_data


@study_page(Role.COORDINATOR)
@require_POST
def change(request: HttpRequest, study: Study, campaign_id: UUID) -> HttpResponse:
    campaign, by = find_campaign(study, campaign_id), account(request)
    match request.POST.get("action"):
        case "mark":
            given = _valid(MarkForm(campaign, request.POST))
            delivery.mark_seeds(campaign, given["seeds"], given["state"], by)
        case "train_all":
            ids = [e.seed.pk for e in invitations_of(campaign) if e.state == State.ACCEPTED]
            delivery.mark_seeds(campaign, ids, State.TRAINED, by)
        case "replace":
            ask_for_seeds(campaign, by)
        case "add":
            ask_for_seeds(campaign, by, _valid(RoundForm(request.POST))["more"])
        case "hand_over":
            to = posted_row(request, "enumerator", study.enumerators.all())
            moved = delivery.hand_over(campaign, request.POST.get("site", ""), to, by)
            text = ngettext(
                "%(count)s visit went to %(name)s.", "%(count)s visits went to %(name)s.", moved
            )
            messages.success(request, text % {"count": moved, "name": to.name})
        case "end":
            delivery.end_campaign(campaign, by)
        case _other:
            raise InputError(_("Choose what to do from the campaign’s page."))
    if request.headers.get("Referer"):
        return redirect(way_back(request, study.pk))
    return redirect("campaign", study.pk, campaign.pk)


@study_page(Role.COORDINATOR)
def wording(request: HttpRequest, study: Study, campaign_id: UUID) -> HttpResponse:
    campaign = find_campaign(study, campaign_id)
    form = WordingForm(campaign, request.POST or None)
    if form.is_valid():
        set_wording(campaign, form.wording(), account(request))
        messages.success(request, _("The wording is saved. Phones get it when they next sync."))
        return redirect("campaign", study.pk, campaign.pk)
    return render(request, "campaigns/wording.html", {"campaign": campaign, "form": form})
