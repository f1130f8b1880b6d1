"""The roster as a device keeps it: a first download in pages, and then only what changed."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Q

from surveyplan.models import Enumerator, Study
from surveyplan.studies.places import home_of
from surveyplan.studies.roster import people_by_id, roster_for, shown_in_the_field

PAGE_SIZE = 2000


class Cursor(NamedTuple):
    #: The study and sites that the device's copy covers.
    scope: int
    #: The revision when its first download began. It never had anyone who had left by then.
    began: int
    #: It has every row before this revision, and this revision's rows up to the key `row`.
    revision: int
    row: int


def roster_changes(enumerator: Enumerator, after: str = "") -> dict[str, Any]:
    """The next page for a device that holds everything up to the cursor `after`.

    People who were merged, withdrew or belong to other sites are given by number alone, so a
    device learns nothing about anyone outside its sites.
    """
    # Revisions commit in order, so no row at or below this one can appear later.
    latest = Study.objects.values_list("revision", flat=True).get(pk=enumerator.study_id)
    scope = _scope(enumerator)
    held = _read(after)
    # A cursor from the future means that the server was restored from a backup.
    if held is None or held.scope != scope or max(held.began, held.revision - 1) > latest:
        held = None
    cursor = held or Cursor(scope, latest, 0, 0)
    rows = list(
        enumerator.study.people.annotate(
            listed=Exists(roster_for(enumerator).filter(pk=OuterRef("pk")))
        )
        .filter(Q(listed=True) | Q(revision__gt=cursor.began))
        .filter(revision__range=(cursor.revision, latest))
        .exclude(revision=cursor.revision, pk__lte=cursor.row)
        .order_by("revision", "pk")
        .values(
            *("pk", "revision", "listed", "number", "roster_id"),
            *("name", "site", "attributes", "photo__version", "added", "state"),
            *("named_by__roster_id", "named_by__site"),
        )[:PAGE_SIZE]
    )
    more = len(rows) == PAGE_SIZE
    reached = (rows[-1]["revision"], rows[-1]["pk"]) if more else (latest + 1, 0)
    return {
        "restart": held is None,
        "people": _described(enumerator, [row for row in rows if row["listed"]]),
        "gone": [row["number"] for row in rows if not row["listed"]],
        "cursor": ".".join(map(str, (scope, cursor.began, *reached))),
        "more": more,
    }


def _described(enumerator: Enumerator, rows: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    study, sites = enumerator.study, enumerator.sites
    people = []
    for row in rows:
        person = {
            "number": row["number"],
            "id": row["roster_id"],
            "name": row["name"],
            "site": row["site"],
            "attributes": shown_in_the_field(row["attributes"], study.phone_columns),
            "photo": row["photo__version"],
        }
        if study.phone_columns and (home := home_of(person["attributes"])):
            person |= {"home": list(home), "state": row["state"]}
        if row["added"]:
            # The id alone, so that the name leaves the phone if its owner withdraws.
            known = not sites or row["named_by__site"] in sites
            person["named_by"] = row["named_by__roster_id"] if known else None
        people.append(person)
    return people


def withdrawn_among(study: Study, roster_ids: Sequence[str]) -> list[str]:
    """Those of `roster_ids` who have withdrawn consent."""
    return sorted(
        key for key, person in people_by_id(study, roster_ids).items() if person.withdrawn
    )


def _scope(enumerator: Enumerator) -> int:
    covered = json.dumps([str(enumerator.study_id), sorted(enumerator.sites)])
    return int.from_bytes(hashlib.sha256(covered.encode()).digest()[:6])


def _read(cursor: str) -> Cursor | None:
    """None for a cursor that cannot be read: starting again is always safe."""
    if re.fullmatch(r"([0-9]{1,18}\.){3}[0-9]{1,18}", cursor):
        return Cursor(*map(int, cursor.split(".")))
    return None
