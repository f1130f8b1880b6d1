"""Learning p from a follow-up, with the ties that the survey did not see drawn from its model."""

from dataclasses import asdict
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from solver.errors import InputError
from solver.learning import learn
from solver.randomness import stream_key
from solver.work import Progress, between
from surveyplan import jobs
from surveyplan.campaigns.answers import Answer, follow_up_answers, seeds_of
from surveyplan.campaigns.delivery import record
from surveyplan.campaigns.distances import reported_ties
from surveyplan.campaigns.findings import assumption_in_words, finding_in_words
from surveyplan.models import Job, Person
from surveyplan.models.campaigns import FollowUp
from surveyplan.seeds.from_survey.continuing import fitted_now
from surveyplan.studies.revisions import locked

JOB = "campaign_learning"
RESULT_VERSION = 1
_NETWORKS = 10
#: The least p that a form is offered: it takes none of 0.
_LEAST_P = 0.001


def ask_to_learn(follow_up: FollowUp, by: User | None) -> Job:
    campaign = follow_up.campaign
    with locked(campaign.study):
        _evidence(follow_up)
        follow_up.refresh_from_db(fields=["job"])
        if follow_up.job is None or follow_up.job.finished:
            follow_up.job = jobs.start(JOB, study=campaign.study, user=by, follow_up=follow_up.pk)
            follow_up.save(update_fields=["job"])
        record(campaign, by, "learn", follow_up=follow_up.pk)
    return follow_up.job


def _evidence(follow_up: FollowUp) -> tuple[list[Person], list[Answer]]:
    if not (seeds := seeds_of(follow_up)):
        raise InputError(_("No seed serves, so there is no spread to learn from."))
    if not (answers := follow_up_answers(follow_up, seeds)):
        raise InputError(_("No one has answered yet, so there is nothing to learn from."))
    return seeds, answers


def learn_from(follow_up: FollowUp, progress: Progress) -> dict[str, Any]:
    campaign = follow_up.campaign
    progress(0, gettext_noop("Reading the answers"))
    seeds, answers = _evidence(follow_up)
    survey, fitted = fitted_now(campaign.study)
    progress(0.3, gettext_noop("Allowing for ties that the survey did not see"))
    seed, n = stream_key(campaign.seed, "learning") >> 2, len(survey.ids)
    adopted, weights = np.full(n, np.nan), np.ones(n)
    for answer in answers:
        adopted[answer.number], weights[answer.number] = answer.adopted, answer.weight
    estimate = learn(
        reported_ties(survey),
        np.isin(np.arange(n), [person.number for person in seeds]),
        adopted,
        sites=survey.sites,
        plausible=[fitted.draw(at) for at in range(_NETWORKS)],
        # More of a respondent's ties are known, so they are compared with other respondents.
        covariates=survey.answers.answered,
        weights=weights,
        seed=seed,
        progress=between(progress, 0.4, 1),
    )
    return asdict(estimate) | {"version": RESULT_VERSION, "inputs": _counts(seeds, answers)}


def _counts(seeds: list[Person], answers: list[Answer]) -> list[int]:
    """Enough to tell that an estimate is out of date."""
    return [len(seeds), len(answers), sum(each.adopted for each in answers)]


def estimate_of(
    follow_up: FollowUp, seeds: list[Person], answers: list[Answer]
) -> dict[str, Any] | None:
    """The latest estimate, in words too, with the p and range to carry into an analysis or plan."""
    if not (follow_up.job and (result := follow_up.job.result)):
        return None
    p, low, high = (max(round(value, 3), _LEAST_P) for value in (result["p"], *result["ci90"]))
    return {key: value for key, value in result.items() if key not in ("version", "inputs")} | {
        "summary": finding_in_words(result),
        "assumes": assumption_in_words(chosen=True),
        "out_of_date": result["inputs"] != _counts(seeds, answers),
        "carry": {"p": p, "p_low": low, "p_high": high},
    }
