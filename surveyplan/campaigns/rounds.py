"""Further seeds: for those who dropped out, and in later rounds."""

from collections import Counter
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from solver.errors import InputError
from solver.randomness import stream_key
from solver.work import Progress
from surveyplan import jobs
from surveyplan.campaigns.delivery import barred_by, invite, method_at, record, require_running
from surveyplan.campaigns.invitations import Invitation, invitations_of
from surveyplan.campaigns.simple_seeds import simple_seeds
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.models import Job, Person
from surveyplan.models.campaigns import Campaign, CampaignSeed, Method
from surveyplan.seeds.from_survey.continuing import next_seeds
from surveyplan.studies.revisions import locked
from surveyplan.studies.roster import people_by_id

JOB = "campaign_seeds"


def ask_for_seeds(campaign: Campaign, by: User | None, more: int | None = None) -> Job:
    """Queue the choice of a new round of `more` seeds, or else of one for each empty place.

    In a trial, `more` is the number for each of its sites, so that the arms stay alike.
    """
    with locked(campaign.study):
        require_running(campaign)
        if Job.objects.filter(kind=JOB, study=campaign.study, status__in=Job.OPEN).exists():
            raise InputError(_("Seeds are being chosen now. Wait for them first."))
        if not more and not any(each.vacant for each in invitations_of(campaign)):
            raise InputError(_("No seed needs replacing."))
        job = jobs.start(JOB, study=campaign.study, user=by, campaign=str(campaign.pk), more=more)
        campaign.job = job
        campaign.save(update_fields=["job"])
        record(campaign, by, "add" if more else "replace", more=more)
    return job


def add_seeds(campaign: Campaign, job: Job, progress: Progress) -> dict[str, Any]:
    if done := campaign.seeds.filter(chosen_by=job).count():
        return {"wanted": done, "invited": done}
    more, invitations = job.params["more"], invitations_of(campaign)
    vacant = [] if more else [each for each in invitations if each.vacant]
    if campaign.trial:
        lost = Counter(each.person.site for each in vacant)
        counts = dict.fromkeys(campaign.trial["arms"], more) if more else lost
        wanted, ids = sum(counts.values()), _by_arm(campaign, invitations, counts, progress)
    else:
        wanted = more or len(vacant)
        ids = _next_best(campaign, invitations, wanted, None, progress)
    progress(1, gettext_noop("Sending the invitations"))
    with locked(campaign.study):
        require_running(campaign)
        people = people_by_id(campaign.study, ids)
        chosen = [people[who] for who in ids]
        last = max(each.seed.round for each in invitations)
        if more:
            invite(campaign, [(person, None) for person in chosen], round=last + 1, chosen_by=job)
        else:
            # An answer may have come in since, and filled a place.
            still = {each.seed.pk for each in invitations_of(campaign) if each.vacant}
            vacant = [each for each in vacant if each.seed.pk in still]
            wanted = len(vacant)
            invite(campaign, _paired(chosen, vacant, campaign), round=last, chosen_by=job)
        return {"wanted": wanted, "invited": campaign.seeds.filter(chosen_by=job).count()}


def _next_best(
    campaign: Campaign,
    invitations: list[Invitation],
    count: int,
    sites: dict[str, int] | None,
    progress: Progress,
) -> list[str]:
    """Those still to be asked count as accepting, or their own neighbours would be chosen."""
    if not count:
        return []
    holding = {each.person.roster_id for each in invitations if each.holds_place}
    gone = {each.person.roster_id for each in invitations} - holding
    return next_seeds(
        campaign.analysis,
        count,
        accepted=sorted(holding),
        excluded=sorted(gone),
        sites=sites,
        progress=progress,
    )


def _by_arm(
    campaign: Campaign, invitations: list[Invitation], counts: dict[str, int], progress: Progress
) -> list[str]:
    assert campaign.trial
    ours = {s: n for s, n in counts.items() if method_at(campaign, s) == Method.RECOMMENDED}
    theirs = {site: count for site, count in counts.items() if site not in ours}
    barred = barred_by(campaign.analysis) | {each.person.roster_id for each in invitations}
    random = np.random.default_rng(stream_key(campaign.seed, f"simple/{len(invitations)}"))
    survey = current_survey(campaign.study)
    return [
        *_next_best(campaign, invitations, sum(ours.values()), ours, progress),
        *simple_seeds(survey, campaign.trial["rival"], theirs, barred, random),
    ]


def _paired(
    chosen: list[Person], vacant: list[Invitation], campaign: Campaign
) -> list[tuple[Person, CampaignSeed | None]]:
    """Each new seed with a place in their own site, and outside a trial the rest with any."""
    pairs: list[tuple[Person, CampaignSeed | None]] = []
    elsewhere = []
    for person in chosen:
        if place := next((each for each in vacant if each.person.site == person.site), None):
            vacant.remove(place)
            pairs.append((person, place.seed))
        elif not campaign.trial:
            elsewhere.append(person)
    return pairs + [(person, each.seed) for person, each in zip(elsewhere, vacant, strict=False)]
