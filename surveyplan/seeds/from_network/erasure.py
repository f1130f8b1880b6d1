"""What a run forgets of someone who withdraws."""

from surveyplan.models import Person
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.from_network.service import FILE_OPTIONS


def erase_for(person: Person) -> None:
    """Take a person out of the costs and cascades that runs have kept."""
    runs = SeedingRun.objects.filter(study=person.study_id, inputs__has_any_keys=FILE_OPTIONS)
    for run in runs.order_by():
        run.inputs.get("costs", {}).pop(person.roster_id, None)
        for cascade in run.inputs.get("cascades", ()):
            if person.roster_id in cascade:
                cascade.remove(person.roster_id)
        run.save(update_fields=["inputs"])
