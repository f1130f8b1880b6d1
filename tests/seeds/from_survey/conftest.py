import pytest

from surveyplan.seeds.from_survey.service import start_analysis
from surveyplan.studies.reference import set_reference


@pytest.fixture
def analysis(field):
    field.finish()
    set_reference(field.study, field.network, "census", None)
    analysis = start_analysis(field.study, None, k=3, p=0.1, seed=1)
    analysis.refresh_from_db()
    analysis.job.refresh_from_db()
    return analysis
