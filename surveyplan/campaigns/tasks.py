from typing import Any

from django.utils.translation import gettext_noop

from solver.errors import InputError
from solver.work import Progress
from surveyplan import jobs
from surveyplan.campaigns import learning, rounds
from surveyplan.models import Job
from surveyplan.models.campaigns import Campaign, FollowUp


@jobs.handler(rounds.JOB)
def choose_seeds(job: Job, progress: Progress) -> dict[str, Any]:
    return rounds.add_seeds(Campaign.objects.get(pk=job.params["campaign"]), job, progress)


@jobs.handler(learning.JOB)
def learn(job: Job, progress: Progress) -> dict[str, Any]:
    if not (follow_up := FollowUp.objects.filter(pk=job.params["follow_up"]).first()):
        raise InputError(gettext_noop("Those records have been removed."))
    return learning.learn_from(follow_up, progress)
