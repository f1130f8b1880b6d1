"""The form's two files: an enumerator's assignments, and the roster of their sites.

A choice's value is the person's number. Roster ids may hold spaces, which `selected()` splits
on, and may differ in case alone, which Collect's lists do not tell apart.
"""

import csv
import hashlib
import io
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.cache import cache

from surveyplan.fieldwork.assignments.delivery import deliver, open_assignments
from surveyplan.interviews.odk.form import NOT_LISTED, UNKNOWN
from surveyplan.models import Enumerator
from surveyplan.studies.names import fold
from surveyplan.studies.roster import roster_for

#: Collect slows down with more choices than this on screen, so the form then asks for a search.
LONG_ROSTER = 5000


def assignments_csv(enumerator: Enumerator) -> bytes:
    assignments = list(open_assignments(enumerator).order_by("person__site", "person__name", "pk"))
    long_roster = "yes" if roster_for(enumerator)[LONG_ROSTER:].exists() else "no"
    rows = []
    for assignment, entry in zip(assignments, deliver(enumerator.study, assignments), strict=True):
        follow_up = entry["follow_up"]
        text = label(entry["person"], entry["name"], entry["site"], entry["attributes"])
        if follow_up:
            text += " · follow-up"
        if entry["absences"]:
            text += f" · visit {entry['absences'] + 1}"
        positions = " ".join(str(position + 1) for position in still_to_trace(entry))
        count = follow_up["count"] if follow_up else ""
        rows.append([assignment.person.number, text, positions, count, long_roster])
    return _csv(["name", "label", "positions", "earlier_count", "long_roster"], rows)


def still_to_trace(entry: dict[str, Any]) -> list[int]:
    """The positions, from 0, that this delivered assignment asks to have identified."""
    known = entry["follow_up"]["neighbours"] if entry["follow_up"] else None
    return [at for at in entry.get("positions", []) if known is None or known[at] is None]


def roster_csv(enumerator: Enumerator) -> bytes:
    people = roster_for(enumerator).order_by("site", "name", "number")
    rows: list[Sequence[Any]] = [
        [NOT_LISTED, "+ Someone who is not on this list", "*"],
        [UNKNOWN, "? They cannot say who it is", "*"],
    ]
    for number, *person in people.values_list("number", "roster_id", "name", "site", "attributes"):
        text = label(*person)
        rows.append([number, text, text.lower()])
    return _csv(["name", "label", "search"], rows)


FILES = {"assignments.csv": assignments_csv, "roster.csv": roster_csv}


def md5_of(content: bytes) -> str:
    return f"md5:{hashlib.md5(content, usedforsecurity=False).hexdigest()}"


def hashes(enumerator: Enumerator) -> dict[str, str]:
    """Each file's hash. Phones ask four times an hour, so the roster's is kept until it changes."""
    study = enumerator.study
    key = md5_of(repr((study.pk, study.roster_revision, enumerator.sites)).encode())
    roster = cache.get_or_set(key, lambda: md5_of(roster_csv(enumerator)), timeout=24 * 3600)
    return {"assignments.csv": md5_of(assignments_csv(enumerator)), "roster.csv": str(roster)}


def label(roster_id: str, name: str, site: str, attributes: dict[str, str]) -> str:
    """What tells a person from their namesakes. Collect searches this text, accents and all."""
    names = [part for part in (name, attributes.get("aliases")) if part]
    plain = (unicodedata.normalize("NFC", fold(n)).title() for n in names if not n.isascii())
    spellings = dict.fromkeys([*names, *plain])
    details = [f"{key} {attributes[key]}" for key in ("household", "age") if key in attributes]
    parts = [" / ".join(spellings), attributes.get("gender"), *details, site, roster_id]
    return " ".join(" · ".join(filter(None, parts)).split())


def _csv(header: list[str], rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue().encode()
