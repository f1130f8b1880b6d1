"""What runs forget of someone who withdraws."""

from surveyplan.models import Person
from surveyplan.seeds.from_network.service import FILE_OPTIONS


def erase_for(person: Person) -> None:
    """Forget the weight taken from their row of the roster, their cost and their cascades."""
    for analysis in person.study.analyses.filter(constraints__has_key="weight_column"):
        if analysis.inputs and person.number < len(analysis.inputs["weights"]):
            analysis.inputs["weights"][person.number] = 0
            analysis.save(update_fields=["inputs"])
    for run in person.study.seeding_runs.filter(inputs__has_any_keys=FILE_OPTIONS).order_by():
        run.inputs.get("costs", {}).pop(person.roster_id, None)
        for cascade in run.inputs.get("cascades", ()):
            if person.roster_id in cascade:
                cascade.remove(person.roster_id)
        run.save(update_fields=["inputs"])
