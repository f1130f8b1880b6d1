"""One-time codes, and their exchange for a device token."""

import re
import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import Enumerator, Token
from surveyplan.models.phone import Enrolment
from surveyplan.studies.audit import audit
from surveyplan.studies.tokens import secret_digest

LIFETIME = timedelta(days=3)
# Crockford's base 32 leaves out the letters that are misread. Sixteen of them hold 80 bits.
ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
MISREAD = str.maketrans("OIL", "011")


@transaction.atomic
def issue_code(enumerator: Enumerator, by: User | None) -> tuple[str, Enrolment]:
    """A new code, which replaces any of this enumerator's that has not been used."""
    if not enumerator.active:
        problem = _("%(name)s is not active. Make them active, then enrol a phone.")
        raise InputError(problem % {"name": enumerator.name})
    code = "-".join("".join(secrets.choice(ALPHABET) for _ in range(4)) for _ in range(4))
    enumerator.enrolments.filter(token=None).delete()
    enrolment = enumerator.enrolments.create(
        digest=secret_digest(_plain(code)), expires_at=timezone.now() + LIFETIME
    )
    audit(enumerator.study, by, "enrolment.issue", enumerator=enumerator.pk)
    return code, enrolment


@transaction.atomic
def redeem_code(code: str, key: str, label: str = "") -> tuple[str, Enumerator]:
    """The token that `code` buys, and its holder.

    `key` is a random value that the device keeps. The token is derived from both, so a device
    that missed the answer gets the same token by asking again, and no other device can.
    """
    code = _plain(code)
    enrolment = Enrolment.objects.select_for_update().filter(digest=secret_digest(code)).first()
    if enrolment is None or not enrolment.enumerator.active:
        raise InputError("This code is not valid. Check it, or ask your coordinator for a new one.")
    enumerator = enrolment.enumerator
    secret = "sp_" + salted_hmac(__name__, f"{code}:{key}", algorithm="sha256").hexdigest()
    if enrolment.token is not None:
        if enrolment.token.digest != secret_digest(secret) or enrolment.token.revoked_at:
            raise InputError("This code has been used. Ask your coordinator for a new one.")
        return secret, enumerator
    if enrolment.expires_at < timezone.now():
        raise InputError("This code has expired. Ask your coordinator for a new one.")
    token = Token.objects.create(
        digest=secret_digest(secret), enumerator=enumerator, label=label or "Phone app"
    )
    enrolment.token = token
    enrolment.save(update_fields=["token"])
    audit(enumerator.study, None, "token.issue", token=token.pk, enumerator=enumerator.pk)
    return secret, enumerator


def _plain(code: str) -> str:
    return re.sub(r"[\W_]", "", code).upper().translate(MISREAD)
