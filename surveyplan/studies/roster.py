"""The stored roster: taking people in, and reading them back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import connection
from django.db.models import Count, Max, QuerySet
from django.utils.translation import gettext

from solver.errors import InputError
from surveyplan.models import Enumerator, Person, Study
from surveyplan.models.studies import ID_LENGTH, NAME_LENGTH
from surveyplan.studies.audit import audit
from surveyplan.studies.bulk import insert_rows, slices, update_rows
from surveyplan.studies.revisions import changing

if TYPE_CHECKING:
    from surveyplan.files import RosterRow

FIELD_COLUMNS = ("aliases", "household", "age", "gender")
_MANY = 5000


@dataclass(frozen=True)
class RosterChange:
    people: int
    added: int
    changed: int
    #: Rows passed over because that person has withdrawn consent.
    withdrawn: int


def import_roster(study: Study, rows: "Sequence[RosterRow]", by: User | None) -> RosterChange:
    """Add the new people and correct the known ones, all or nothing.

    No one is removed, and a blank cell leaves what is stored, so a file with a few rows or a
    few columns is a safe way to make a correction.
    """
    _check(rows)
    with changing(study, roster=True) as revision:
        stored = {
            row[0]: row[1:]
            for row in study.people.values_list(
                "roster_id", "pk", "withdrawn", "name", "site", "attributes"
            )
        }
        new: list[tuple[Any, ...]] = []
        changed, withdrawn = [], 0
        for row in rows:
            given = {column: value for column, value in row.attributes.items() if value}
            if row.id not in stored:
                new.append((len(stored) + len(new), row.id, row.name, row.site, given))
                continue
            pk, has_withdrawn, name, site, attributes = stored[row.id]
            corrected = (row.name or name, row.site or site, attributes | given)
            if has_withdrawn:
                withdrawn += 1
            elif corrected != (name, site, attributes):
                changed.append((*corrected, revision, pk))
        columns = ["name", "site", "attributes"]
        insert_rows(Person(study=study, revision=revision), ["number", "roster_id", *columns], new)
        update_rows(Person, [*columns, "revision"], changed)
        if len(new) > _MANY and connection.vendor == "postgresql":
            # Until its own next analysis, the planner would take the study to have almost nobody.
            with connection.cursor() as cursor:
                cursor.execute("ANALYZE surveyplan_person")
        audit(study, by, "roster.import", added=len(new), changed=len(changed))
        return RosterChange(current_people(study).count(), len(new), len(changed), withdrawn)


def _check(rows: "Sequence[RosterRow]") -> None:
    seen = set()
    for row in rows:
        if not 0 < len(row.id) <= ID_LENGTH:
            raise InputError(
                gettext("An id must have 1 to %(id_length)s characters: “%(id)s”.")
                % {"id_length": ID_LENGTH, "id": row.id[:40]}
            )
        if max(len(row.name), len(row.site)) > NAME_LENGTH:
            raise InputError(
                gettext("The name or site of %(id)s is over %(name_length)s characters.")
                % {"id": row.id, "name_length": NAME_LENGTH}
            )
        if row.id in seen:
            raise InputError(
                gettext("The id %(id)s stands twice. Give each person an id of their own.")
                % {"id": row.id}
            )
        seen.add(row.id)


def current_people(study: Study) -> QuerySet[Person]:
    """Everyone on the roster who has not withdrawn and is not a duplicate of someone else."""
    return study.people.filter(withdrawn=False, merged_into=None)


def site_sizes(study: Study) -> dict[str, int]:
    """People by site, in the order of the sites' names. People with no site are under ""."""
    return dict(current_people(study).values_list("site").annotate(Count("pk")).order_by("site"))


def roster_for(enumerator: Enumerator) -> QuerySet[Person]:
    """The people whom an enumerator's device may list."""
    people = current_people(enumerator.study)
    return people.filter(site__in=enumerator.sites) if enumerator.sites else people


def sites_being_listed(study: Study) -> set[str]:
    """The sites whose part of the roster is not complete yet."""
    return set(study.listing_sites.filter(listed_at=None).values_list("name", flat=True))


def site_names(study: Study) -> list[str]:
    """Every site, also those at which no one has been listed yet."""
    return sorted((site_sizes(study).keys() | sites_being_listed(study)) - {""})


def is_site(study: Study, name: str) -> bool:
    """Whether `site_names` has it, or it is "" and someone has no site. It counts nobody."""
    return current_people(study).filter(site=name).exists() or name in sites_being_listed(study)


def columns_of(study: Study) -> list[str]:
    """The roster's columns beyond id, name and site. Its rows are read once for each change."""
    revision = Study.objects.values_list("roster_revision", flat=True).get(pk=study.pk)
    # What is read inside a transaction may yet be rolled back, so it is not kept.
    read = _columns_at.__wrapped__ if connection.in_atomic_block else _columns_at
    return list(read(study.pk, revision))


@lru_cache(maxsize=64)
def _columns_at(study_id: UUID, revision: int) -> tuple[str, ...]:
    keys = (
        "jsonb_object_keys(person.attributes) AS cell(key)"
        if connection.vendor == "postgresql"
        else "json_each(person.attributes) AS cell"
    )
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT DISTINCT cell.key FROM surveyplan_person AS person, {keys}"
            " WHERE person.study_id = %s",
            [study_id.hex],
        )
        return tuple(sorted(key for (key,) in cursor.fetchall()))


def shown_in_the_field(attributes: dict[str, str], also: Sequence[str] = ()) -> dict[str, str]:
    """What tells namesakes apart, and the columns in `also`. No other leaves the office."""
    shown = (*FIELD_COLUMNS, *also)
    return {column: value for column, value in attributes.items() if column in shown}


def next_number(study: Study) -> int:
    """The number of the next person to join the roster. Hold the study's lock."""
    last = study.people.aggregate(last=Max("number"))["last"]
    return 0 if last is None else last + 1


def people_by_id(study: Study, roster_ids: Iterable[str]) -> dict[str, Person]:
    """Those of `roster_ids` that are on the roster."""
    return {
        person.roster_id: person
        for part in slices(list(set(roster_ids)))
        for person in study.people.filter(roster_id__in=part)
    }
