"""What a campaign forgets of someone who withdraws. Their visits forget their own answers."""

from surveyplan.models import Person
from surveyplan.models.campaigns import CampaignSeed


def erase_for(person: Person) -> None:
    person.observations.update(values={})
    CampaignSeed.objects.filter(visit__person=person).update(trained=False, dropped_out=False)
