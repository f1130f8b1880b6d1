"""Starting an analysis, and making one again."""

import secrets
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from solver.diffusion.catalogue import DEFAULT_MODEL
from solver.errors import InputError
from solver.planning.brief import check_chances
from solver.survey import check_probability
from surveyplan.fieldwork.plans.opening import required_plan
from surveyplan.models import Job, Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import checked_limits
from surveyplan.seeds.runs import ANALYSES, PROPOSALS
from surveyplan.studies.reference import current_reference

_ASKED = ("k", "model", "p", "p_low", "p_high", "seed", "constraints", "reference_id")


def start_analysis(
    study: Study,
    by: User | None,
    *,
    k: int,
    p: float | None = None,
    p_low: float | None = None,
    p_high: float | None = None,
    model: str | None = None,
    seed: int | None = None,
    constraints: dict[str, Any] | None = None,
) -> Analysis:
    """Queue the choice of `k` seeds. `constraints` holds fields of `Limits`.

    With neither end of a range for p, the planner's is taken, widened to hold `p`.
    """
    plan, model = required_plan(study), model or DEFAULT_MODEL
    check_chances(model, p, p_low, p_high)
    if p is not None:
        check_probability(plan.probe_probability, p)
        given = {"p_low": p_low, "p_high": p_high}
        ends = planned(study) if p_low is None and p_high is None else given
        if 0 in ends.values() and ends is given:
            raise InputError(_("The lowest chance of passing it on must be above 0."))
        p_low, p_high = min(ends.get("p_low") or p, p), max(ends.get("p_high") or p, p)
    return ANALYSES.start(
        study,
        by,
        {"k": k, "p": p},
        k=k,
        model=model,
        p=p,
        **({} if p_low == p_high else {"p_low": p_low, "p_high": p_high}),
        seed=secrets.randbelow(10**9) if seed is None else seed,
        constraints=checked_limits(study, k, constraints),
        reference=current_reference(study),
    )


def planned(study: Study) -> dict[str, Any]:
    """What the study's latest proposal was told of the seeds and the spread."""
    done = PROPOSALS.of(study).filter(status=Job.Status.DONE)
    asked = done.values_list("params__asked", flat=True).first() or {}
    return {name: asked[name] for name in _ASKED if asked.get(name) is not None}


def reproduce(analysis: Analysis, by: User | None) -> Analysis:
    """Queue the same analysis on the inputs it recorded, whatever has come in since."""
    if analysis.inputs is None:
        raise InputError(
            _("That analysis has not read its inputs yet, so it cannot be reproduced.")
        )
    fields = {name: getattr(analysis, name) for name in (*_ASKED, "inputs")}
    noted = {"k": analysis.k, "p": analysis.p}
    return ANALYSES.start(analysis.study, by, noted, reproduces=analysis, **fields)
