from importlib import import_module
from pkgutil import iter_modules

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

# Django knows a model only once its module has been imported.
for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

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
