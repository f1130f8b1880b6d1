import pytest

from surveyplan.studies.accounts import rate_limits


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    rate_limits.counts.clear()
    yield
    rate_limits.counts.clear()
