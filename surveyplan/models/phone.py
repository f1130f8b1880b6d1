"""What only the enumerators' app needs: enrolment codes and roster photos."""

from django.db import models

from surveyplan.models.studies import Enumerator, Person, Token


class Enrolment(models.Model):
    """A one-time code that a phone exchanges for a token. Only its hash is kept."""

    enumerator = models.ForeignKey(Enumerator, models.CASCADE, related_name="enrolments")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    # Set once the code is used. Deleting the token must not make the code good again.
    token = models.OneToOneField(Token, models.CASCADE, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return "used code" if self.token_id else "unused code"


class Photo(models.Model):
    """A person's picture, as a small JPEG with no metadata."""

    person = models.OneToOneField(Person, models.CASCADE, primary_key=True, related_name="photo")
    # Changes with the picture, so that a phone knows when to fetch it again.
    version = models.CharField(max_length=16)
    image = models.BinaryField()

    def __str__(self) -> str:
        return self.version
