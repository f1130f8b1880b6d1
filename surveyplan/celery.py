"""The Celery app, where `celery -A surveyplan` looks for it.

Messages carry only ids, and a job is taken by updating its row, so a message that is lost or
delivered twice does no harm.
"""

import os
import warnings
from typing import Any

from celery import Celery, signals
from celery.exceptions import SecurityWarning
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveyplan.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

# The warning about running as root is about pickled messages, and ours are JSON.
warnings.filterwarnings("ignore", category=SecurityWarning)

app = Celery("surveyplan", include=["surveyplan.jobs.consumer", "surveyplan.jobs.parts"])
app.conf.update(
    # With no broker, no message comes, and a thread of the worker takes jobs from their table.
    broker_url=settings.CELERY_BROKER_URL or "memory://worker/",
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    broker_connection_timeout=2,
    task_default_queue="surveyplan",
    task_ignore_result=True,
    worker_enable_remote_control=False,
    worker_redirect_stdouts=False,
    # A busy worker then holds back no message that an idle one could take.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
)
if settings.CELERY_BROKER_URL.startswith("redis"):
    # Chords count their parts here. A job does its parts itself rather than wait for Redis.
    app.conf.update(
        result_backend=settings.CELERY_BROKER_URL,
        result_backend_transport_options={"retry_policy": {"max_retries": 0}},
        result_expires=3600,
        redis_socket_connect_timeout=2,
    )
if settings.CELERY_BROKER_URL.startswith("rediss:"):
    app.conf.update(redis_backend_use_ssl={"ssl_cert_reqs": "required"})


@signals.setup_logging.connect
def keep_our_logging(**_: Any) -> None:
    """Celery replaces the logging configuration unless this signal has a receiver."""
