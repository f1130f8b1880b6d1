"""The demo's programme: invitations, a follow-up, and learning p."""

import uuid
from collections.abc import Callable
from typing import Any

import numpy as np
from django.contrib.auth.models import User

from solver.learning.cascades import rising_cascades
from solver.network import Network
from solver.work import Progress, between
from surveyplan.campaigns.adoption import adoption_of
from surveyplan.campaigns.delivery import start_campaign
from surveyplan.campaigns.follow_ups import draw_follow_up
from surveyplan.campaigns.invitations import invitations_of, serving
from surveyplan.campaigns.learning import ask_to_learn
from surveyplan.demo.running import finish
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.fieldwork.visits.delivery import deliver_visits, open_visits
from surveyplan.models import Study
from surveyplan.models.analysis import Analysis
from surveyplan.models.campaigns import FollowUp

OFFER = "chlorine for drinking water"
SAMPLE = 300
#: The share who adopt with no contact, and of the rest, who hear of it from a contact who has.
BACKGROUND, HEARSAY = 0.05, 0.4


def run_campaign(
    user: User, analysis: Analysis, network: Network, p: float, seed: int, progress: Progress
) -> None:
    """It spreads over `network` at the true `p`. One seed declines, for the user to replace."""
    study = analysis.study
    progress(0, "Inviting the seeds")
    campaign = start_campaign(analysis, user, name=OFFER, seed=seed)
    declining = [each.person.roster_id for each in invitations_of(campaign)[1:][-1:]]
    accepts = {"accepts": "yes", "trained": "yes"}
    _visit_everyone(study, lambda who: {"accepts": "no"} if who in declining else accepts)
    seeds = [each.person.roster_id for each in serving(invitations_of(campaign))]
    if not 0 < len(seeds) < network.n:
        return
    progress(0.1, "Following up")
    follow_up = draw_follow_up(campaign, SAMPLE, user)
    _visit_everyone(study, _outcomes(network, seeds, p, seed))
    finish(ask_to_learn(follow_up, user), between(progress, 0.3, 1))


def campaign_summary(analysis: Analysis) -> dict[str, Any] | None:
    if not (follow_up := FollowUp.objects.filter(campaign__analysis=analysis).first()):
        return None
    found = adoption_of(follow_up)
    return {"answered": found["answered"], **found["everyone"], "estimate": found["estimate"]}


def _visit_everyone(study: Study, answers: Callable[[str], dict[str, str]]) -> None:
    for enumerator in study.enumerators.all():
        reports = [
            {"kind": "visit", "uuid": str(uuid.uuid4()), "visit": visit["id"]}
            | {"outcome": "complete", "values": answers(visit["person"])}
            for visit in deliver_visits(study, open_visits(enumerator))
        ]
        record_reports(study, reports, enumerator=enumerator)


def _outcomes(
    network: Network, seeds: list[str], p: float, seed: int
) -> Callable[[str], dict[str, str]]:
    random = np.random.default_rng(seed)
    first = np.isin(np.arange(network.n), network.index_of(seeds))
    reached = next(rising_cascades(network, first, [p], 1, random))[0]
    adopted = reached | (random.random(network.n) < BACKGROUND)
    hears = adopted | (random.random(network.n) < HEARSAY)

    def answers(who: str) -> dict[str, str]:
        person = network.index_of([who])[0]
        told_by = [each for each in network.influencers(person) if reached[each]]
        if not (adopted[person] or (told_by and hears[person])):
            return {"heard": "no"}
        source = {"heard_from": network.labels[told_by[0]]} if told_by else {}
        return {"heard": "yes", "adopted": "yes" if adopted[person] else "no", **source}

    return answers
