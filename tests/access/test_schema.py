"""schemathesis against the OpenAPI document, in this process."""

import os

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from tests.access.routes import AUDIENCE

#: Requests for each operation. Raise it for a longer hunt.
EXAMPLES = int(os.environ.get("SCHEMATHESIS_EXAMPLES", 5))

SCHEMA = schemathesis.openapi.from_dict(SchemaGenerator().get_schema(public=True))
# Missing and wrong tokens are the route walk's part.
SCHEMA.config.generation.update(with_security_parameters=False)
OPERATIONS = {result.ok().label: result.ok() for result in SCHEMA.get_all_operations()}
FOR_DEVICES = tuple(
    "/" + route.partition("<")[0] for route, who in AUDIENCE.items() if who == "enumerators"
)


@pytest.fixture
def application(monkeypatch):
    # As Django's test client does: closing the connection would end the test's transaction.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    # Jobs stay queued. A drawn budget of a billion interviews is valid, but not quick.
    monkeypatch.setattr("surveyplan.jobs.broker.send", lambda *task: True)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.parametrize("label", OPERATIONS)
def test_no_request_gives_a_server_error_or_an_answer_unlike_the_document(
    label, world, application
):
    operation = OPERATIONS[label]
    on_device = operation.path.startswith(FOR_DEVICES)
    token = world.tokens["enumerator" if on_device else "coordinator"]
    headers = {"Authorization": f"Bearer {token}", "Accept-Encoding": "identity"}
    # Real ids, or nearly every request would end at a 404.
    real = {name.name: str(world.ids[name.name]) for name in operation.path_parameters}
    takes_input = bool(operation.body or operation.query)
    modes = list(GenerationMode) if takes_input else [GenerationMode.POSITIVE]
    cases = [operation.as_strategy(generation_mode=mode) for mode in modes]

    @settings(
        max_examples=EXAMPLES if takes_input else 1,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    @given(case=st.one_of(cases))
    def exchange(case):
        case.path_parameters = real
        with transaction.atomic():
            response = case.call(app=application, headers=headers)
            transaction.set_rollback(True)
        assert response.status_code not in (401, 403, 429)
        case.validate_response(response, checks=[not_a_server_error, response_schema_conformance])

    exchange()
