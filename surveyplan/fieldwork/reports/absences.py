"""When finding nobody at home is one more visit, and when it is the last."""

from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone

from surveyplan.fieldwork.reports.payloads import Sent
from surveyplan.models import Assignment, Plan, Report

#: Absences closer together than this are one visit.
BETWEEN_VISITS = timedelta(hours=1)
NOTE_LENGTH = 1000


def record_absence(plan: Plan, assignment: Assignment, sent: Sent, source: str) -> bool:
    """Note it on the assignment. Returns whether the person now counts as not responding."""
    moment = sent.started_at
    # Paper is typed in long after the visit. So may be a program's reports, under a plan in waves.
    if moment is None and plan.by_site and source == Report.Source.API:
        moment = timezone.now()
    counts = note_absence(assignment, moment, sent.come_back, sent.payload.get("note"))
    return counts and assignment.absences >= plan.visits and not sent.come_back


def note_absence(row: Any, moment: datetime | None, come_back: datetime | None, note: Any) -> bool:
    """Save an absence on an assignment or a campaign's visit. Returns whether it is a new visit."""
    last = row.absent_at
    counts = moment is None or last is None or abs(moment - last) >= BETWEEN_VISITS
    if counts:
        row.absences += 1
        row.absent_at = moment or last
    if counts or come_back:
        row.come_back = come_back.isoformat() if come_back else ""
    if isinstance(note, str) and note.strip():
        row.note = note.strip()[:NOTE_LENGTH]
    row.save(update_fields=["absences", "absent_at", "come_back", "note"])
    return counts
