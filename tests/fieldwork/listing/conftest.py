import pytest

from surveyplan.fieldwork.listing.sites import start_listing
from surveyplan.studies.setup import create_study


@pytest.fixture
def study(coordinator):
    """With no roster, and two sites to list."""
    study = create_study(coordinator, "No census")
    start_listing(study, ["North", "South"], coordinator)
    return study
