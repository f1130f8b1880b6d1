"""A programme after the list of seeds: who was invited, and who was asked what came of it."""

import uuid

from django.db import models
from django.utils.translation import gettext_lazy as _

from surveyplan.models.analysis import Analysis
from surveyplan.models.jobs import Job
from surveyplan.models.studies import NAME_LENGTH, Person, Study
from surveyplan.models.visits import Visit, VisitForm


class Method(models.TextChoices):
    RECOMMENDED = "recommended", _("Recommended seeds")
    RANDOM = "random", _("People drawn at random")
    ONE_HOP = "one_hop", _("Contacts of people drawn at random")


class Campaign(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="campaigns")
    analysis = models.ForeignKey(Analysis, models.RESTRICT, related_name="campaigns")
    # What the programme offers, as people in the field hear it.
    name = models.CharField(max_length=NAME_LENGTH)
    # Keys the lot, the simple seeds and the samples.
    seed = models.PositiveBigIntegerField()
    invitation_form = models.OneToOneField(VisitForm, models.RESTRICT, related_name="+")
    follow_up_form = models.OneToOneField(VisitForm, models.RESTRICT, related_name="+")
    # In a trial: `rival`, the `arms` as each site's method, and what was said before the lot:
    # `detectable`, with the `asked`, `adoption` and `alike` that it assumes.
    trial = models.JSONField(null=True, blank=True)
    # The latest choice of further seeds.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    ended_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name


class CampaignSeed(models.Model):
    """Someone invited to be a seed. Who they are, and what they said, is in their visit."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="seeds")
    visit = models.OneToOneField(Visit, models.CASCADE, related_name="seed")
    round = models.PositiveSmallIntegerField()
    method = models.CharField(max_length=16, choices=Method)
    replaces = models.OneToOneField(
        "self", models.SET_NULL, null=True, blank=True, related_name="replacement"
    )
    # A job that runs again after a crash must not invite its seeds twice.
    chosen_by = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    trained = models.BooleanField(default=False)
    dropped_out = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"seed of round {self.round}"


class FollowUp(models.Model):
    """Who had adopted at one time, from a random sample or from the programme's records."""

    class Source(models.TextChoices):
        SAMPLE = "sample", _("Random sample")
        RECORDS = "records", _("The programme’s records")

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="follow_ups")
    source = models.CharField(max_length=8, choices=Source)
    # Seeds of later rounds than this had no part in it.
    last_round = models.PositiveSmallIntegerField()
    # How many people there were in each stratum, whether asked or not.
    strata = models.JSONField(default=dict)
    # The latest estimate of p.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.source


class Observation(models.Model):
    """One person of a follow-up. The answers are in the visit, or in `values` if imported."""

    follow_up = models.ForeignKey(FollowUp, models.CASCADE, related_name="observations")
    person = models.ForeignKey(Person, models.CASCADE, related_name="observations")
    stratum = models.CharField(max_length=NAME_LENGTH, blank=True)
    visit = models.OneToOneField(
        Visit, models.CASCADE, null=True, blank=True, related_name="observation"
    )
    values = models.JSONField(default=dict, blank=True)

    def __str__(self) -> str:
        return f"observation in follow-up {self.follow_up_id}"
