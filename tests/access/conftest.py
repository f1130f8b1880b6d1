import pytest
from django.test import TestCase

from surveyplan.studies.accounts import rate_limits
from tests.access.world import build


@pytest.fixture(scope="module")
def built_world(django_db_setup, django_db_blocker):
    """Built once, inside a transaction around the tests' own, as `setUpTestData` would."""
    with django_db_blocker.unblock():
        atomics = TestCase._enter_atomics()
        try:
            yield build()
        finally:
            TestCase._rollback_atomics(atomics)


@pytest.fixture
def world(built_world, db):
    yield built_world
    rate_limits.counts.clear()
