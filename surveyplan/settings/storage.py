"""The database and the job queue: files in the data folder, unless a URL names a server."""

from typing import Any

from django.core.exceptions import ImproperlyConfigured

from surveyplan.settings.home import HOME, env


def _database(url: str) -> dict[str, Any]:
    if url and not url.startswith(("postgres://", "postgresql://", "sqlite://")):
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/NAME or sqlite:///PATH."
        )
    if url.startswith("postgres"):
        database = env.db_url_config(url)
        database["CONN_HEALTH_CHECKS"] = True
        database["OPTIONS"] = {"connect_timeout": 5, **database.get("OPTIONS", {})}
    else:
        database = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": env.db_url_config(url)["NAME"] if url else str(HOME / "surveyplan.sqlite3"),
            "OPTIONS": {
                # FULL puts a commit on the disk before the report in it is acknowledged. A map
                # of the file stays warm, whereas every commit empties other connections' caches.
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;"
                "PRAGMA secure_delete=ON; PRAGMA mmap_size=2000000000",
                # A transaction that reads and then writes would otherwise fail, not wait.
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
            },
        }
    return database | {"CONN_MAX_AGE": 600}


def _seconds(text: str) -> int:
    if not text.isdecimal() or int(text) < 2:
        raise ImproperlyConfigured("SURVEYPLAN_JOB_TIMEOUT must be whole seconds, at least 2.")
    return int(text)


DATABASES = {"default": _database(env.str("DATABASE_URL", ""))}

#: Without one, workers look for jobs in the database.
CELERY_BROKER_URL = env.str("CELERY_BROKER_URL", "")
#: A running job whose worker has been silent for this many seconds is taken up again.
JOB_TIMEOUT = _seconds(env.str("SURVEYPLAN_JOB_TIMEOUT", "") or "60")
#: Run each job in the process that starts it, as the tests do.
JOBS_RUN_INLINE = False
