"""Bearer tokens, for accounts and for enumerators' devices."""

import hashlib
import secrets

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from surveyplan.models import Enumerator, Token
from surveyplan.studies.audit import audit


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
    """The token, unless it is unknown, revoked, or its holder is no longer active."""
    try:
        token = Token.objects.select_related("user", "enumerator__study").get(
            digest=digest_of(secret), revoked_at=None
        )
    except Token.DoesNotExist:
        return None
    active = token.enumerator.active if token.enumerator else token.user and token.user.is_active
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
