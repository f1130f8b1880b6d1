"""Bearer tokens, for accounts and for enumerators' devices."""

import hashlib
import secrets
from contextlib import suppress
from datetime import timedelta
from uuid import UUID

from django.contrib.auth.models import User
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from surveyplan.models import Enumerator, Study, Token
from surveyplan.studies.audit import audit

#: A sync is many calls, and each write waits for the disk.
SYNC_NOTED_EVERY = timedelta(minutes=1)

# Every API call runs this. Building it through the ORM each time was a quarter of an upload's cost.
_HOLDER = """
    SELECT token.id, token.user_id, member.id, member.active, study.id, study.ties, study.mode,
        token.last_sync_at > %s
    FROM surveyplan_token AS token
    LEFT JOIN surveyplan_enumerator AS member ON member.id = token.enumerator_id
    LEFT JOIN surveyplan_study AS study ON study.id = member.study_id
    WHERE token.digest = %s AND token.revoked_at IS NULL
"""


def secret_digest(secret: str) -> str:
    # A secret is 256 random bits, so a fast hash with no salt gives a guesser nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def issue_token(
    *,
    user: User | None = None,
    enumerator: Enumerator | None = None,
    label: str = "",
    by: User | None = None,
) -> str:
    """A new token for one holder. The secret returned cannot be recovered later."""
    secret = f"sp_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(
        digest=secret_digest(secret), user=user, enumerator=enumerator, label=label
    )
    _audit(token, by or user, "token.issue")
    return secret


def find_token(secret: str) -> Token | None:
    """The token, unless it is unknown, revoked, or its holder is no longer active.

    A device that shows its token has synced, which is noted here for every channel alike.
    Only what an upload needs is read now. Any other field is fetched when it is first used.
    """
    now = timezone.now()
    lately = connection.ops.adapt_datetimefield_value(now - SYNC_NOTED_EVERY)
    with connection.cursor() as cursor:
        cursor.execute(_HOLDER, [lately, secret_digest(secret)])
        row = cursor.fetchone()
    if row is None:
        return None
    pk, user, enumerator, active, study, ties, mode, noted = row
    alias = connection.alias
    token = Token.from_db(alias, ["id", "user_id", "enumerator_id"], [pk, user, enumerator])
    if enumerator is None:
        return token if token.user and token.user.is_active else None
    study = UUID(str(study))
    token.enumerator = Enumerator.from_db(alias, ["id", "study_id"], [enumerator, study])
    token.enumerator.study = Study.from_db(alias, ["id", "ties", "mode"], [study, ties, mode])
    if active and not noted:
        # A full disk must not keep a phone from reading its list.
        with suppress(OperationalError):
            Token.objects.filter(pk=pk).update(last_sync_at=now)
    return token if active else None


@transaction.atomic
def revoke_token(token: Token, by: User | None) -> None:
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        _audit(token, by, "token.revoke")


def _audit(token: Token, by: User | None, action: str) -> None:
    study = token.enumerator.study if token.enumerator else None
    audit(study, by, action, token=token.pk, enumerator=token.enumerator_id)
