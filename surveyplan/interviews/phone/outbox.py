"""Taking in the file of unsent reports that a phone exports."""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.fieldwork.listing.intake import record_households
from surveyplan.fieldwork.reports.intake import record_reports
from surveyplan.files import size_limits
from surveyplan.models import Report, Study
from surveyplan.studies.audit import audit

FORMAT = "surveyplan-outbox"
VERSION = 1
MOST_BYTES = 20 * 1024**2

_record_reports = partial(record_reports, source=Report.Source.IMPORT)


@dataclass(frozen=True)
class OutboxImport:
    accepted: int
    duplicate: int
    flagged: int
    #: The reason for each report that could not be stored.
    rejected: list[str]
    #: Reports that the phone made for another study, which are left for that study's import.
    other_studies: int


def import_outbox(study: Study, name: str, file: IO[bytes], by: User | None) -> OutboxImport:
    """Record the file's reports as if their phone had sent them, which it may yet do."""
    entries = _read(name, file)
    payloads = defaultdict(list)
    for entry in entries:
        if entry["study"] == str(study.pk):
            payloads[entry["enumerator"], entry.get("kind") == "household"].append(entry["report"])
    if not payloads:
        if entries:
            raise _refusal(_("%(name)s holds another study's reports. Nothing was imported."), name)
        raise _refusal(_("%(name)s holds no reports. Nothing was imported."), name)
    enumerators = {enumerator.pk: enumerator for enumerator in study.enumerators.all()}
    if any(pk not in enumerators for pk, _kind in payloads):
        raise _refusal(_("%(name)s is from an enumerator who is not in this study."), name)
    with transaction.atomic():
        receipts = []
        for (pk, are_households), sent in payloads.items():
            record = record_households if are_households else _record_reports
            receipts += record(study, sent, enumerator=enumerators[pk], by=by)
        counts = Counter(receipt.status for receipt in receipts)
        audit(study, by, "outbox.import", **counts)
    return OutboxImport(
        accepted=counts["accepted"],
        duplicate=counts["duplicate"],
        flagged=counts["flagged"],
        rejected=[receipt.reason for receipt in receipts if receipt.status == "rejected"],
        other_studies=len(entries) - len(receipts),
    )


def _read(name: str, file: IO[bytes]) -> list[dict[str, Any]]:
    data = file.read(MOST_BYTES + 1)
    size_limits.check_bytes(name, len(data), MOST_BYTES)
    damaged = _refusal(
        _(
            "%(name)s is not a whole file of reports from the phone app. "
            "Export it again from the phone's outbox."
        ),
        name,
    )
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise damaged from error
    match content:
        case {"format": kind, "version": int(version), "reports": list(entries)} if kind == FORMAT:
            if version > VERSION:
                newer = _("%(name)s is from a newer surveyplan. Upgrade this server first.")
                raise _refusal(newer, name)
            if all(map(_is_entry, entries)):
                return entries
    raise damaged


def _refusal(message: str, name: str) -> InputError:
    return InputError(message % {"name": name})


def _is_entry(entry: Any) -> bool:
    match entry:
        case {"study": str(), "enumerator": int(), "report": _}:
            return True
    return False
