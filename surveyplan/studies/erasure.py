"""What a study's files forget of someone who withdraws."""

from surveyplan.models import Person
from surveyplan.studies.reference import remove_ties_of


def erase_for(person: Person) -> None:
    remove_ties_of(person)
    # Any waiting file may mention the person, and is easily uploaded again.
    person.study.uploads.all().delete()
