"""Bearer tokens, for accounts and for enumerators' devices."""

import hashlib
import secrets
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from uuid import UUID

from django.contrib.auth.models import User
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from surveyplan.models import Enumerator, Study, Token
from surveyplan.studies.audit import audit
from surveyplan.studies.bulk import loaded, select

#: A sync is many calls, and each write waits for the disk.
SYNC_NOTED_EVERY = timedelta(minutes=1)

# Every API call runs this. Building it through the ORM each time was a quarter of an upload's cost.
_HOLDERS = """
    SELECT token.digest, token.id, token.user_id, member.id, member.active,
        study.id, study.ties, study.mode, token.last_sync_at > %s
    FROM surveyplan_token AS token
    LEFT JOIN surveyplan_enumerator AS member ON member.id = token.enumerator_id
    LEFT JOIN surveyplan_study AS study ON study.id = member.study_id
    WHERE token.revoked_at IS NULL AND token.digest IN ({})
"""
_studies: dict[str, UUID] = {}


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
    digest = secret_digest(secret)
    found, synced = _read([digest])
    if synced:
        # A full disk must not keep a phone from reading its list.
        with suppress(OperationalError):
            _note_syncs(synced)
    return found.get(digest)


def find_tokens(digests: Sequence[str]) -> dict[str, Token]:
    """The same for several, by the digests of their secrets, in a transaction that writes."""
    found, synced = _read(digests)
    if synced:
        _note_syncs(synced)
    return found


def study_of_device(digest: str) -> UUID | None:
    """The study of a device's token that was good when this process last checked it.

    It tells which queue an upload joins, and is no substitute for checking the token again.
    """
    return _studies.get(digest)


def _read(digests: Sequence[str]) -> tuple[dict[str, Token], list[int]]:
    """The good tokens, and the keys of those whose sync is to be noted."""
    lately = connection.ops.adapt_datetimefield_value(timezone.now() - SYNC_NOTED_EVERY)
    found, synced, studies = {}, [], {}
    for digest, pk, user, member, active, key, ties, mode, noted in select(
        _HOLDERS, lately, among=digests
    ):
        token = loaded(Token, id=pk, user_id=user, enumerator_id=member)
        if active:
            if key not in studies:
                studies[key] = loaded(Study, id=UUID(str(key)), ties=ties, mode=mode)
            study = studies[key]
            enumerator = loaded(Enumerator, id=member, study_id=study.pk)
            enumerator._state.fields_cache["study"] = study
            token._state.fields_cache["enumerator"] = enumerator
            _studies[digest] = study.pk
            synced += [] if noted else [pk]
        if active or (token.user and token.user.is_active):
            found[digest] = token
    for digest in set(digests) - found.keys():
        _studies.pop(digest, None)
    return found, synced


def _note_syncs(tokens: list[int]) -> None:
    Token.objects.filter(pk__in=tokens).update(last_sync_at=timezone.now())


@transaction.atomic
def revoke_token(token: Token, by: User | None) -> None:
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        _audit(token, by, "token.revoke")


def _audit(token: Token, by: User | None, action: str) -> None:
    study = token.enumerator.study if token.enumerator else None
    audit(study, by, action, token=token.pk, enumerator=token.enumerator_id)
