"""Inserting reports. Through the model's fields it took a third of an upload's time in the lock."""

import json
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from django.db import connection
from django.utils import timezone

from surveyplan.models import Report
from surveyplan.studies.bulk import select, slices

_CONVERTED = ("study_id", "uuid", "received_at", "payload", "contacts", "flags")
#: Numbers, texts and truth values, which both databases take as they are.
_PLAIN = [f.attname for f in Report._meta.concrete_fields if f.attname not in ("id", *_CONVERTED)]
_INSERT = f"INSERT INTO surveyplan_report ({', '.join([*_CONVERTED, *_PLAIN])}) VALUES"
_ROW = f"({', '.join(['%s'] * (len(_CONVERTED) + len(_PLAIN)))})"
_plain = attrgetter(*_PLAIN)


def insert_reports(reports: Sequence[Report]) -> None:
    """As `bulk_create`, for reports whose related rows are stored already."""
    for part in slices(reports, 500):
        now, alias = timezone.now(), connection.alias
        received = connection.ops.adapt_datetimefield_value(now)
        cells: list[Any] = []
        for report in part:
            contacts = None if report.contacts is None else json.dumps(report.contacts)
            cells += report.study_id.hex, report.uuid.hex, received
            cells += json.dumps(report.payload), contacts, json.dumps(report.flags), *_plain(report)
        keys = select(f"{_INSERT} {', '.join([_ROW] * len(part))} RETURNING id", *cells)
        for (key,), report in zip(sorted(keys), part, strict=True):
            report.pk, report.received_at = key, now
            report._state.adding, report._state.db = False, alias
