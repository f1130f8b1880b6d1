"""One choice of seeds on a study's reference network, or from observed cascades."""

import uuid

from django.db import models

from surveyplan.models.jobs import Job
from surveyplan.models.studies import ReferenceNetwork, Study


class SeedingRun(models.Model):
    """Its state and results are those of its job. Both hold roster ids, and never names."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="seeding_runs")
    job = models.OneToOneField(Job, models.CASCADE, related_name="seeding_run")
    # Empty where the seeds come from observed cascades.
    reference = models.ForeignKey(
        ReferenceNetwork, models.RESTRICT, null=True, blank=True, related_name="+"
    )
    method = models.CharField(max_length=40)
    k = models.PositiveIntegerField()
    # `p`, `model`, `epsilon`, `samples`, `seed` and the method's options, as `choose_seeds` takes.
    settings = models.JSONField(default=dict)
    # The fields of `surveyplan.seeds.constraints.Limits` that were given.
    constraints = models.JSONField(default=dict, blank=True)
    # `version`, and the options that are about particular people: `costs` and `cascades`.
    inputs = models.JSONField(default=dict)
    stop_requested = models.BooleanField(default=False)

    class Meta:
        ordering = ["-job__created_at"]

    def __str__(self) -> str:
        return f"{self.k} seeds by {self.method}"
