"""What an analysis forgets of someone who withdraws."""

from surveyplan.models import Person
from surveyplan.models.analysis import Analysis


def erase_for(person: Person) -> None:
    """Forget the weight that analyses took from a person's row of the roster."""
    weighted = Analysis.objects.filter(study=person.study_id, constraints__has_key="weight_column")
    for analysis in weighted.exclude(inputs=None):
        if analysis.inputs and person.number < len(analysis.inputs["weights"]):
            analysis.inputs["weights"][person.number] = 0
            analysis.save(update_fields=["inputs"])
