"""Taking listed households in. Each member becomes a row of the roster, with an id made here."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Max
from rest_framework import serializers

from solver.errors import InputError
from surveyplan.errors import first_problem
from surveyplan.fieldwork.listing.duplicates import note_duplicates
from surveyplan.fieldwork.listing.payloads import HouseholdSerializer, columns_of
from surveyplan.fieldwork.reports.payloads import Receipt, digest_of
from surveyplan.files.cells import clean
from surveyplan.files.spelling import similar
from surveyplan.models import Enumerator, Person, Study
from surveyplan.models.listing import Household, Site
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
    receipts, listed = [], []
    with changing(study, roster=True) as revision:
        for payload in payloads:
            try:
                sent, digest = HouseholdSerializer().run_validation(payload), digest_of(payload)
            except serializers.ValidationError as error:
                receipts.append(Receipt.rejection(payload, InputError(first_problem(error.detail))))
            except InputError as error:
                receipts.append(Receipt.rejection(payload, error))
            else:
                retry = study.households.filter(uuid=sent["uuid"], digest__in=(digest, "")).exists()
                if not retry:
                    listed.append(_store(study, sent, digest, enumerator, revision))
                receipts.append(Receipt(str(payload["uuid"]), "duplicate" if retry else "accepted"))
        note_duplicates(study, listed)
        if by and listed:
            audit(study, by, "listing.record", households=len(listed))
    return receipts


def _store(
    study: Study, sent: dict[str, Any], digest: str, enumerator: Enumerator | None, revision: int
) -> list[Person]:
    last = study.households.aggregate(last=Max("number"))["last"] or 0
    site = _site(study, clean(sent["site"]))
    household = Household(
        study=study, site=site, number=last, uuid=sent["uuid"], digest=digest, enumerator=enumerator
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
            attributes=columns_of(sent, member, str(household)),
            revision=revision,
        )
        for place, member in enumerate(sent["members"])
    )


def _site(study: Study, name: str) -> Site:
    """A household from an unknown site is kept too, and the site then shows on the page."""
    name = similar(name, study.listing_sites.values_list("name", flat=True)) or name
    return study.listing_sites.get_or_create(name=name)[0]
