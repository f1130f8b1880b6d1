"""Starting an analysis, and making one again."""

import secrets
from typing import Any

from django.contrib.auth.models import User

from solver.errors import InputError
from solver.survey import check_probability
from surveyplan.fieldwork.plans.opening import required_plan
from surveyplan.models import Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import checked_limits
from surveyplan.seeds.runs import ANALYSES
from surveyplan.studies.reference import current_reference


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
    seed = secrets.randbelow(10**9) if seed is None else seed
    given = checked_limits(study, k, constraints)
    reference = current_reference(study)
    asked = {"k": k, "p": p}
    return ANALYSES.start(
        study, by, asked, **asked, seed=seed, constraints=given, reference=reference
    )


def reproduce(analysis: Analysis, by: User | None) -> Analysis:
    """Queue the same analysis on the inputs it recorded, whatever has come in since."""
    if analysis.inputs is None:
        raise InputError("That analysis has not read its inputs yet, so it cannot be reproduced.")
    same = ("k", "p", "seed", "constraints", "reference_id", "inputs")
    fields = {name: getattr(analysis, name) for name in same}
    noted = {"k": analysis.k, "p": analysis.p}
    return ANALYSES.start(analysis.study, by, noted, reproduces=analysis, **fields)
