"""Who named a person who was added to the roster during an interview."""

from collections.abc import Iterable

from surveyplan.models import Person, Study
from surveyplan.studies.identity.people import kept_person


def namers_of(study: Study, added: Iterable[str]) -> dict[str, Person]:
    """For each of these roster ids, a respondent whose report added them, if one is left."""
    wanted, found = set(added), dict[str, int]()
    if not wanted:
        return {}
    # Newest first, so that a phone that asks about the latest additions reads only a few reports.
    reports = study.reports.filter(person__isnull=False).order_by("-pk")
    for namer, entries in reports.values_list("person", "payload__added").iterator(200):
        for entry in entries if isinstance(entries, list) else ():
            if (roster_id := str(entry["id"]).strip()) in wanted:
                found.setdefault(roster_id, namer)
        if len(found) == len(wanted):
            break
    people = study.people.select_related("merged_into").in_bulk(set(found.values()))
    return {roster_id: kept_person(people[pk]) for roster_id, pk in found.items()}
