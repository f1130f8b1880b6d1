"""Starting a study, from nothing or as a copy of another."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import get_language

from surveyplan.models import Membership, Role, Study
from surveyplan.studies.audit import audit
from surveyplan.studies.life import checked_name
from surveyplan.studies.questions.example import example_questionnaire


@transaction.atomic
def create_study(
    by: User, name: str, ties: str = Study.Ties.MUTUAL, mode: str = Study.Mode.NAMES
) -> Study:
    """A new study with `by` as its coordinator, to be asked in the language that they read."""
    study = Study.objects.create(
        name=checked_name(name),
        ties=ties,
        mode=mode,
        questionnaire=example_questionnaire(get_language()),
    )
    Membership.objects.create(study=study, user=by, role=Role.COORDINATOR)
    study.role = Role.COORDINATOR
    audit(study, by, "study.create", ties=ties, mode=mode)
    return study


@transaction.atomic
def copy_study(source: Study, name: str, by: User) -> Study:
    """A new study with the questions, members and enumerators of `source`, and nothing of people.

    Sites belong to a roster, so the enumerators start with none, and enrol their phones afresh.
    """
    study = create_study(by, name, source.ties, source.mode)
    for field in ("questionnaire", "consent_confirmed", "listing_questions"):
        setattr(study, field, getattr(source, field))
    study.save()
    for member in source.memberships.exclude(user=by):
        study.memberships.create(user_id=member.user_id, role=member.role)
    for enumerator in source.enumerators.filter(active=True).order_by("pk"):
        study.enumerators.create(name=enumerator.name)
    audit(study, by, "study.copy", source=str(source.pk))
    audit(source, by, "study.copy", to=str(study.pk))
    return study
