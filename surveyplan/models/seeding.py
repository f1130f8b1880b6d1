"""One choice of seeds on a study's reference network, or from observed cascades."""

from django.db import models

from surveyplan.models.jobs import Job
from surveyplan.models.runs import Run
from surveyplan.models.studies import Study


class SeedingRun(Run):
    """It has no reference where the seeds come from observed cascades."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="seeding_runs")
    job = models.OneToOneField(Job, models.CASCADE, related_name="seeding_run")
    method = models.CharField(max_length=40)
    # `p`, `model`, `epsilon`, `samples`, `seed` and the method's options, as `choose_seeds` takes.
    settings = models.JSONField(default=dict)
    # `version`, and the options that are about particular people: `costs` and `cascades`.
    inputs = models.JSONField(default=dict)
    stop_requested = models.BooleanField(default=False)
    #: About the files that came with it. Only the request that sent them is told.
    warnings: list[str]

    class Meta:
        ordering = ["-job__created_at"]

    def __str__(self) -> str:
        return f"{self.k} seeds by {self.method}"
