"""Reports and ids, as the desk's pages show and take them."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import Flag, Outcome, Person, Report, Study
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.roster import people_by_id


@dataclass(frozen=True)
class ShownReport:
    report: Report
    #: Each entry of its list, with the person whom it names if they are on the roster.
    contacts: list[tuple[str | None, Person | None]]

    @property
    def reasons(self) -> list[str]:
        return [str(Flag(flag).label) for flag in self.report.flags]

    @property
    def unanswered(self) -> list[str]:
        """The questions that gave no names, each with the reason."""
        answers = self.report.payload.get("answers")
        reasons = {value: label.lower() for value, label in Outcome.choices}
        return [
            f"{answer.get('question')}: {reasons[status]}"
            for answer in (answers if isinstance(answers, list) else [])
            if isinstance(answer, dict) and (status := str(answer.get("status"))) in reasons
        ]

    @property
    def counts(self) -> bool:
        person = self.report.person
        return person is not None and kept_person(person).report_id == self.report.pk

    @property
    def usable(self) -> bool:
        report = self.report
        return bool(report.person) and not report.erased and Flag.UNREADABLE not in report.flags

    @property
    def unknown_ids(self) -> list[str]:
        """What a coordinator can put right now: the respondent first, then those named."""
        if self.report.person is None:
            return [] if Flag.UNREADABLE in self.report.flags else [self.report.roster_id]
        unknown = [entry for entry, person in self.contacts if entry and not person]
        return list(dict.fromkeys(unknown)) if self.counts else []


def shown_reports(study: Study, reports: Iterable[Report]) -> list[ShownReport]:
    listed = list(reports)
    prefetch_related_objects(listed, "enumerator", "person__merged_into")
    people = people_by_id(study, (entry for r in listed for entry in r.contacts or [] if entry))
    return [
        ShownReport(report, [(entry, people.get(entry)) for entry in report.contacts or []])
        for report in listed
    ]


def typed_id(text: str) -> str:
    return unicodedata.normalize("NFC", text.replace("\0", "").strip())


def typed_person(study: Study, text: str) -> Person:
    person = study.people.filter(roster_id=typed_id(text)).first()
    if person is None:
        raise InputError(
            _("No one on the roster has the id “%(id)s”.") % {"id": typed_id(text)[:60]}
        )
    return person
