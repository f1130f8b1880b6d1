"""Starting a campaign, and keeping track of its seeds."""

import secrets
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass
from typing import Any
from uuid import uuid4

import numpy as np
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from solver.errors import InputError
from solver.learning.trial import detectable_difference, draw_lot
from solver.randomness import stream_key
from surveyplan.campaigns.invitations import State, invitations_of
from surveyplan.campaigns.simple_seeds import simple_seeds
from surveyplan.campaigns.wording import new_form
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.fieldwork.visits.issuing import (
    issue_visits,
    move_visits,
    release_visits,
    reopen_visits,
    still_to_make,
)
from surveyplan.models import Enumerator, Person, Report, Study
from surveyplan.models.analysis import Analysis
from surveyplan.models.campaigns import Campaign, CampaignSeed, Method
from surveyplan.models.visits import Visit, VisitForm, VisitOutcome
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.runs import result_of
from surveyplan.studies.audit import audit
from surveyplan.studies.identity.people import current_ids, kept_person
from surveyplan.studies.revisions import locked
from surveyplan.studies.roster import people_by_id

#: What a coordinator can say of a seed.
MARKS = (
    State.TRAINED,
    State.ACCEPTED,
    State.DECLINED,
    State.NOT_FOUND,
    State.DROPPED_OUT,
    State.INVITED,
)


@dataclass(frozen=True)
class TrialPlan:
    """The simple way to compare with, and what the size of a detectable difference assumes."""

    rival: str
    asked: int = 30
    adoption: float = 0.3
    alike: float = 0.05

    def detectable(self, sites: int) -> float:
        return detectable_difference(sites, self.asked, self.adoption, self.alike)


def recommended_people(analysis: Analysis) -> list[Person]:
    """The analysis's seeds as the roster has them now. One who withdrew leaves a place to fill."""
    ids = result_of(analysis)["seeds"]["recommended"]
    people = people_by_id(analysis.study, ids)
    return [people[who] for who in ids]


def seeds_by_site(analysis: Analysis) -> Counter[str]:
    return Counter(kept_person(person).site for person in recommended_people(analysis))


def start_campaign(
    analysis: Analysis,
    by: User | None,
    *,
    name: str,
    trial: TrialPlan | None = None,
    seed: int | None = None,
) -> Campaign:
    """Invite the analysis's seeds. In a trial, half of their sites get as many simple seeds."""
    study, people = analysis.study, recommended_people(analysis)
    seed = secrets.randbelow(2**63) if seed is None else seed
    lot = None
    if trial:
        lot, people = _draw_arms(analysis, people, trial, seed)
    with locked(study):
        if analysis.campaigns.filter(ended_at=None).exists():
            raise InputError(_("These seeds already have a campaign. End it to start another."))
        campaign = study.campaigns.create(
            analysis=analysis,
            name=name,
            seed=seed,
            trial=lot,
            invitation_form=new_form(study, VisitForm.Kind.INVITATION, name),
            follow_up_form=new_form(study, VisitForm.Kind.FOLLOW_UP, name),
        )
        require_running(campaign)
        invite(campaign, [(person, None) for person in people], round=1)
        record(campaign, by, "start", analysis=str(analysis.pk), seeds=len(people), trial=bool(lot))
    return campaign


def _draw_arms(
    analysis: Analysis, people: list[Person], trial: TrialPlan, seed: int
) -> tuple[dict[str, Any], list[Person]]:
    """Each site's number of seeds is fixed before the lot, so only the way of choosing differs."""
    study, counts = analysis.study, seeds_by_site(analysis)
    random = np.random.default_rng(stream_key(seed, "lot"))
    arms = {
        site: Method.RECOMMENDED.value if first else trial.rival
        for site, first in zip(sorted(counts), draw_lot(len(counts), random), strict=True)
    }
    wanted = {site: count for site, count in counts.items() if arms[site] == trial.rival}
    simple = simple_seeds(current_survey(study), trial.rival, wanted, barred_by(analysis), random)
    found = people_by_id(study, simple)
    kept = [person for person in people if kept_person(person).site not in wanted]
    lot = asdict(trial) | {"arms": arms, "detectable": trial.detectable(len(arms))}
    return lot, kept + [found[who] for who in simple]


def barred_by(analysis: Analysis) -> set[str]:
    limits = Limits(**analysis.constraints)
    now = current_ids(analysis.study, [*limits.excluded, *limits.already_seeded])
    return set(filter(None, now.values()))


