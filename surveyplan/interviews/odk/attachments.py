"""A form's two files: whom the enumerator is to visit, and the roster of their sites.

A choice's value is the person's number. Roster ids may hold spaces, which `selected()` splits
on, and may differ in case alone, which Collect's lists do not tell apart.
"""

import csv
import hashlib
import io
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from django.core.cache import cache
from django.utils.translation import gettext as _
from django.utils.translation import override

from surveyplan.fieldwork.assignments.delivery import deliver, open_assignments
from surveyplan.fieldwork.visits.delivery import deliver_visits, open_visits
from surveyplan.interviews.labels import come_back, directions, label, label_of, still_to_trace
from surveyplan.interviews.odk.form import LAYOUT, Form, main_prompt_language
from surveyplan.interviews.odk.parts import NOT_LISTED, UNKNOWN
from surveyplan.interviews.odk.search import searchable
from surveyplan.models import Enumerator
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.roster import roster_for

#: Collect slows down with more choices than this on screen, so the form then asks for a search.
LONG_ROSTER = 5000
ROSTER = "roster.csv"
_SHOWN = ["label", "details", "long_roster"]
_ORDER = ("person__site", "person__name", "pk")


def _assignments_csv(enumerator: Enumerator) -> bytes:
    assignments = list(open_assignments(enumerator).order_by(*_ORDER))
    entries, long_roster = deliver(enumerator.study, assignments), _long_roster(enumerator)
    rows = []
    for assignment, entry in zip(assignments, entries, strict=True):
        positions = " ".join(str(position + 1) for position in still_to_trace(entry))
        count = entry["follow_up"]["count"] if entry["follow_up"] else ""
        rows.append([assignment.person.number, positions, count, *_shown(entry), long_roster])
    return _csv(["name", "positions", "earlier_count", *_SHOWN], rows)


def _visits_csv(form: Form, enumerator: Enumerator) -> bytes:
    visits = list(open_visits(enumerator).filter(form=form.visits).order_by(*_ORDER))
    entries, long_roster = deliver_visits(enumerator.study, visits), _long_roster(enumerator)
    rows = (
        [visit.pk, kept_person(visit.person).number, *_shown(entry), long_roster]
        for visit, entry in zip(visits, entries, strict=True)
    )
    return _csv(["name", "person", *_SHOWN], rows)


def _shown(entry: dict[str, Any]) -> list[str]:
    parts = [
        label_of(entry),
        entry.get("follow_up") and _("follow-up"),
        entry["absences"] and _("visit %(number)s") % {"number": entry["absences"] + 1},
        come_back(entry),
    ]
    return [" · ".join(filter(None, parts)), " · ".join(directions(entry))]


def _long_roster(enumerator: Enumerator) -> str:
    return "yes" if roster_for(enumerator)[LONG_ROSTER:].exists() else "no"


def _roster_csv(enumerator: Enumerator) -> bytes:
    people = roster_for(enumerator).order_by("site", "name", "number")
    rows: list[Sequence[Any]] = [
        [NOT_LISTED, "+ " + _("Someone who is not on this list"), "*"],
        [UNKNOWN, "? " + _("They cannot say who it is"), "*"],
    ]
    for number, *person in people.values_list("number", "roster_id", "name", "site", "attributes"):
        text = label(*person)
        rows.append([number, text, searchable(text)])
    return _csv(["name", "label", "search"], rows)


def files_of(form: Form) -> dict[str, Callable[[Enumerator], bytes]]:
    """By name. A form that picks no one from the roster does not get it."""
    if form.visits is None:
        return {"assignments.csv": _assignments_csv, ROSTER: _roster_csv}
    roster = {ROSTER: _roster_csv} if f"jr://file-csv/{ROSTER}".encode() in form.xml else {}
    return {"visits.csv": partial(_visits_csv, form), **roster}


def content_of(form: Form, name: str, enumerator: Enumerator) -> bytes:
    # Never in the request's language: the file must match the hash that was given for it.
    with override(main_prompt_language(enumerator.study)):
        return files_of(form)[name](enumerator)


def md5_of(content: bytes) -> str:
    return f"md5:{hashlib.md5(content, usedforsecurity=False).hexdigest()}"


def hash_of(form: Form, name: str, enumerator: Enumerator) -> str:
    """Phones ask four times an hour, so the roster's is kept until it changes."""

    def work_out() -> str:
        return md5_of(content_of(form, name, enumerator))

    study = enumerator.study
    state = (LAYOUT, study.pk, study.roster_revision, enumerator.sites, main_prompt_language(study))
    if name != ROSTER:
        return work_out()
    return str(cache.get_or_set(md5_of(repr(state).encode()), work_out, timeout=24 * 3600))


def _csv(header: list[str], rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue().encode()
