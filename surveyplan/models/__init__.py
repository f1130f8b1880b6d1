from surveyplan.models import accounts, analysis, phone, seeding, transfer  # noqa: F401
from surveyplan.models.fieldwork import Assignment, BackCheck, Draw, Flag, Outcome, Plan, Report
from surveyplan.models.jobs import Job
from surveyplan.models.studies import (
    AuditEvent,
    Enumerator,
    Membership,
    Person,
    ReferenceNetwork,
    Role,
    Study,
    Token,
)

__all__ = [
    "Assignment",
    "AuditEvent",
    "BackCheck",
    "Draw",
    "Enumerator",
    "Flag",
    "Job",
    "Membership",
    "Outcome",
    "Person",
    "Plan",
    "ReferenceNetwork",
    "Report",
    "Role",
    "Study",
    "Token",
]
