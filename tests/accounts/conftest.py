import pytest

from surveyplan.accounts import limits


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    limits.counts.clear()
    yield
    limits.counts.clear()
