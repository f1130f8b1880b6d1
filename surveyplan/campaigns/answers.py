"""What a follow-up has heard so far, from people as the roster has them now."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from surveyplan.campaigns.invitations import invitations_of, sources
from surveyplan.models import Person
from surveyplan.models.campaigns import FollowUp
from surveyplan.studies.identity.people import stands_for


@dataclass
class Answer:
    number: int
    roster_id: str
    site: str
    adopted: bool
    heard: bool | None
    #: A roster id as it was given, or "".
    heard_from: str
    stratum: str
    #: How many people it stands for.
    weight: float = 1.0


def seeds_of(follow_up: FollowUp) -> list[Person]:
    invitations = invitations_of(follow_up.campaign)
    in_time = (each for each in invitations if each.seed.round <= follow_up.last_round)
    return sources(follow_up.campaign, in_time)


def follow_up_answers(follow_up: FollowUp, seeds: list[Person]) -> list[Answer]:
    """One for each person who is no seed. Those who gave none are like their stratum."""
    who = "number", "roster_id", "site"
    rows = follow_up.observations.order_by("pk").values_list(
        "stratum",
        "values",
        "visit__report__values",
        "person__withdrawn",
        *(f"person__{name}" for name in who),
        *(f"person__merged_into__{name}" for name in who),
    )
    answers: dict[int, Answer] = {}
    for stratum, imported, asked, withdrawn, *people in rows:
        person = stands_for(people[:3], withdrawn, None if people[3] is None else people[3:])
        if person and (answer := _answer(person, asked or imported, stratum)):
            earlier = answers.setdefault(answer.number, answer)
            if answer.adopted and not earlier.adopted:
                answers[answer.number] = answer
    sizes = Counter(follow_up.strata)
    # Someone drawn while still to be asked may have become a seed since.
    sizes.subtract(answers.pop(seed.number).stratum for seed in seeds if seed.number in answers)
    answered = Counter(answer.stratum for answer in answers.values())
    for answer in answers.values():
        answer.weight = sizes[answer.stratum] / answered[answer.stratum]
    return list(answers.values())


def _answer(person: list[Any], values: dict[str, str], stratum: str) -> Answer | None:
    if not values:
        return None
    number, roster_id, site = person
    heard = values["heard"] == "yes" if "heard" in values else None
    adopted = values.get("adopted") == "yes"
    return Answer(number, roster_id, site, adopted, heard, values.get("heard_from", ""), stratum)
