"""Waking workers. A broker that is down delays jobs and nothing else."""

import logging
from uuid import UUID

from django.conf import settings

log = logging.getLogger(__name__)

#: A request waits on these, so they give up at once; `recover` sends the message again later.
IMPATIENT = {"max_retries": 0, "socket_connect_timeout": 1, "socket_timeout": 1}


def send(task: str, argument: UUID, *, times: int = 1) -> bool:
    """Queue a Celery task, and say whether the broker took it."""
    from surveyplan.celery import app

    try:
        with app.connection_for_write(transport_options=IMPATIENT) as connection:
            for _ in range(times):
                app.send_task(
                    f"surveyplan.{task}",
                    [str(argument)],
                    connection=connection,
                    retry=False,
                    ignore_result=True,
                )
    except Exception as error:  # Each transport has errors of its own.
        log.warning("broker unreachable", extra={"fields": {"error": type(error).__name__}})
        return False
    return True


def is_reachable() -> bool:
    if not settings.CELERY_BROKER_URL:
        return True
    from surveyplan.celery import app

    try:
        with app.connection_for_write(transport_options=IMPATIENT) as connection:
            connection.ensure_connection(max_retries=0)
    except Exception:
        return False
    return True
