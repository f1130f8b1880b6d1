"""One choice of seeds from a study's answers, with all that is needed to make it again."""

import uuid

from django.db import models

from surveyplan.models.jobs import Job
from surveyplan.models.studies import ReferenceNetwork, Study


class Analysis(models.Model):
    """Its state and results are those of its job. Both hold roster ids, and never names."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="analyses")
    job = models.OneToOneField(Job, models.CASCADE, related_name="analysis")
    k = models.PositiveIntegerField()
    p = models.FloatField()
    seed = models.PositiveBigIntegerField()
    # The fields of `surveyplan.seeds.constraints.Limits` that were given.
    constraints = models.JSONField(default=dict, blank=True)
    reference = models.ForeignKey(
        ReferenceNetwork, models.RESTRICT, null=True, blank=True, related_name="+"
    )
    # `version`, the `survey` as it stood when the job began, and each person's `weights`, if any.
    inputs = models.JSONField(null=True, blank=True)
    reproduces = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="reproductions"
    )

    class Meta:
        verbose_name_plural = "analyses"
        ordering = ["-job__created_at"]

    def __str__(self) -> str:
        return f"{self.k} seeds at p = {self.p:g}"
