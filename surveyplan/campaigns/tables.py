"""A study's campaigns as tables, for coordinators. Those who withdrew have no row."""

from typing import Any

from surveyplan.campaigns.answers import follow_up_answers, seeds_of
from surveyplan.campaigns.delivery import method_at
from surveyplan.campaigns.distances import steps_from
from surveyplan.campaigns.invitations import invitations_of
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.models import Study
from surveyplan.models.campaigns import FollowUp
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.roster import people_by_id

Table = tuple[list[str], list[list[Any]]]


def invitations_table(study: Study) -> Table:
    header = ["campaign", "id", "name", "site", "round", "method", "state", "phone", "replaces"]
    rows = []
    for campaign in study.campaigns.order_by("created_at"):
        invitations = [each for each in invitations_of(campaign) if not each.person.withdrawn]
        ids = {each.seed.pk: each.person.roster_id for each in invitations}
        for each in invitations:
            person, seed = each.person, each.seed
            who = [campaign.name, person.roster_id, person.name, person.site]
            replaces = ids.get(seed.replaces_id or 0, "")
            rows.append([*who, seed.round, seed.method, each.state.value, each.phone, replaces])
    return header, rows


def outcomes_table(study: Study) -> Table:
    """The seeds and answers of each follow-up. One follow-up's rows suit `surveyplan learn`."""
    header = ["campaign", "follow_up", "id", "site", "method", "seed", "adopted", "heard"]
    header += ["heard_from", "steps_from_seed", "weight"]
    rows: list[list[Any]] = []
    for follow_up in FollowUp.objects.filter(campaign__study=study).order_by("pk"):
        campaign, seeds = follow_up.campaign, seeds_of(follow_up)
        answers = sorted(follow_up_answers(follow_up, seeds), key=lambda each: each.number)
        steps = steps_from(current_survey(study), [person.number for person in seeds])
        named = people_by_id(study, (each.heard_from for each in answers))
        sources = {who: kept_person(p).roster_id for who, p in named.items() if not p.withdrawn}
        cells: list[tuple[Any, list[Any]]] = [(person, [1, "", "", "", 0, ""]) for person in seeds]
        for each in answers:
            heard = "" if each.heard is None else int(each.heard)
            told = [int(each.adopted), heard, sources.get(each.heard_from, "")]
            cells.append((each, [0, *told, int(steps[each.number]), round(each.weight, 4)]))
        for person, rest in cells:
            who = [person.roster_id, person.site, method_at(campaign, person.site)]
            rows.append([campaign.name, follow_up.pk, *who, *rest])
    return header, rows
