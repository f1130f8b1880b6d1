"""The job of an analysis: record its inputs, then work from the record."""

from typing import Any

from django.utils.translation import gettext_noop

from solver.work import Progress
from surveyplan import jobs
from surveyplan.fieldwork.reports.survey import survey_from
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_survey.inputs import inputs_now
from surveyplan.seeds.from_survey.results import groups_from
from surveyplan.seeds.from_survey.solving import analyse
from surveyplan.seeds.runs import ANALYSES


@ANALYSES.handler
def run(analysis: Analysis, progress: Progress) -> dict[str, Any]:
    progress(0, gettext_noop("Reading the answers"))
    columns = None
    if analysis.inputs is None:
        _, analysis.inputs, columns = inputs_now(analysis.study, Limits(**analysis.constraints))
        analysis.save(update_fields=["inputs"])
    survey = survey_from(analysis.study, analysis.inputs["survey"])
    result = analyse(analysis, survey, analysis.inputs, progress, jobs.mapper(analysis.job))
    tables = groups_from(analysis, result, columns)
    analysis.groups = {"revision": analysis.study.roster_revision, "tables": tables}
    analysis.save(update_fields=["groups"])
    if analysis.reproduces and (before := analysis.reproduces.job.result):
        result["matches_original"] = before["seeds"] == result["seeds"]
    return result
