"""Links that let someone in once."""

from django.conf import settings
from django.db import models

from surveyplan.models.studies import NAME_LENGTH, Role, Study


class Invitation(models.Model):
    """A one-time link that makes whoever opens it a member. Only its hash is kept."""

    digest = models.CharField(max_length=64, unique=True)
    study = models.ForeignKey(Study, models.CASCADE, related_name="invitations")
    role = models.CharField(max_length=16, choices=Role)
    # A name or an e-mail address, to tell open invitations apart.
    invitee = models.CharField(max_length=NAME_LENGTH)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"invitation as {self.role}"


class ResetLink(models.Model):
    """The hash of a link that version 0.1 issued, good until it runs out. None are made now."""

    digest = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="reset_links")
    # The coordinator who hands it over; null for one that went to the account's own address.
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="+"
    )
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"reset link of account {self.user_id}"
