"""Writing to the audit log."""

from typing import Any

from django.contrib.auth.models import User

from surveyplan.models import AuditEvent, Study


def audit(study: Study | None, by: User | None, action: str, /, **detail: Any) -> None:
    """Record a change, export or erasure. The log outlives erasure, so pass it no names."""
    AuditEvent.objects.create(study=study, user=by, action=action, detail=detail)
