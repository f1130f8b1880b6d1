"""Sending links by e-mail, where the installation has a mail server."""

import logging

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.core.validators import validate_email
from django.urls import reverse
from django.utils.translation import gettext as _

from surveyplan.models.accounts import Invitation

log = logging.getLogger("surveyplan.accounts.mail")


def can_mail() -> bool:
    return bool(settings.MAIL_LINKS_TO)


def mail_invitation(invitation: Invitation, secret: str) -> bool:
    """Whether it was sent. It is not when the invitee is a name and not an address."""
    return _send(
        invitation.invitee,
        _("An invitation to a study in surveyplan"),
        _("%(name)s invites you to “%(study)s” (%(role)s). This link works once, within a week:")
        % {
            "name": invitation.created_by,
            "study": invitation.study.name,
            "role": invitation.get_role_display(),
        },
        reverse("join", args=[secret]),
    )


def mail_reset(user: User, secret: str) -> bool:
    return _send(
        user.email,
        _("Set a new password for surveyplan"),
        _(
            "Someone asked to reset the password of %(name)s. If it was not you, do nothing. "
            "This link works once, within a day:"
        )
        % {"name": user.username},
        reverse("reset-password", args=[secret]),
    )


def _send(address: str, subject: str, text: str, path: str) -> bool:
    if not can_mail():
        return False
    try:
        validate_email(address)
        # The configured address, not the request's Host, which whoever asks for the mail chooses.
        send_mail(subject, f"{text}\n\n{settings.MAIL_LINKS_TO}{path}\n", None, [address])
    except ValidationError:
        return False
    except (OSError, ValueError) as error:
        log.error("A mail could not be sent: %s", type(error).__name__)
        return False
    return True
