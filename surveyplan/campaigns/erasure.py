"""What a campaign forgets of someone who withdraws. Their visits forget their own answers."""

from surveyplan.campaigns.learning import JOB
from surveyplan.models import Job, Person
from surveyplan.models.campaigns import CampaignSeed


def erase_for(person: Person) -> None:
    observed = person.observations.update(values={})
    estimates = Job.objects.filter(study=person.study_id, kind=JOB, result__has_key="inputs")
    for job in estimates if observed else ():
        # Set against the counts as they are now, these would give the person's answer away.
        job.result = (job.result or {}) | {"inputs": None}
        job.save(update_fields=["result"])
    CampaignSeed.objects.filter(visit__person=person).update(trained=False, dropped_out=False)
