"""Files on their way in, and the secret behind the pseudonyms of those on their way out."""

import secrets
import uuid

from django.db import models

from surveyplan.models.studies import NAME_LENGTH, Study


class Upload(models.Model):
    """Files that wait for a coordinator to confirm the preview. Emptied as soon as they do."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="uploads")
    kind = models.CharField(max_length=16)
    name = models.CharField(max_length=NAME_LENGTH)
    #: The name and size of each file, in the order in which `content` holds them.
    parts = models.JSONField()
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)
    stored = models.BooleanField(default=False)
    #: For a large upload, the latest job to read or store it, and what came of that.
    job = models.ForeignKey("surveyplan.Job", models.SET_NULL, null=True, related_name="+")
    outcome = models.JSONField(null=True)

    def __str__(self) -> str:
        return self.name


def new_secret() -> str:
    return secrets.token_hex(32)


class PseudonymSecret(models.Model):
    """Keeps a person's pseudonym the same from one export to the next."""

    study = models.OneToOneField(Study, models.CASCADE, related_name="+")
    secret = models.CharField(max_length=64, default=new_secret)

    def __str__(self) -> str:
        return f"pseudonyms of study {self.study_id}"
