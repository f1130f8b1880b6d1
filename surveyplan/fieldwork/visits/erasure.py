"""What visits forget of someone who withdraws."""

from surveyplan.models import Person
from surveyplan.models.fieldwork import UNTRIED
from surveyplan.models.visits import Visit, VisitReport


def erase_for(person: Person) -> None:
    for report in VisitReport.objects.filter(visit__person=person):
        report.empty()
        report.save()
    person.visits.update(status=Visit.Status.NO_RESPONSE, report=None, **UNTRIED)
