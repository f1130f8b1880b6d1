"""Writing visits. Every function here needs the study's lock."""

from collections.abc import Sequence

from django.db.models import Count, QuerySet

from surveyplan.fieldwork.assignments.allocation import Allocator
from surveyplan.models import Enumerator, Study
from surveyplan.models.fieldwork import UNTRIED
from surveyplan.models.visits import Visit, VisitForm
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.roster import site_sizes


def issue_visits(form: VisitForm, people: Sequence[int]) -> list[Visit]:
    """A visit for each of these primary keys, in order."""
    new = [Visit(study_id=form.study_id, form=form, person_id=person) for person in people]
    visits = Visit.objects.bulk_create(new, batch_size=500)
    deal_visits(form.study)
    return visits


def still_to_make(study: Study) -> QuerySet[Visit]:
    return study.visits.filter(status=Visit.Status.OPEN, person__withdrawn=False)


def misplaced(study: Study) -> list[Visit]:
    """The open visits that no one holds who can make them, though someone could."""
    rows = still_to_make(study).values_list(
        "pk", "enumerator", "person__site", "person__merged_into__site"
    )
    if not rows:
        return []
    team = dict(study.enumerators.filter(active=True).values_list("pk", "sites"))
    astray = []
    for pk, holder, own_site, kept_site in rows:
        site = own_site if kept_site is None else kept_site
        if not (holder in team and _covers(team[holder], site)) and (
            holder is not None or any(_covers(sites, site) for sites in team.values())
        ):
            astray.append(pk)
    return list(Visit.objects.select_related("person__merged_into").in_bulk(astray).values())


def _covers(sites: list[str], site: str) -> bool:
    return not sites or site in sites


def deal_visits(study: Study) -> None:
    if not (visits := misplaced(study)):
        return
    loads = dict(still_to_make(study).values_list("enumerator").annotate(Count("pk")))
    allocator = Allocator(study.enumerators.filter(active=True), site_sizes(study), loads)
    _hand_over(visits, [allocator.deal(kept_person(visit.person).site) for visit in visits])


def move_visits(visits: Sequence[Visit], to: Enumerator) -> None:
    _hand_over(visits, [to.pk] * len(visits))


def _hand_over(visits: Sequence[Visit], holders: Sequence[int | None]) -> None:
    for visit, holder in zip(visits, holders, strict=True):
        if visit.enumerator_id not in (None, *visit.former_enumerators):
            visit.former_enumerators.append(visit.enumerator_id)
        visit.enumerator_id, visit.delivered = holder, False
    Visit.objects.bulk_update(visits, ["enumerator", "former_enumerators", "delivered"], 200)


def reopen_visits(visits: QuerySet[Visit]) -> int:
    return visits.update(status=Visit.Status.OPEN, report=None, delivered=False, **UNTRIED)


def release_visits(visits: QuerySet[Visit]) -> int:
    """Take those that are open off the lists. A late report from a phone still counts."""
    return visits.filter(status=Visit.Status.OPEN).update(status=Visit.Status.RELEASED)
