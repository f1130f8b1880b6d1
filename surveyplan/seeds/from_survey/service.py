"""Starting an analysis, and making one again."""

import secrets
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404

from solver.checks import whole_number
from solver.errors import InputError
from solver.survey import check_probability
from surveyplan import jobs
from surveyplan.fieldwork.plans.opening import required_plan
from surveyplan.models import Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import Limits
from surveyplan.studies.audit import audit
from surveyplan.studies.reference import current_reference

LARGEST_SEED = 2**63 - 1


def start_analysis(
    study: Study,
    by: User | None,
    *,
    k: int,
    p: float,
    seed: int | None = None,
    constraints: dict[str, Any] | None = None,
) -> Analysis:
    """Queue the choice of `k` seeds at `p`. `constraints` holds fields of `Limits`."""
    check_probability(required_plan(study).probe_probability, p)
    if seed is None:
        seed = secrets.randbelow(10**9)
    elif whole_number(seed, "The random seed", 0) > LARGEST_SEED:
        raise InputError("The random seed must be below 2^63.")
    given = {name: value for name, value in (constraints or {}).items() if value or value == 0}
    Limits(**given).check(study, whole_number(k, "The number of seeds"))
    reference = current_reference(study)
    return _queue(study, by, k=k, p=p, seed=seed, constraints=given, reference=reference)


def reproduce(analysis: Analysis, by: User | None) -> Analysis:
    """Queue the same analysis on the inputs it recorded, whatever has come in since."""
    if analysis.inputs is None:
        raise InputError("That analysis has not read its inputs yet, so it cannot be reproduced.")
    same = ("k", "p", "seed", "constraints", "reference_id", "inputs")
    fields = {name: getattr(analysis, name) for name in same}
    return _queue(analysis.study, by, reproduces=analysis, **fields)


@transaction.atomic
def _queue(study: Study, by: User | None, **fields: Any) -> Analysis:
    job = jobs.start("analysis", study=study, user=by)
    analysis = Analysis.objects.create(study=study, job=job, **fields)
    audit(study, by, "analysis.start", analysis=str(analysis.pk), k=analysis.k, p=analysis.p)
    return analysis


def analyses_of(study: Study) -> QuerySet[Analysis]:
    """Newest first, without their inputs and results, which can be large."""
    return study.analyses.select_related("job").defer("inputs", "job__result")


def find_analysis(study: Study, analysis_id: UUID) -> Analysis:
    analysis = analyses_of(study).defer(None).defer("inputs").filter(pk=analysis_id).first()
    if analysis is None:
        raise Http404("There is no such analysis.")
    return analysis
