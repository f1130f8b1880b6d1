"""An enumerator's visits, as phones, ODK Collect and printed sheets receive them."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from surveyplan.fieldwork.visits.issuing import deal_visits, misplaced, still_to_make
from surveyplan.models import Enumerator, Study
from surveyplan.models.visits import Visit, VisitForm
from surveyplan.studies.bulk import slices
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.revisions import locked
from surveyplan.studies.roster import shown_in_the_field


def refresh_visits(study: Study) -> None:
    """Follow any change in the team, or in where people live."""
    if misplaced(study):
        with locked(study):
            deal_visits(study)


def open_visits(enumerator: Enumerator) -> QuerySet[Visit]:
    study = enumerator.study
    if not study.is_open:
        return Visit.objects.none()
    refresh_visits(study)
    held = still_to_make(study).filter(enumerator=enumerator)
    return held.select_related("form", "person__merged_into").order_by("pk")


def forms_for(enumerator: Enumerator) -> QuerySet[VisitForm]:
    """Also the forms whose visits are all made: ODK Collect may still hold drafts of them."""
    refresh_visits(enumerator.study)
    return VisitForm.objects.filter(pk__in=enumerator.visits.values("form")).order_by("pk")


def deliver_visits(study: Study, visits: Iterable[Visit]) -> list[dict[str, Any]]:
    """Describe the visits for the field, and note that they have left the office."""
    listed = list(visits)
    for part in slices([visit.pk for visit in listed if not visit.delivered]):
        Visit.objects.filter(pk__in=part).update(delivered=True)
    return [_describe(study, visit) for visit in listed]


def _describe(study: Study, visit: Visit) -> dict[str, Any]:
    person = kept_person(visit.person)
    return {
        "id": visit.pk,
        "form": visit.form_id,
        "person": person.roster_id,
        "name": person.name,
        "site": person.site,
        "attributes": shown_in_the_field(person.attributes, also=study.phone_columns),
        "absences": visit.absences,
        "note": visit.note,
        "absent_at": visit.absent_at,
        "come_back": visit.come_back or None,
    }
