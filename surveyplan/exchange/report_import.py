"""Interviews collected elsewhere, as a study's reports."""

from collections import Counter
from typing import Any
from uuid import uuid5

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext

from solver.errors import InputError
from surveyplan.exchange.pending import PREVIEW_ROWS, Pending
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.fieldwork.reports.payloads import Sent, read_payload
from surveyplan.files import Source
from surveyplan.files.advice import Choice
from surveyplan.files.interviews import Interview, read_interviews
from surveyplan.files.networks import stranger
from surveyplan.files.sources import listed
from surveyplan.models import Outcome, Report, Study

#: Reports to a call of `record_reports`, which holds them all in memory.
BATCH = 1000


def prepare_reports(
    study: Study, source: Source, *, allow_unknown: bool = False, **options: Any
) -> Pending:
    """With `allow_unknown`, reports on or naming strangers are stored and flagged for review."""
    found = read_interviews(source, **options)
    # Every report is checked before any is stored.
    reports = [(interview, _report(study, interview)) for interview in found.interviews]
    stored = set(study.reports.values_list("uuid", "digest"))
    erased = set(study.reports.filter(erased=True).values_list("uuid", flat=True))
    new = [(i, r) for i, r in reports if (r.uuid, r.digest) not in stored and r.uuid not in erased]
    if not allow_unknown:
        _refuse_strangers(set(options["roster_ids"]), new)
    counts = {"reports": len(reports), "new": len(new), "duplicate": len(reports) - len(new)}
    warnings = list(found.warnings)
    if found.between:
        warnings.append(
            gettext("Ties among the people named are left out: a report lists only contacts.")
        )
    if again := _reported_before(study, [report for _, report in new]):
        warnings.append(
            gettext(
                "These people will have two reports, and the later one waits in Review: %(again)s."
            )
            % {"again": again}
        )

    @transaction.atomic
    def store(by: User | None) -> dict[str, int]:
        statuses: Counter[str] = Counter()
        for start in range(0, len(new), BATCH):
            options["progress"](start / len(new), gettext("Storing"))
            batch = [report.payload for _, report in new[start : start + BATCH]]
            receipts = record_reports(study, batch, source=Report.Source.IMPORT, by=by)
            statuses.update(receipt.status for receipt in receipts)
        return {
            "reports": len(reports),
            "new": len(new) - statuses["duplicate"],
            "duplicate": counts["duplicate"] + statuses["duplicate"],
            "flagged": statuses["flagged"],
        }

    rows = [
        [interview.person, str(Outcome(report.outcome).label), listed(interview.contacts)]
        for interview, report in (new or reports)[:PREVIEW_ROWS]
    ]
    header = [gettext("Respondent"), gettext("Outcome of the visit"), gettext("People named")]
    return Pending(
        found.layout, found.columns, found.accounts, warnings, counts, header, rows, store
    )


def _report(study: Study, interview: Interview) -> Sent:
    outcome = interview.outcome or (Outcome.COMPLETE if interview.contacts else Outcome.NO_ONE)
    # The uuid depends on neither the file's name nor its order, so a second import finds the
    # first. It leaves out the answers, which must not be recoverable from it after an erasure.
    identity = interview.key or f"{interview.person}\n{outcome}"
    payload = interview.original or {
        "uuid": str(uuid5(study.pk, identity)),
        "person": interview.person,
        "outcome": str(outcome),
        "neighbours": list(interview.contacts),
    }
    try:
        return read_payload(payload)
    except InputError as error:
        raise InputError(
            gettext("%(place)s: %(error)s Correct the row, or remove it.")
            % {"place": interview.place, "error": error}
        ) from None


def _refuse_strangers(known: set[str], reports: list[tuple[Interview, Sent]]) -> None:
    known |= {person["id"] for _, report in reports for person in report.added}
    strangers: dict[str, str] = {}
    for interview, _ in reports:
        for text, place in ((interview.person, interview.place), *interview.contacts.items()):
            if text not in known:
                strangers.setdefault(text, place)
    if strangers:
        text, place = next(iter(strangers.items()))
        keeping = Choice(gettext("Or keep such reports for review"), allow_unknown=True)
        raise stranger(place, text, len(strangers), known, "the roster", keeping)


def _reported_before(study: Study, reports: list[Sent]) -> str:
    seen = set(study.people.exclude(report=None).values_list("roster_id", flat=True))
    again = []
    for report in reports:
        if report.person in seen and not report.supersedes:
            again.append(report.person)
        if report.outcome != Outcome.ABSENT:
            seen.add(report.person)
    return listed(dict.fromkeys(again))
