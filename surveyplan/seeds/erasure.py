"""What runs forget of someone who withdraws."""

from surveyplan.models import Person
from surveyplan.seeds.from_network.service import FILE_OPTIONS


def erase_for(person: Person) -> None:
    """Forget the weight and the cells taken from their row, their cost and their cascades."""
    analyses = person.study.analyses.filter(inputs__isnull=False).order_by().only("inputs")
    for analysis in analyses.iterator(chunk_size=1):
        inputs = analysis.inputs or {}
        columns = [(cells, "") for cells in inputs.get("columns", {}).values()]
        for values, blank in [(inputs["weights"] or [], 0), *columns]:
            if person.number < len(values):
                values[person.number] = blank
        analysis.save(update_fields=["inputs"])
    for run in person.study.seeding_runs.filter(inputs__has_any_keys=FILE_OPTIONS).order_by():
        run.inputs.get("costs", {}).pop(person.roster_id, None)
        for cascade in run.inputs.get("cascades", ()):
            if person.roster_id in cascade:
                cascade.remove(person.roster_id)
        run.save(update_fields=["inputs"])
