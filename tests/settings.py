"""The product's settings with a throwaway data folder. DATABASE_URL still picks PostgreSQL."""

import atexit
import os
import shutil
import tempfile

from surveyplan.processes import collect_less_often

collect_less_often()
_home = tempfile.mkdtemp(prefix="surveyplan-test-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
os.environ["SURVEYPLAN_HOME"] = _home
os.environ.pop("CELERY_BROKER_URL", None)
# Playwright's synchronous API runs an event loop in the test's thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from surveyplan.settings import *  # noqa: E402, F403
from surveyplan.settings import DATABASES, MIDDLEWARE  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
JOBS_RUN_INLINE = True
# Otherwise every new test client begins by listing all the static files.
WHITENOISE_AUTOREFRESH = True
MIDDLEWARE = [*MIDDLEWARE, "tests.access.audit_watch.middleware"]

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if "sqlite" in _database["ENGINE"]:
    # A file, not memory, so that a live server's threads each get a real connection.
    _database["TEST"] = {"NAME": f"{_home}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    _database["TEST"] = {"NAME": f"surveyplan_test_{os.getpid()}"}
