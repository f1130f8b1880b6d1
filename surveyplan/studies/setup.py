"""Starting a study."""

from django.contrib.auth.models import User
from django.db import transaction

from solver.errors import InputError
from surveyplan.models import Membership, Role, Study
from surveyplan.studies.audit import audit


@transaction.atomic
def create_study(
    by: User, name: str, ties: str = Study.Ties.MUTUAL, mode: str = Study.Mode.NAMES
) -> Study:
    """A new study with `by` as its coordinator."""
    if not name.strip():
        raise InputError("Give the study a name.")
    study = Study.objects.create(name=name.strip(), ties=ties, mode=mode)
    Membership.objects.create(study=study, user=by, role=Role.COORDINATOR)
    study.role = Role.COORDINATOR
    audit(study, by, "study.create", ties=ties, mode=mode)
    return study
