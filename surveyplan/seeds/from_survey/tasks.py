"""The job of an analysis: record its inputs, then work from the record."""

from typing import Any

from solver.work import Progress
from surveyplan import jobs
from surveyplan.fieldwork.assignments.progress import fieldwork_progress
from surveyplan.fieldwork.plans.opening import required_plan
from surveyplan.fieldwork.reports.survey import current_survey, survey_from
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_survey.solving import analyse
from surveyplan.seeds.runs import ANALYSES

INPUTS_VERSION = 1


@ANALYSES.handler
def run(analysis: Analysis, progress: Progress) -> dict[str, Any]:
    progress(0, "Reading the answers")
    if analysis.inputs is None:
        analysis.inputs = _inputs(analysis)
        analysis.save(update_fields=["inputs"])
    survey = survey_from(analysis.study, analysis.inputs["survey"])
    result = analyse(analysis, survey, analysis.inputs, progress, jobs.mapper(analysis.job))
    if analysis.reproduces and (before := analysis.reproduces.job.result):
        result["matches_original"] = before["seeds"] == result["seeds"]
    return result


def _inputs(analysis: Analysis) -> dict[str, Any]:
    study = analysis.study
    survey, plan, tally = current_survey(study), required_plan(study), fieldwork_progress(study)
    limits = Limits(**analysis.constraints).now(study)
    weights = limits.weights(study)
    return {
        "version": INPUTS_VERSION,
        "survey": survey.inputs(),
        "weights": weights and weights[: len(survey.ids)],
        "barred": {"excluded": limits.excluded, "already_seeded": limits.already_seeded},
        "extra_waves": plan.extra_waves,
        "open": tally.open,
        "no_response": tally.no_response,
        "response_rate": tally.response_rate,
    }
