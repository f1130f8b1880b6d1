"""What a listing forgets of someone who withdraws."""

import re

from surveyplan.models import Person


def erase_for(person: Person) -> None:
    # A household's digest would confirm a guess at who was in it.
    if made := re.fullmatch(r"H(\d{4,9})-\d+", person.roster_id):
        person.study.households.filter(number=int(made[1])).update(digest="")
