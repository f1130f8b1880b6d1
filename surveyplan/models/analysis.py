"""One choice of seeds from a study's answers, with all that is needed to make it again."""

from django.db import models

from solver.diffusion.catalogue import DEFAULT_MODEL
from surveyplan.models.jobs import Job
from surveyplan.models.runs import Run
from surveyplan.models.studies import Study


class Analysis(Run):
    study = models.ForeignKey(Study, models.CASCADE, related_name="analyses")
    job = models.OneToOneField(Job, models.CASCADE, related_name="analysis")
    model = models.CharField(max_length=16, default=DEFAULT_MODEL)
    # Empty where the model has no p. With a range, the seeds are those that do best across it.
    p = models.FloatField(null=True, blank=True)
    p_low = models.FloatField(null=True, blank=True)
    p_high = models.FloatField(null=True, blank=True)
    seed = models.PositiveBigIntegerField()
    # The `survey` and the roster's `columns` as they stood when the job began, and any `weights`.
    inputs = models.JSONField(null=True, blank=True)
    # Reach by group as `tables`, and the roster's `revision` that they were made from.
    groups = models.JSONField(null=True, blank=True)
    reproduces = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="reproductions"
    )

    class Meta:
        verbose_name_plural = "analyses"
        ordering = ["-job__created_at"]

    def __str__(self) -> str:
        return f"{self.k} seeds, {self.model}"

    @property
    def p_range(self) -> tuple[float, float] | None:
        return None if self.p_low is None or self.p_high is None else (self.p_low, self.p_high)
