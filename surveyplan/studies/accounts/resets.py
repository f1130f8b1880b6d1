"""Getting back into an account: by a link that a coordinator hands over, or one sent by e-mail."""

import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from solver.errors import InputError
from surveyplan.models import Membership, Role
from surveyplan.models.accounts import ResetLink
from surveyplan.studies.accounts.users import reset_password
from surveyplan.studies.audit import audit
from surveyplan.studies.tokens import digest_of

RESET_LIFE = timedelta(days=1)
#: Anyone may ask for a mail, so an account is sent only so many links at a time.
MAILED_AT_ONCE = 3


def may_reset(by: User, user: User) -> bool:
    """Whether holding `user`'s account would open no study that `by` does not coordinate."""
    theirs = set(user.memberships.values_list("study", flat=True))
    ours = set(by.memberships.filter(role=Role.COORDINATOR).values_list("study", flat=True))
    return bool(theirs) and theirs <= ours and by != user and by.is_active


@transaction.atomic
def hand_over_link(member: Membership, by: User) -> str:
    """The secret of a link for `by` to pass to `member`. It replaces any earlier one of theirs."""
    user = member.user
    if user == by:
        raise InputError("Change your own password on the Account page.")
    if not may_reset(by, user):
        raise InputError(
            f"{user.username} also works on a study that you do not coordinate, so you cannot "
            "reset their password. Whoever runs the server can: "
            f"surveyplan adduser {user.username} --reset-password"
        )
    user.reset_links.filter(created_by=by).delete()
    audit(member.study, by, "password.link", account=user.pk)
    return _new_link(user, by)


@transaction.atomic
def links_to_mail(email: str) -> list[tuple[User, str]]:
    """Each account with this address, and the secret of a link to send there."""
    links = []
    for user in User.objects.filter(email__iexact=email, is_active=True):
        if _open_links().filter(user=user, created_by=None).count() < MAILED_AT_ONCE:
            audit(None, user, "password.link", account=user.pk)
            links.append((user, _new_link(user, None)))
    return links


def find_link(secret: str) -> ResetLink | None:
    link = _open_links().filter(digest=digest_of(secret), user__is_active=True).first()
    # Asked again now, since the account may have joined another study since the link was made.
    if link and link.created_by and not may_reset(link.created_by, link.user):
        return None
    return link


@transaction.atomic
def use_link(link: ResetLink, password: str) -> None:
    deleted, _ = ResetLink.objects.filter(pk=link.pk).delete()
    if not deleted:
        raise InputError("This link has just been used.")
    reset_password(link.user, password)


def _open_links() -> QuerySet[ResetLink]:
    return ResetLink.objects.filter(expires_at__gt=timezone.now())


def _new_link(user: User, by: User | None) -> str:
    secret = secrets.token_urlsafe(32)
    user.reset_links.create(
        digest=digest_of(secret), created_by=by, expires_at=timezone.now() + RESET_LIFE
    )
    return secret
