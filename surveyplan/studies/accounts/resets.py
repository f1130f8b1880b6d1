"""Getting back into an account: by a link that a coordinator hands over, or one sent by e-mail."""

import re
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import AuditEvent, Membership, Role
from surveyplan.models.accounts import ResetLink
from surveyplan.studies.accounts.mail import mail_reset
from surveyplan.studies.audit import audit
from surveyplan.studies.tokens import secret_digest

#: Anyone may ask for a mail, so an account is sent only so many links at a time.
MAILED_AT_ONCE = 3


class Tokens(PasswordResetTokenGenerator):
    """Django's reset tokens, tied to whoever makes them: a coordinator, or nobody for a mail."""

    def __init__(self, by: User | None) -> None:
        super().__init__()
        self.by = by

    def for_link(self, user: User) -> str:
        return f"{user.pk}.{self.by.pk if self.by else 0}.{self.make_token(user)}"

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        if self.by is None:
            return f"{user.pk} {user.password} {timestamp} to {user.email}"
        made = AuditEvent.objects.filter(action="password.link", user=self.by)
        latest = made.filter(detail__account=user.pk).order_by("pk").values("pk").last()
        return f"{user.pk} {user.password} {timestamp} by {self.by.pk} {latest}"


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
        raise InputError(_("Change your own password on the Account page."))
    if not may_reset(by, user):
        words = _(
            "%(name)s also works on a study that you do not coordinate, so you cannot reset their "
            "password. Whoever runs the server can: surveyplan adduser %(name)s --reset-password"
        )
        raise InputError(words % {"name": user.username})
    user.reset_links.filter(created_by=by).delete()
    audit(member.study, by, "password.link", account=user.pk)
    return Tokens(by).for_link(user)


def mail_links(email: str) -> None:
    """Send a link to each account with this address."""
    since = timezone.now() - timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    sent = AuditEvent.objects.filter(action="password.link", study=None, at__gt=since)
    for user in PasswordResetForm().get_users(email):
        if sent.filter(user=user).count() < MAILED_AT_ONCE:
            audit(None, user, "password.link", account=user.pk)
            mail_reset(user, Tokens(None).for_link(user))


def account_to_reset(secret: str) -> User | None:
    if parts := re.fullmatch(r"([0-9]{1,9})\.([0-9]{1,9})\.([-0-9a-z]+)", secret):
        user, by = (User.objects.filter(pk=pk).first() for pk in parts.group(1, 2))
        user = user if Tokens(by).check_token(user, parts[3]) else None
    else:
        stored = ResetLink.objects.filter(
            digest=secret_digest(secret), expires_at__gt=timezone.now()
        )
        user, by = next(((link.user, link.created_by) for link in stored), (None, None))
    # Asked again now, since the account may have joined another study since the link was made.
    return user if user and user.is_active and (not by or may_reset(by, user)) else None
