import pytest

from surveyplan.studies.tokens import issue_token
from tests.campaigns.programme import ACCEPTS, Programme
from tests.field import client_with


@pytest.fixture
def analysed(field, api):
    field.finish()
    return Programme.given(field, api, ["p00", "p03", "p20"])


@pytest.fixture
def programme(analysed):
    """With three invitations on the field's phone."""
    return analysed.start()


@pytest.fixture
def delivered(programme):
    programme.answer_all(lambda who: ACCEPTS)
    return programme


@pytest.fixture
def planner(study, django_user_model):
    """A client with both a token and a session."""
    user = django_user_model.objects.create_user("planner")
    study.memberships.create(user=user, role="planner")
    client = client_with(issue_token(user=user))
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client
