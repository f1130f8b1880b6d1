"""What a filled form says, as a report.

It depends on the XML alone, never on today's questions, so that an old form can be read and a
retry is known as one. A form of layout 1 lacks the parts that came later, and reads as it did.
"""

import math
import re
from contextlib import suppress
from datetime import datetime
from typing import Any
from uuid import UUID, uuid5
from xml.etree.ElementTree import Element

from surveyplan.fieldwork.reports.payloads import MOST_CONTACTS
from surveyplan.interviews.odk.naming import FIELD, NEWCOMER_DETAILS, SOMEONE_ELSE, SPACE
from surveyplan.interviews.odk.parts import NOT_LISTED, UNKNOWN
from surveyplan.models import Outcome, Study
from surveyplan.studies.questions.kinds import whole_if_possible

#: A longer span is a draft that was reopened, or a clock that was set.
LONGEST_INTERVIEW = 4 * 3600


def text_in(parent: Element, name: str) -> str:
    return (parent.findtext(f".//{{*}}{name}") or "").strip()


def roster_id_of(study: Study, number: str) -> str:
    ids = study.people.values_list("roster_id", flat=True)
    if (roster_id := ids.filter(number=int(number)).first()) is None:
        raise ValueError("no one has this number")
    return roster_id


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _uuid(instance_id: str) -> str:
    return str(UUID(instance_id.removeprefix("uuid:")))


