"""One demo survey, from an empty study to its finished analysis."""

from dataclasses import dataclass

from django.contrib.auth.models import User

from solver.errors import InputError
from solver.planning.brief import DEFAULT_WAY
from solver.survey import check_probability
from solver.survey.plans import plan_for_budget
from solver.work import Progress, between
from surveyplan import jobs
from surveyplan.demo.fieldwork import Caller, interview_everyone, set_up
from surveyplan.demo.villages import Villages
from surveyplan.models import Job, Study
from surveyplan.models.analysis import Analysis
from surveyplan.studies.tokens import find_token, issue_token, revoke_token


@dataclass(frozen=True)
class Settings:
    k: int = 10
    p: float = 0.1
    probe_probability: float = 0.15
    #: None for a fifth of the people.
    interviews: int | None = None


def run_survey(
    user: User, villages: Villages, settings: Settings, seed: int, progress: Progress
) -> Analysis:
    """Do the fieldwork, and ask for its analysis."""
    network = villages.network
    check_probability(settings.probe_probability, settings.p)
    budget = max(network.n // 5, 1) if settings.interviews is None else settings.interviews
    plan = plan_for_budget(
        network.n,
        network.arc_count / network.n,
        budget,
        settings.k,
        settings.probe_probability,
        ties=Study.Ties.INFLUENCER.value if network.directed else Study.Ties.MUTUAL.value,
        way=DEFAULT_WAY,
    )
    secret = issue_token(user=user, label="Demo")
    try:
        coordinator = Caller(secret)
        progress(0, "Uploading the roster")
        study, phones = set_up(coordinator, villages, plan, seed)
        Study.objects.filter(pk=study).update(demo_note=villages.note)
        interview_everyone(phones, villages.names, seed, budget, between(progress, 0.1, 1))
        asked = coordinator.post(
            f"studies/{study}/analyses/", k=settings.k, p=settings.p, seed=seed
        )
    finally:
        if token := find_token(secret):
            revoke_token(token, user)
    return Analysis.objects.select_related("job", "study").get(pk=asked["id"])


def finish(job: Job, progress: Progress) -> None:
    # No server need be running, so the job is done here.
    if jobs.run_now(job, progress).status != Job.Status.DONE:
        raise InputError(job.error or "The job was cancelled.")


def finished_demo(user: User, villages: Villages, settings: Settings, seed: int) -> Analysis | None:
    """The same survey from an earlier run, if there is one."""
    done = Analysis.objects.filter(
        study__memberships__user=user,
        study__demo_note=villages.note,
        job__status=Job.Status.DONE,
        k=settings.k,
        p=settings.p,
        seed=seed,
    )
    return done.select_related("job", "study").last()
