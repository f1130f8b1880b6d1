"""Turning a filled form into a report.

A refusal strands an interview on the phone, so whatever may belong to this study is stored, if
need be as unreadable. The report depends on the XML alone, never on today's questions, so that
an old form can be read and a retry is known as one.
"""

import hashlib
import math
import re
from datetime import datetime
from typing import Any
from uuid import NAMESPACE_URL, UUID, uuid5
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from solver.errors import InputError
from surveyplan.fieldwork.reports.intake import Receipt, record_reports
from surveyplan.fieldwork.reports.payloads import MOST_BYTES, MOST_CONTACTS
from surveyplan.interviews.odk.form import NEWCOMER_DETAILS, NOT_LISTED, UNKNOWN, form_id, form_of
from surveyplan.models import Enumerator, Flag, Outcome, Report, Study

#: Even with every character escaped, this much XML fits in a report.
MOST_XML_BYTES = MOST_BYTES // 2 - 1000
#: A longer span is a draft that was reopened, or a clock that was set.
LONGEST_INTERVIEW = 4 * 3600


def record_submission(enumerator: Enumerator, xml: bytes) -> Receipt:
    study = enumerator.study

    def record(payload: dict[str, Any], *flags: str) -> Receipt:
        source = Report.Source.ODK
        return record_reports(study, [payload], enumerator=enumerator, source=source, flags=flags)[
            0
        ]

    try:
        root = fromstring(xml, forbid_dtd=True)
    except (ParseError, ValueError, LookupError):
        return record(_unreadable(study, xml, None), Flag.UNREADABLE)
    # Were it accepted here, the phone would never send it to where it belongs.
    if root.get("id", form_id(study)) != form_id(study):
        raise InputError(
            f"This form is not from the study “{study.name}”, so it stays on your phone. "
            "Connect Collect to the study or server that it came from, and send it again."
        )
    try:
        payload = _Reading(study, root).report()
    except ValueError:
        return record(_unreadable(study, xml, root), Flag.UNREADABLE)
    old = root.get("version") != form_of(study).version
    receipt = record(payload, *([Flag.OLD_FORM] if old else []))
    if receipt.status == "rejected":
        return record(_unreadable(study, xml, root), Flag.UNREADABLE)
    return receipt


def _unreadable(study: Study, xml: bytes, root: Element | None) -> dict[str, Any]:
    """A report that never counts, and keeps the XML for a coordinator to read."""
    if len(xml) > MOST_XML_BYTES:
        raise InputError("This form is too large to store. Show it to your coordinator.")
    try:
        # Linked to the respondent where possible, so that their withdrawal erases it.
        person = _roster_id(study, _text(root, "person")) if root is not None else None
    except ValueError:
        person = None
    text = xml.decode(errors="replace")
    return {
        "uuid": str(uuid5(NAMESPACE_URL, hashlib.sha256(xml).hexdigest())),
        "person": person or "(unreadable)",
        "outcome": Outcome.DONT_KNOW,
        "xml": re.sub(r"[\x00-\x08\x0b-\x1f]", " ", text),
    }


def _text(parent: Element, name: str) -> str:
    return (parent.findtext(f".//{{*}}{name}") or "").strip()


def _roster_id(study: Study, number: str) -> str:
    ids = study.people.values_list("roster_id", flat=True)
    if (roster_id := ids.filter(number=int(number)).first()) is None:
        raise ValueError("no one has this number")
    return roster_id


def _uuid(instance_id: str) -> str:
    return str(UUID(instance_id.removeprefix("uuid:")))


class _Reading:
    """Reads one submission. Raises ValueError where it is not as the form writes it."""

    def __init__(self, study: Study, root: Element) -> None:
        self.study, self.root = study, root
        self.added: dict[str, dict[str, Any]] = {}

    def report(self) -> dict[str, Any]:
        root = self.root
        edited = _text(root, "deprecatedID")
        report = {
            "uuid": _uuid(_text(root, "instanceID")),
            "person": _roster_id(self.study, _text(root, "person")),
            "form_version": root.get("version"),
            **self._visit(),
        }
        extras = {
            "added": list(self.added.values()),
            "supersedes": edited and _uuid(edited),
            "language": _text(root, "language"),
            "started_at": _text(root, "start"),
            "seconds": _seconds(_text(root, "start"), _text(root, "end")),
            "location": _location(_text(root, "location")),
            "note": _text(root, "note"),
        }
        return report | {key: value for key, value in extras.items() if value}

    def _visit(self) -> dict[str, Any]:
        visit, consent = _text(self.root, "visit"), _text(self.root, "consent")
        if visit in (Outcome.ABSENT, Outcome.MOVED_OR_DIED):
            return {"outcome": visit}
        if (visit, consent) == ("present", "no"):
            return {"outcome": Outcome.REFUSED, "consent": False}
        interview = self.root.find("{*}interview")
        if (visit, consent) != ("present", "yes") or interview is None:
            raise ValueError("no interview")
        counted = interview.find("{*}total") is not None
        return {"consent": True, **(self._coins(interview) if counted else self._names(interview))}

    def _names(self, interview: Element) -> dict[str, Any]:
        answers: list[dict[str, Any]] = []
        for group in interview:
            if re.fullmatch(r"q-\w+", q := group.tag.rpartition("}")[2]):
                rows = group.iterfind(f".//{{*}}{q}-contact")
                named = [self._contact(row, q) for row in rows if _text(row, f"{q}-who")]
                status = _text(group, f"{q}-status")
                answers.append({"question": q[2:], "status": status, "neighbours": named})
        neighbours: list[str] = []
        for answer in answers:
            for contact in answer["neighbours"]:
                if not contact or contact not in neighbours:
                    neighbours.append(contact)
        outcome = _outcome({answer["status"] for answer in answers})
        return {"outcome": outcome, "neighbours": neighbours, "answers": answers}

    def _coins(self, interview: Element) -> dict[str, Any]:
        total = int(_text(interview, "total"))
        if not 0 <= total <= MOST_CONTACTS:
            raise ValueError("an impossible count")
        if total == 0:
            return {"outcome": _outcome({_text(interview, "status")}), "neighbours": []}
        # On a follow-up, the earlier report fills the places that stay null here.
        rows = interview.findall("{*}c-contact")[:total]
        named = [self._contact(row, "c") if _text(row, "c-who") else None for row in rows]
        return {"outcome": Outcome.COMPLETE, "neighbours": named + [None] * (total - len(named))}

    def _contact(self, row: Element, q: str) -> str:
        who = _text(row, f"{q}-who")
        if who == UNKNOWN:
            return ""
        if who != NOT_LISTED:
            return _roster_id(self.study, who)
        name = " ".join(_text(row, f"{q}-name").split())
        details = {key: text for key in NEWCOMER_DETAILS if (text := _text(row, f"{q}-{key}"))}
        # Described alike under two questions, they are one person. The id must not let anyone
        # confirm a guess at the name after an erasure, and `key` is not stored.
        same = repr((name.casefold(), details))
        new_id = f"new-{uuid5(UUID(_text(self.root, 'key')), same)}"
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
