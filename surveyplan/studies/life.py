"""A study's life: its settings, closing, archiving and deleting it."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import Plan, Study
from surveyplan.models.rows import Columns
from surveyplan.studies.audit import audit
from surveyplan.studies.bulk import select
from surveyplan.studies.identity.withdrawal import flush_journal
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import sites_being_listed

_PLAN, _STUDY = Columns(Plan), Columns(Study)
_PLAN_AND_STUDY = f"""
    SELECT {_PLAN.sql}, {_STUDY.sql} FROM surveyplan_plan
    JOIN surveyplan_study ON surveyplan_study.id = study_id WHERE study_id = %s
"""


def plan_of(study: Study) -> Plan | None:
    """The plan and its study as they are stored now. Every fetch of assignments reads them."""
    for row in select(_PLAN_AND_STUDY, study.pk.hex):
        plan = _PLAN.read(row[: _PLAN.count])
        plan.study = _STUDY.read(row[_PLAN.count :])
        return plan
    return None


def has_plan(study: Study) -> bool:
    return plan_of(study) is not None


def is_practising(study: Study) -> bool:
    return study.practice and study.is_open and not has_plan(study)


def stage_of(study: Study) -> str:
    """What the team's phones are for just now."""
    if not study.is_open:
        return "closed"
    if has_plan(study):
        return "fieldwork"
    if study.practice:
        return "practice"
    return "listing" if sites_being_listed(study) else "preparing"


def update_study(study: Study, by: User | None, **changes: Any) -> None:
    """Change any of `name`, `state`, `practice`, `phone_columns` and `planner_columns`."""
    if "name" in changes:
        changes["name"] = checked_name(changes["name"])
    for_phones = "phone_columns" in changes and changes["phone_columns"] != study.phone_columns
    with changing(study, roster=for_phones) as revision:
        study.refresh_from_db()
        changes = {key: value for key, value in changes.items() if value != getattr(study, key)}
        if changes.get("state", study.state) == Study.State.ARCHIVED == study.state and changes:
            raise InputError(_("This study is archived. Take it out of the archive to change it."))
        if changes.get("practice") and has_plan(study):
            raise InputError(_("Fieldwork is open. To practise, make a copy of the study."))
        for key, value in changes.items():
            setattr(study, key, value)
        study.save(update_fields=list(changes))
        if for_phones:
            # Phones fetch only the rows that changed, and they must also drop a column.
            study.people.update(revision=revision)
        shown = {key: value for key, value in changes.items() if key != "name"}
        audit(study, by, "study.change", renamed="name" in changes, **shown)


def checked_name(name: str) -> str:
    if not name.strip():
        raise InputError(_("Give the study a name."))
    return name.strip()


def delete_study(study: Study, confirm: str, by: User | None) -> None:
    """Erase a study and all that it holds. Only the fact of it stays, in the server's audit log."""
    if confirm.strip() != study.name:
        raise InputError(
            _("Nothing was deleted. To confirm, type the study's name: %(name)s")
            % {"name": study.name}
        )
    with changing(study):
        if Study.objects.get(pk=study.pk).is_open:
            raise InputError(_("Close the study first, and let every phone send what it holds."))
        audit(None, by, "study.delete", study=str(study.pk), people=study.people.count())
        study.delete()
        transaction.on_commit(flush_journal, robust=True)