class Submission:
    """Reads one form. Raises ValueError where it is not as the form writes it."""

    def __init__(self, study: Study, root: Element) -> None:
        self.study, self.root = study, root
        self.added: dict[str, dict[str, Any]] = {}
        self.about: dict[str, dict[str, Any]] = {}
        self.visit = text_in(root, "visit_id")

    def report(self) -> dict[str, Any]:
        root = self.root
        edited = text_in(root, "deprecatedID")
        report = {
            "uuid": _uuid(text_in(root, "instanceID")),
            "person": roster_id_of(self.study, text_in(root, "person")),
            "form_version": root.get("version"),
            **({"kind": "visit", "visit": int(self.visit)} if self.visit else {}),
            **self._doorstep(),
        }
        extras = {
            "added": list(self.added.values()),
            "about": {person: values for person, values in self.about.items() if values},
            "supersedes": edited and _uuid(edited),
            "started_at": text_in(root, "start"),
            "seconds": _seconds(text_in(root, "start"), text_in(root, "end")),
            "location": _location(text_in(root, "location")),
            **{key: text_in(root, key) for key in ("language", "note", "come_back")},
        }
        return report | {key: value for key, value in extras.items() if value}

    def _doorstep(self) -> dict[str, Any]:
        visit, consent = text_in(self.root, "visit"), text_in(self.root, "consent")
        if visit in (Outcome.ABSENT, Outcome.MOVED_OR_DIED, "not_found"):
            return {"outcome": visit}
        if (visit, consent) == ("present", "no"):
            return {"outcome": Outcome.REFUSED, "consent": False}
        interview = self.root.find("{*}interview")
        if (visit, consent) != ("present", "yes") or interview is None:
            raise ValueError("no interview")
        if self.visit:
            return {"consent": True, "outcome": Outcome.COMPLETE, "values": self._values(interview)}
        counted = interview.find("{*}total") is not None
        said = {"consent": True, **(self._coins(interview) if counted else self._names(interview))}
        if text_in(interview, "own_questions") and not text_in(self.root, "earlier_count"):
            said["values"] = self._values(interview)
        return said

    def _values(self, parent: Element) -> dict[str, Any]:
        """An answer that cannot be converted stays as text, and is checked when it is read."""
        values: dict[str, Any] = {}
        for element in parent:
            found = re.fullmatch(r"(?:.+\.)?([a-z]+)\.(\w+)", _tag(element))
            if not found or not (text := (element.text or "").strip()):
                continue
            kind, key = found.groups()
            if (kind, text) != ("person", UNKNOWN):
                values[key] = text.split() if kind == "several" else text
            with suppress(ValueError, OverflowError):
                if kind == "number":
                    values[key] = whole_if_possible(float(text))
                elif kind == "person":
                    values[key] = roster_id_of(self.study, text)
        return values

    def _names(self, interview: Element) -> dict[str, Any]:
        answers: list[dict[str, Any]] = []
        for group in interview:
            if re.fullmatch(r"q-\w+", q := _tag(group)):
                rows = (self._contact(row, q) for row in group.iterfind(f".//{{*}}{q}-contact"))
                named = [contact for contact in rows if contact is not None]
                status = text_in(group, f"{q}-status")
                answers.append({"question": q[2:], "status": status, "neighbours": named})
        neighbours: list[str] = []
        for answer in answers:
            for contact in answer["neighbours"]:
                if not contact or contact not in neighbours:
                    neighbours.append(contact)
        outcome = _outcome({answer["status"] for answer in answers})
        return {"outcome": outcome, "neighbours": neighbours, "answers": answers}

    def _coins(self, interview: Element) -> dict[str, Any]:
        total = int(text_in(interview, "total"))
        if not 0 <= total <= MOST_CONTACTS:
            raise ValueError("an impossible count")
        if total == 0:
            return {"outcome": _outcome({text_in(interview, "status")}), "neighbours": []}
        # On a follow-up, the earlier report fills the places that stay null here.
        named = [self._contact(row, "c") for row in interview.findall("{*}c-contact")[:total]]
        return {"outcome": Outcome.COMPLETE, "neighbours": named + [None] * (total - len(named))}

    def _contact(self, row: Element, q: str) -> str | None:
        """Who this row of a repeat names, or None for a row that was not asked."""
        fields = [text_in(row, f"{q}-{name}") for name in ("who", "name", *NEWCOMER_DETAILS)]
        if text_in(row, f"{q}-again") not in ("", SOMEONE_ELSE):
            key = text_in(row, f"{q}-same").replace(SPACE, " ")
            fields = [field.strip() for field in key.split(FIELD)]
        who, *described = fields
        if who in ("", UNKNOWN):
            return "" if who else None
        contact = self._add(*described) if who == NOT_LISTED else roster_id_of(self.study, who)
        if (about := row.find(f".//{{*}}{q}-about")) is not None:
            self.about[contact] = self._values(about) | self.about.get(contact, {})
        return contact

    def _add(self, name: str = "", *texts: str) -> str:
        name = " ".join(name.split())
        details = {key: text for key, text in zip(NEWCOMER_DETAILS, texts, strict=False) if text}
        # Described alike under two questions, they are one person. The id must not let anyone
        # confirm a guess at the name after an erasure, and `key` is not stored.
        same = repr((name.casefold(), details))
        new_id = f"new-{uuid5(UUID(text_in(self.root, 'key')), same)}"
        self.added.setdefault(new_id, {"id": new_id, "name": name, "attributes": details})
        return new_id


def _outcome(statuses: set[str]) -> str:
    if "named" in statuses:
        return Outcome.COMPLETE
    if not statuses or not statuses <= {Outcome.NO_ONE, Outcome.DONT_KNOW, Outcome.REFUSED}:
        raise ValueError("a question was not answered")
    # "No one" is a finding, so it holds only if it was the answer to every question.
    return statuses.pop() if len(statuses) == 1 else Outcome.DONT_KNOW


def _seconds(start: str, end: str) -> int | None:
    try:
        span = (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()
    except (ValueError, TypeError):
        return None
    return math.ceil(span) if 0 < span <= LONGEST_INTERVIEW else None


def _location(geopoint: str) -> dict[str, float] | None:
    try:
        latitude, longitude, _altitude, accuracy = map(float, geopoint.split())
    except ValueError:
        return None
    place = {"latitude": latitude, "longitude": longitude, "accuracy": accuracy}
    return place if all(map(math.isfinite, place.values())) else None
