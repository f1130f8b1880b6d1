"""One choice of seeds from a study's answers, with all that is needed to make it again."""

from django.db import models

from surveyplan.models.jobs import Job
from surveyplan.models.runs import Run
from surveyplan.models.studies import Study


class Analysis(Run):
    study = models.ForeignKey(Study, models.CASCADE, related_name="analyses")
    job = models.OneToOneField(Job, models.CASCADE, related_name="analysis")
    p = models.FloatField()
    seed = models.PositiveBigIntegerField()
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
