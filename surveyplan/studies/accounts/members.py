"""A study's members: inviting them, changing their role, and letting them go."""

import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import Membership, Role, Study
from surveyplan.models.accounts import Invitation
from surveyplan.studies.audit import audit
from surveyplan.studies.tokens import secret_digest

INVITATION_LIFE = timedelta(days=7)


def members_of(study: Study) -> QuerySet[Membership]:
    return study.memberships.select_related("user").order_by("role", "user__username")


def open_invitations(study: Study) -> QuerySet[Invitation]:
    return study.invitations.filter(expires_at__gt=timezone.now()).order_by("pk")


@transaction.atomic
def invite(study: Study, by: User, invitee: str, role: str) -> tuple[Invitation, str]:
    """The invitation, and the secret of its link.

    Joining is always the invitee's own act. A coordinator who could add accounts by name could
    also claim a stranger's account for their study, and then reset its password.
    """
    secret = secrets.token_urlsafe(32)
    invitation = study.invitations.create(
        digest=secret_digest(secret),
        role=role,
        invitee=invitee,
        created_by=by,
        expires_at=timezone.now() + INVITATION_LIFE,
    )
    audit(study, by, "invitation.create", invitation=invitation.pk, role=role)
    return invitation, secret


def find_invitation(secret: str) -> Invitation | None:
    return (
        Invitation.objects.select_related("study", "created_by")
        .filter(digest=secret_digest(secret), expires_at__gt=timezone.now())
        .first()
    )


@transaction.atomic
def cancel_invitation(invitation: Invitation, by: User) -> None:
    audit(invitation.study, by, "invitation.cancel", invitation=invitation.pk)
    invitation.delete()


@transaction.atomic
def accept_invitation(invitation: Invitation, user: User) -> None:
    study = invitation.study
    _lock(study)
    if study.memberships.filter(user=user).exists():
        raise InputError(_("You are already a member, so the link is still good for someone else."))
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise InputError(_("This invitation has just been used or cancelled."))
    study.memberships.create(user=user, role=invitation.role)
    audit(study, user, "member.join", invitation=invitation.pk, role=invitation.role)


@transaction.atomic
def change_role(member: Membership, role: str, by: User) -> None:
    if role != Role.COORDINATOR:
        _step_down(member)
    Membership.objects.filter(pk=member.pk).update(role=role)
    member.role = role
    audit(member.study, by, "member.role", account=member.user_id, role=role)


@transaction.atomic
def remove_member(member: Membership, by: User) -> None:
    _step_down(member)
    audit(member.study, by, "member.remove", account=member.user_id)
    member.delete()


def _step_down(member: Membership) -> None:
    study = member.study
    _lock(study)
    if not study.memberships.filter(role=Role.COORDINATOR).exclude(pk=member.pk).exists():
        raise InputError(_("A study needs a coordinator. Make someone else one first."))
    # Or they could come back in through a link of their own.
    study.invitations.filter(created_by=member.user).delete()


def _lock(study: Study) -> None:
    """So that two coordinators cannot both step down, each counting on the other."""
    Study.objects.select_for_update(no_key=True).values("pk").get(pk=study.pk)
