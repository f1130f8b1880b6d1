"""What an analysis records of a study, and the solver's evidence made from that record."""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.planning.evidence import Evidence
from solver.survey import ExtraWave, Plan
from surveyplan.fieldwork.assignments.progress import (
    fieldwork_complete,
    fieldwork_totals,
    head_counts,
)
from surveyplan.fieldwork.plans.opening import required_plan
from surveyplan.fieldwork.reports.survey import Survey, current_survey
from surveyplan.models import Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.columns import estimator_columns, read_columns
from surveyplan.seeds.constraints import Limits
from surveyplan.studies.questions.answers import naming_questions
from surveyplan.studies.questions.definition import generators

#: Version 1 lacks `barred`, `columns`, `counts` and `complete`.
INPUTS_VERSION = 2


def inputs_now(study: Study, limits: Limits) -> tuple[Survey, dict[str, Any], dict[str, list[str]]]:
    """The survey, the record of it, and every column. Only those that can matter are recorded."""
    # This also hands out whatever is due, so it comes before the counts.
    complete, plan = fieldwork_complete(study), required_plan(study)
    survey, tally, counts = current_survey(study), fieldwork_totals(study), head_counts(study)
    limits, n = limits.now(study), len(survey.ids)
    weights, columns = limits.weights(study), read_columns(study, n)
    kept = estimator_columns(columns)
    if limits.fair_column in columns:
        kept[limits.fair_column] = columns[limits.fair_column]
    inputs = {
        "version": INPUTS_VERSION,
        "survey": survey.inputs(),
        "weights": weights and weights[:n],
        "columns": kept,
        "barred": {"excluded": limits.excluded, "already_seeded": limits.already_seeded},
        "extra_waves": plan.extra_waves,
        "complete": complete,
        "open": tally.open,
        "counts": {"people": counts.people, "interviews": counts.interviewed},
        "no_response": counts.no_response,
        "response_rate": tally.response_rate,
    }
    return survey, inputs, columns


def limits_of(analysis: Analysis, inputs: dict[str, Any]) -> Limits:
    """With the ids that they stood for when `inputs` were recorded."""
    limits = Limits(**analysis.constraints)
    return replace(limits, **inputs["barred"]) if "barred" in inputs else limits.now(analysis.study)


def evidence_for(
    analysis: Analysis, survey: Survey, inputs: dict[str, Any], limits: Limits
) -> Evidence:
    given = limits.constraints(
        {who: number for number, who in enumerate(survey.ids)},
        [survey.site_names[site] for site in survey.sites],
        inputs["weights"],
    )
    waves = tuple(ExtraWave(**wave) for wave in inputs["extra_waves"])
    return Evidence(
        Plan(len(survey.initial), survey.design, waves),
        survey.keys,
        survey.answers,
        # The people at hand were not drawn at random, and speak for nobody else.
        survey.initial[:0] if survey.population else survey.initial,
        survey.sites,
        analysis.k,
        analysis.p,
        replace(given, excluded=[*np.flatnonzero(survey.ineligible).tolist(), *given.excluded]),
        columns=estimator_columns(inputs.get("columns", {})),
        questions=_questions(analysis.study, survey),
        unlisted=_unlisted(survey),
        model=analysis.model,
    )


def _questions(study: Study, survey: Survey) -> dict[str, Any] | None:
    """The survey's ties by the question that named them. As answers, they are never copied."""
    if len(generators(study.questionnaire["questions"])) < 2:
        return None
    under = naming_questions(study)
    ties: dict[str, list[tuple[int, int]]] = {}
    for tie in zip(*(ends.tolist() for ends in survey.answers.named()), strict=True):
        for question in under.get(tie, ()):
            ties.setdefault(question, []).append(tie)
    return {question: tuple(np.array(some).T) for question, some in sorted(ties.items())} or None


def _unlisted(survey: Survey) -> list[int] | None:
    """Those not yet met, by site: each is taken to have the same share of them."""
    if not survey.population:
        return None
    sizes = np.unique(survey.sites, return_counts=True)[1]
    return (max(0, survey.population - sizes.sum()) * sizes // sizes.sum()).tolist()
