"""Reaching other workers. A broker that is down delays jobs and nothing else.

Celery is loaded only where a broker is set, since it does not support Windows.
"""

import logging
from typing import Any
from uuid import UUID

from django.conf import settings

log = logging.getLogger(__name__)

#: A request waits on these, so they give up at once; `recover` sends the message again later.
IMPATIENT = {"max_retries": 0, "socket_connect_timeout": 1, "socket_timeout": 1}


def celery_app() -> Any:
    from surveyplan.celery import app

    return app


def send(job_id: UUID) -> bool:
    """Tell a worker to run the job, and say whether the broker took the message."""
    app = celery_app()
    try:
        with app.connection_for_write(transport_options=IMPATIENT) as connection:
            options = {"connection": connection, "retry": False, "ignore_result": True}
            app.send_task("surveyplan.run_job", [str(job_id)], **options)
    except Exception as error:  # Each transport has errors of its own.
        log.warning("broker unreachable", extra={"fields": {"error": type(error).__name__}})
        return False
    return True


def is_reachable() -> bool:
    if not settings.CELERY_BROKER_URL:
        return True
    try:
        with celery_app().connection_for_write(transport_options=IMPATIENT) as connection:
            connection.ensure_connection(max_retries=0)
    except Exception:
        return False
    return True
