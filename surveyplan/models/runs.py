"""What every stored choice of seeds has."""

import uuid

from django.db import models

from surveyplan.models.jobs import Job
from surveyplan.models.studies import ReferenceNetwork, Study


class Run(models.Model):
    """Its state and results are those of its job. Both hold roster ids, and never names."""

    study: Study
    job: Job

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    k = models.PositiveIntegerField()
    # The fields of `surveyplan.seeds.constraints.Limits` that were given.
    constraints = models.JSONField(default=dict, blank=True)
    reference = models.ForeignKey(
        ReferenceNetwork, models.RESTRICT, null=True, blank=True, related_name="+"
    )

    class Meta:
        abstract = True
