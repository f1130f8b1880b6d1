"""Who may watch a job, and who may cancel it."""

from uuid import UUID

from django.contrib.auth.models import User
from django.http import Http404

from surveyplan.jobs.running import cancel
from surveyplan.models import Job, Role
from surveyplan.studies.access import study_for
from surveyplan.studies.audit import audit


def job_for(user: User, job_id: UUID) -> Job:
    """A job of one of the user's studies, or their own job outside any study."""
    job = Job.objects.filter(pk=job_id).first()
    if job is None or (job.study_id is None and job.created_by_id != user.pk):
        raise Http404("There is no such job.")
    if job.study_id is not None:
        try:
            study_for(user, job.study_id)
        except Http404:
            raise Http404("There is no such job.") from None
    return job


def cancel_for(user: User, job_id: UUID) -> Job:
    """Anyone may cancel their own job, and a coordinator any job of the study."""
    job = job_for(user, job_id)
    if job.study_id is not None and job.created_by_id != user.pk:
        study_for(user, job.study_id, Role.COORDINATOR)
    if not job.finished:
        cancel(job)
        audit(job.study, user, "job.cancel", job=str(job.pk), kind=job.kind)
    return job