def method_at(campaign: Campaign, site: str) -> str:
    return (campaign.trial or {}).get("arms", {}).get(site, Method.RECOMMENDED.value)


def invite(
    campaign: Campaign, people: Sequence[tuple[Person, CampaignSeed | None]], **fields: Any
) -> None:
    """Each person, in the place of the seed beside them, if any. Hold the study's lock."""
    visits = issue_visits(campaign.invitation_form, [person.pk for person, _seed in people])
    CampaignSeed.objects.bulk_create(
        CampaignSeed(
            campaign=campaign,
            visit=visit,
            method=method_at(campaign, kept_person(person).site),
            replaces=replaces,
            **fields,
        )
        for (person, replaces), visit in zip(people, visits, strict=True)
    )


def mark_seeds(campaign: Campaign, seed_ids: Collection[int], state: str, by: User | None) -> None:
    """A coordinator's word on these seeds. An answer given to them is a report like any other."""
    study = campaign.study
    with locked(study):
        chosen = [each for each in invitations_of(campaign) if each.seed.pk in seed_ids]
        if not chosen or len(chosen) < len(set(seed_ids)):
            raise InputError(_("Choose one or more of this campaign’s seeds."))
        if any(each.state == State.WITHDRAWN for each in chosen):
            raise InputError(_("Nothing can be recorded of someone who has withdrawn."))
        seeds = campaign.seeds.filter(pk__in=seed_ids)
        seeds.update(trained=state == State.TRAINED, dropped_out=state == State.DROPPED_OUT)
        visits = Visit.objects.filter(seed__in=seeds)
        if state == State.INVITED:
            require_running(campaign)
            reopen_visits(visits)
        elif state == State.DROPPED_OUT:
            release_visits(visits)
        else:
            reports = [_desk_report(each.seed.visit_id, state, each.phone) for each in chosen]
            record_reports(study, reports, source=Report.Source.DESK, by=by)
        # The state is the person's answer, which the log must not keep after an erasure.
        record(campaign, by, "mark", seeds=sorted(seed_ids))


def _desk_report(visit: int, state: str, phone: str) -> dict[str, Any]:
    report = {"kind": "visit", "uuid": str(uuid4()), "visit": visit}
    if state == State.NOT_FOUND:
        return report | {"outcome": VisitOutcome.NOT_FOUND.value}
    values = {"accepts": "no"} if state == State.DECLINED else {"accepts": "yes", "phone": phone}
    return report | {"outcome": VisitOutcome.COMPLETE.value, "values": values}


def open_visits_of(campaign: Campaign) -> QuerySet[Visit]:
    forms = campaign.invitation_form_id, campaign.follow_up_form_id
    return still_to_make(campaign.study).filter(form__in=forms)


def hand_over(campaign: Campaign, site: str, to: Enumerator, by: User | None) -> int:
    """Give a site's open invitations and follow-up visits to one enumerator. Returns how many."""
    if not to.active or (to.sites and site not in to.sites):
        raise InputError(_("Choose an enumerator who works at that site."))
    with locked(campaign.study):
        others = open_visits_of(campaign).exclude(enumerator=to)
        visits = [
            visit
            for visit in others.select_related("person__merged_into")
            if kept_person(visit.person).site == site
        ]
        move_visits(visits, to)
        record(campaign, by, "reassign", enumerator=to.pk, visits=len(visits))
    return len(visits)


def end_campaign(campaign: Campaign, by: User | None) -> None:
    """Take its visits off every list. What it has recorded stays."""
    with locked(campaign.study):
        released = release_visits(open_visits_of(campaign))
        campaign.ended_at = campaign.ended_at or timezone.now()
        campaign.save(update_fields=["ended_at"])
        record(campaign, by, "end", visits=released)


def require_running(campaign: Campaign) -> None:
    """Before handing out work. Hold the study's lock."""
    campaign.refresh_from_db(fields=["ended_at"])
    if campaign.ended_at:
        raise InputError(_("This campaign has ended, so it hands out no more visits."))
    if not Study.objects.get(pk=campaign.study_id).is_open:
        raise InputError(_("This study is closed, so it hands out no visits. Reopen it first."))


def record(campaign: Campaign, by: User | None, action: str, **detail: Any) -> None:
    audit(campaign.study, by, f"campaign.{action}", campaign=str(campaign.pk), **detail)
