"""Bearer tokens, for accounts and for enumerators' devices."""

import hashlib
import secrets
from uuid import UUID

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.utils import timezone

from surveyplan.models import Enumerator, Study, Token
from surveyplan.studies.audit import audit

# Every API call runs this. Building it through the ORM each time was a quarter of an upload's cost.
_HOLDER = """
    SELECT token.id, token.user_id, member.id, member.active, study.id, study.ties, study.mode
    FROM surveyplan_token AS token
    LEFT JOIN surveyplan_enumerator AS member ON member.id = token.enumerator_id
    LEFT JOIN surveyplan_study AS study ON study.id = member.study_id
    WHERE token.digest = %s AND token.revoked_at IS NULL
"""


def digest_of(secret: str) -> str:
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
        digest=digest_of(secret), user=user, enumerator=enumerator, label=label
    )
    _audit(token, by or user, "token.issue")
    return secret


def find_token(secret: str) -> Token | None:
    """The token, unless it is unknown, revoked, or its holder is no longer active.

    Only what an upload needs is read now. Any other field is fetched when it is first used.
    """
    with connection.cursor() as cursor:
        cursor.execute(_HOLDER, [digest_of(secret)])
        row = cursor.fetchone()
    if row is None:
        return None
    pk, user, enumerator, active, study, ties, mode = row
    alias = connection.alias
    token = Token.from_db(alias, ["id", "user_id", "enumerator_id"], [pk, user, enumerator])
    if enumerator is None:
        return token if token.user and token.user.is_active else None
    study = UUID(str(study))
    token.enumerator = Enumerator.from_db(alias, ["id", "study_id"], [enumerator, study])
    token.enumerator.study = Study.from_db(alias, ["id", "ties", "mode"], [study, ties, mode])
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
