"""Starting a follow-up, and the page that shows what it found."""

from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from solver.errors import InputError
from surveyplan.campaigns.access import find_campaign, find_follow_up
from surveyplan.campaigns.delivery import open_visits_of
from surveyplan.campaigns.follow_ups import close_follow_up, draw_follow_up, import_records
from surveyplan.campaigns.forms import RecordsForm, SampleForm
from surveyplan.campaigns.invitations import invitations_of, tally
from surveyplan.campaigns.learning import ask_to_learn
from surveyplan.campaigns.presenting import adoption_shown, holders_of
from surveyplan.fieldwork.visits.delivery import refresh_visits
from surveyplan.models import Role, Study
from surveyplan.models.campaigns import Campaign, FollowUp
from surveyplan.studies.access import study_page
from surveyplan.studies.roster import current_people, site_sizes
from surveyplan.web.pages import account, page_of

#: Gives adoption to within about five points either way.
_USUAL_SAMPLE = 400


@study_page(Role.COORDINATOR)
def new_follow_up(request: HttpRequest, study: Study, campaign_id: UUID) -> HttpResponse:
    campaign, by, way = find_campaign(study, campaign_id), account(request), request.POST.get("way")
    sample = SampleForm(
        request.POST if way == "sample" else None, initial={"size": _size(campaign)}
    )
    records = RecordsForm(request.POST, request.FILES) if way == "records" else RecordsForm()
    follow_up = None
    try:
        if sample.is_valid():
            follow_up = draw_follow_up(campaign, sample.cleaned_data["size"], by)
        elif records.is_valid():
            follow_up, warnings = import_records(campaign, by, **records.cleaned_data)
            for warning in warnings:
                messages.warning(request, warning)
    except InputError as error:
        (sample if way == "sample" else records).add_error(None, str(error))
    if follow_up:
        return redirect("follow-up", study.pk, campaign.pk, follow_up.pk)
    counts = tally(invitations_of(campaign))
    untrained = counts["trained"] and counts["accepted"]
    shown = {"campaign": campaign, "sample": sample, "records": records, "untrained": untrained}
    return render(request, "campaigns/new_follow_up.html", shown)


def _size(campaign: Campaign) -> int:
    """In a trial, what its detectable difference assumed. Sites outside it are sampled too."""
    wanted = _USUAL_SAMPLE
    if campaign.trial:
        wanted = campaign.trial["asked"] * len(site_sizes(campaign.study))
    return min(wanted, current_people(campaign.study).count())


@study_page()
@require_GET
def follow_up_page(
    request: HttpRequest, study: Study, campaign_id: UUID, follow_up_id: int
) -> HttpResponse:
    follow_up = find_follow_up(study, campaign_id, follow_up_id)
    shown = adoption_shown(follow_up)
    if shown["estimate"]:
        shown["carry"] = urlencode(shown["estimate"]["carry"])
    if study.role == Role.COORDINATOR:
        refresh_visits(study)
        to_make = open_visits_of(follow_up.campaign).filter(observation__follow_up=follow_up)
        listed = to_make.select_related("person", "enumerator")
        shown["holders"] = holders_of(to_make)
        shown["page"] = page_of(request, listed.order_by("person__site", "person__name", "pk"))
    return render(request, "campaigns/follow_up.html", shown)


@study_page(Role.COORDINATOR)
@require_POST
def learn(request: HttpRequest, study: Study, campaign_id: UUID, follow_up_id: int) -> HttpResponse:
    ask_to_learn(find_follow_up(study, campaign_id, follow_up_id), account(request))
    return redirect("follow-up", study.pk, campaign_id, follow_up_id)


@study_page(Role.COORDINATOR)
@require_POST
def close(request: HttpRequest, study: Study, campaign_id: UUID, follow_up_id: int) -> HttpResponse:
    follow_up = find_follow_up(study, campaign_id, follow_up_id)
    close_follow_up(follow_up, account(request))
    if follow_up.source == FollowUp.Source.RECORDS:
        return redirect("campaign", study.pk, campaign_id)
    return redirect("follow-up", study.pk, campaign_id, follow_up_id)
