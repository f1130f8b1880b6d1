"""Adoption beside the forecast: in all, by site, by distance from a seed, and by a trial's arms.

Every figure is a share of the people who are not seeds.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from solver.learning.shares import Share, share_of
from solver.learning.trial import LEVEL, compare_arms
from surveyplan.campaigns.answers import Answer, follow_up_answers, seeds_of
from surveyplan.campaigns.delivery import method_at, recommended_people
from surveyplan.campaigns.distances import FAR, steps_from
from surveyplan.campaigns.invitations import invitations_of, serving
from surveyplan.campaigns.learning import estimate_of
from surveyplan.fieldwork.reports.survey import Survey, current_survey
from surveyplan.fieldwork.visits.issuing import still_to_make
from surveyplan.models import Role
from surveyplan.models.campaigns import Campaign, FollowUp, Method
from surveyplan.seeds.groups import SMALLEST_GROUP, unpack_chances
from surveyplan.seeds.runs import result_of
from surveyplan.studies.identity.people import current_numbers, kept_person
from surveyplan.studies.roster import people_by_id


@dataclass(frozen=True)
class Group:
    people: int
    seeds: int
    #: None where too few answered to show.
    adopted: Share | None
    #: The share that the analysis expected its seeds to reach, if it said.
    forecast: float | None


def adoption_of(follow_up: FollowUp) -> dict[str, Any]:
    """For pages and REST. A planner is shown no share that rests on only a few answers."""
    campaign = follow_up.campaign
    study, seeds = campaign.study, seeds_of(follow_up)
    answers, survey = follow_up_answers(follow_up, seeds), current_survey(study)
    n, numbers = len(survey.ids), [person.number for person in seeds]
    is_seed, steps = np.isin(np.arange(n), numbers), steps_from(survey, numbers)
    others = (current_numbers(study, n) == np.arange(n)) & ~is_seed
    chances, fewest = _forecast(campaign, survey), SMALLEST_GROUP * (study.role == Role.PLANNER)

    def groups(codes: np.ndarray, count: int) -> list[Group]:
        given = defaultdict(list)
        for answer in answers:
            given[codes[answer.number]].append(answer)
        people, seeded = (np.bincount(codes[mask], minlength=count) for mask in (others, is_seed))
        expected = np.bincount(codes[others], chances[others], count) / np.maximum(people, 1)
        return [
            Group(
                int(people[code]),
                int(seeded[code]),
                _share(given[code], "adopted", fewest),
                None if np.isnan(expected[code]) or not people[code] else float(expected[code]),
            )
            for code in range(count)
        ]

    sites = dict(zip(survey.site_names, groups(survey.sites, len(survey.site_names)), strict=True))
    recommended = {kept_person(each).number for each in recommended_people(campaign.analysis)}
    served = {each.person.number for each in serving(invitations_of(campaign))} & set(numbers)
    strata = {answer.stratum for answer in answers}
    return {
        "drawn": follow_up.observations.count(),
        "answered": len(answers),
        "to_visit": still_to_make(study).filter(observation__follow_up=follow_up).count(),
        # A stratum in which no one has answered is left out of every share.
        "unrepresented": sum(size for name, size in follow_up.strata.items() if name not in strata),
        "everyone": asdict(groups(np.zeros(n, np.int64), 1)[0]),
        "heard": _plain(_share(answers, "heard", fewest)),
        "heard_from": _heard_from(follow_up, answers, set(numbers), fewest),
        "same_seeds": recommended == served,
        "by_site": [
            {"site": site, "method": method_at(campaign, site), **asdict(group)}
            for site, group in sites.items()
            if group.people
        ],
        "by_distance": [
            {"steps": far, **asdict(group)}
            for far, group in enumerate(groups(steps, FAR + 1))
            if group.people
        ],
        "trial": _trial(campaign, answers),
        "estimate": estimate_of(follow_up, seeds, answers) if len(answers) >= fewest else None,
    }


def _plain(share: Share | None) -> dict[str, Any] | None:
    return asdict(share) if share else None


def _share(answers: Sequence[Answer], name: str, fewest: int = 0) -> Share | None:
    given = [each for each in answers if getattr(each, name) is not None]
    if len(given) < fewest:
        return None
    return share_of([getattr(each, name) for each in given], [each.weight for each in given])


def _forecast(campaign: Campaign, survey: Survey) -> np.ndarray:
    """Each person's chance, by number. NaN where the analysis says nothing that applies."""
    result, chances = result_of(campaign.analysis), np.zeros(len(survey.ids))
    if result["forecast"]["expected"] is None:
        return chances + np.nan
    stored = unpack_chances(result["chances"])
    chances[: len(stored)] = stored
    rival = np.array([method_at(campaign, s) != Method.RECOMMENDED for s in survey.site_names])
    chances[rival[survey.sites]] = np.nan
    # A recommended seed who did not serve was certain only as a seed.
    chances[[person.number for person in recommended_people(campaign.analysis)]] *= 0
    return chances


def _heard_from(
    follow_up: FollowUp, answers: list[Answer], seeds: set[int], fewest: int
) -> dict[str, float] | None:
    """Of those who had heard, the shares who name a seed, someone else, and no one."""
    heard = [each for each in answers if each.heard]
    if follow_up.source != FollowUp.Source.SAMPLE or len(heard) < max(fewest, 1):
        return None
    named = people_by_id(follow_up.campaign.study, (each.heard_from for each in heard))
    weights: Counter[str] = Counter()
    for each in heard:
        person = named.get(each.heard_from)
        source = "seed" if person and kept_person(person).number in seeds else "other"
        weights[source if person else "no_one"] += each.weight  # type: ignore[assignment]
    return {key: weights[key] / weights.total() for key in ("seed", "other", "no_one")}


def _trial(campaign: Campaign, answers: list[Answer]) -> dict[str, Any] | None:
    """Sites count as the lot fell, whoever served in them. One with no answers is left out."""
    if not campaign.trial:
        return None
    arms, given = campaign.trial["arms"], defaultdict(list)
    for answer in answers:
        given[answer.site].append(answer)
    shares = {site: share for site in sorted(arms) if (share := _share(given[site], "adopted"))}
    found = compare_arms(
        [share.value for share in shares.values()],
        [arms[site] == Method.RECOMMENDED for site in shares],
    )
    return {
        "rival": campaign.trial["rival"],
        "detectable": campaign.trial["detectable"],
        "sites": len(arms),
        "sites_compared": len(shares),
        "result": found
        and {
            "recommended": found.first,
            "simple": found.second,
            "difference": found.difference,
            "ci95": list(found.ci95),
            "p_value": found.p_value,
            "beyond_chance": found.p_value <= LEVEL,
        },
    }
