"""Taking listed households in. Each member becomes a row of the roster, with an id made here."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Max
from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.fieldwork.listing.duplicates import find_namesakes, note_duplicates
from surveyplan.fieldwork.listing.payloads import HouseholdSerializer, roster_cells
from surveyplan.fieldwork.reports.payloads import Receipt, digest_of
from surveyplan.files.cells import clean
from surveyplan.files.spelling import similar
from surveyplan.models import Enumerator, Person, Study
from surveyplan.models.listing import Household
from surveyplan.studies.audit import audit
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import next_number


def record_households(
    study: Study,
    payloads: Sequence[Any],
    *,
    enumerator: Enumerator | None = None,
    by: User | None = None,
) -> list[Receipt]:
    """Store each household that can be read, and give a receipt for every one, in order."""
    read = [_read(payload) for payload in payloads]
    names: defaultdict[str, list[str]] = defaultdict(list)
    for sent in read:
        if isinstance(sent, dict):
            names[_site_name(study, sent)] += (clean(each["name"]) for each in sent["members"])
    namesakes = find_namesakes(study, names)

    receipts, listed = [], []
    with changing(study, roster=True) as revision:
        for payload, sent in zip(payloads, read, strict=True):
            if isinstance(sent, Receipt):
                receipts.append(sent)
                continue
            copies = study.households.filter(uuid=sent["uuid"], digest__in=(sent["digest"], ""))
            if not (retry := copies.exists()):
                listed.append(_store(study, sent, enumerator, revision))
            receipts.append(Receipt(str(payload["uuid"]), "duplicate" if retry else "accepted"))
        note_duplicates(study, listed, namesakes)
        if by and listed:
            audit(study, by, "listing.record", households=len(listed))
    return receipts


def _read(payload: Any) -> dict[str, Any] | Receipt:
    try:
        return HouseholdSerializer().run_validation(payload) | {"digest": digest_of(payload)}
    except serializers.ValidationError as error:
        return Receipt.rejection(payload, InputError(first_problem(error.detail)))
    except InputError as error:
        return Receipt.rejection(payload, error)


def _store(
    study: Study, sent: dict[str, Any], enumerator: Enumerator | None, revision: int
) -> list[Person]:
    last = study.households.aggregate(last=Max("number"))["last"] or 0
    site = study.listing_sites.get_or_create(name=_site_name(study, sent))[0]
    household = Household(
        study=study,
        site=site,
        number=last,
        uuid=sent["uuid"],
        digest=sent["digest"],
        enumerator=enumerator,
    )
    ids: list[str] = []
    # An uploaded roster may already use ids of this shape.
    while not ids or study.people.filter(roster_id__in=ids).exists():
        household.number += 1
        ids = [f"{household}-{place + 1}" for place in range(len(sent["members"]))]
    household.save()
    first = next_number(study)
    return Person.objects.bulk_create(
        Person(
            study=study,
            number=first + place,
            roster_id=ids[place],
            name=clean(member["name"]),
            site=site.name,
            attributes=roster_cells(sent, member, str(household)),
            revision=revision,
        )
        for place, member in enumerate(sent["members"])
    )


def _site_name(study: Study, sent: dict[str, Any]) -> str:
    """A household from an unknown site is kept too, and the site then shows on the page."""
    name = clean(sent["site"])
    return similar(name, study.listing_sites.values_list("name", flat=True)) or name
